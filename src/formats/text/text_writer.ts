// Streams the text of a file to its sink, compressed if so asked.
import { QuernError } from "../../common/errors.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import type { Batch } from "../../vector/vector.ts";
import type { BatchWriter, ByteSink } from "../format.ts";
import { UTF8 } from "./encoding.ts";
import type { Printer } from "./print_cells.ts";
import type { TextOptions } from "./storage.ts";

/** Text is handed on in pieces of about this size. */
const FLUSH_BYTES = 2 ** 18;

/** What a format puts in a file. */
export interface TextContents {
  begin?(out: BytesBuilder): void;
  rows(batch: Batch): Printer;
  end?(out: BytesBuilder): void;
}

export async function textWriter(
  sink: ByteSink,
  options: TextOptions,
  signal: AbortSignal | undefined,
  contents: TextContents,
): Promise<BatchWriter> {
  const { compression = "uncompressed", compressionLevel, encoding = UTF8 } = options;
  if (encoding !== UTF8) {
    throw new QuernError("not_implemented", `Text is written as UTF-8, not ${encoding}`, { option: "encoding" });
  }
  const compressor = compression === "uncompressed"
    ? undefined
    : await (await import("../../compression/mod.ts")).createCompressor(compression, compressionLevel, signal);
  const out = new BytesBuilder(0);
  const flush = async (): Promise<void> => {
    const text = out.data.subarray(0, out.size);
    if (text.length > 0) {
      for (const piece of await compressor?.write(text) ?? [text]) await sink(piece);
    }
    out.size = 0;
  };
  contents.begin?.(out);
  return {
    async write(batch: Batch): Promise<void> {
      const print = contents.rows(batch);
      for (let row = 0; row < batch.length; row++) {
        print(out, row);
        if (out.size >= FLUSH_BYTES) await flush();
      }
    },
    async finish(): Promise<void> {
      contents.end?.(out);
      await flush();
      for (const piece of await compressor?.finish() ?? []) await sink(piece);
    },
  };
}
