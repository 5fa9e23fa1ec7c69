// Streams the text of a file to its sink, compressed if so asked.
import { QuernError } from "../../common/errors.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import type { Batch } from "../../vector/vector.ts";
import { BufferedSink } from "../buffered_sink.ts";
import type { BatchWriter, ByteSink, SegmentEncoder } from "../format.ts";
import { encodeRows, type Part } from "../row_parts.ts";
import { segmentWriter } from "../segments.ts";
import { UTF8 } from "./encoding.ts";
import type { TextOptions } from "./storage.ts";

/** What a format puts around its rows. */
export interface TextFrame {
  readonly start?: Uint8Array;
  /** How many bytes at the start of each row only part it from the one before. */
  readonly separatorBytes?: number;
  end?(isEmpty: boolean): string;
}

export function textEncoder(partsOf: (batch: Batch) => Part[]): SegmentEncoder {
  return {
    *add(batch) {
      for (const { length, data } of encodeRows(batch, partsOf)) yield { length, bytes: [data], detail: null };
    },
  };
}

export async function textWriter(
  sink: ByteSink,
  options: TextOptions,
  signal: AbortSignal | undefined,
  encoder: SegmentEncoder,
  { start, separatorBytes = 0, end }: TextFrame,
): Promise<BatchWriter> {
  const { compression = "uncompressed", compressionLevel, encoding = UTF8 } = options;
  if (encoding !== UTF8) {
    throw new QuernError("not_implemented", `Text is written as UTF-8, not ${encoding}`, { option: "encoding" });
  }
  const compressor = compression === "uncompressed"
    ? undefined
    : await (await import("../../compression/mod.ts")).createCompressor(compression, compressionLevel, signal);
  const out = new BufferedSink(async (text) => {
    for (const piece of await compressor?.write(text) ?? [text]) await sink(piece);
  });
  if (start) await out.write(start);
  let isEmpty = true;
  const writer = segmentWriter(encoder, signal, {
    async append({ bytes: [text] }) {
      await out.write(isEmpty ? text.subarray(separatorBytes) : text);
      isEmpty = false;
    },
    async finish() {
      if (end) await out.write(encodeUtf8(end(isEmpty)));
      await out.flush();
      for (const piece of await compressor?.finish() ?? []) await sink(piece);
    },
  });
  return { ...writer, flush: () => out.flush() };
}
