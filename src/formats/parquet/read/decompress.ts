import { QuernError } from "../../../common/errors.ts";
import { type IncrementalDecoder, type StoredBytes, uncompressedSteps } from "../../../compression/incremental.ts";
import { decodeSnappy, snappyDecoderIn } from "../../../compression/snappy/mod.ts";
import { memoryOf } from "../../../runtime/wasm.ts";
import type { Codec } from "../constants.ts";
import { hasWasmPages } from "./page_memory.ts";

/** Fills `output` exactly. Both lie in the same buffer. */
type Decompress = (input: Uint8Array, output: Uint8Array) => void;

/** How the pages of one codec are decompressed. */
export interface PageCodec {
  /** Undefined for pages that are not compressed. */
  readonly decompress?: Decompress;
  /** Present if a page can be had a part at a time. */
  readonly inSteps?: (source: StoredBytes, storedSize: number) => IncrementalDecoder;
}

export const UNCOMPRESSED: PageCodec = { inSteps: uncompressedSteps };

/** Snappy and zstd have decoders that work within the pages' memory. */
export async function loadPageCodec(codec: Codec): Promise<PageCodec> {
  if (codec === "uncompressed") return UNCOMPRESSED;
  if (codec === "lzo") throw new QuernError("not_implemented", "Parquet's LZO codec is not supported");
  if (codec === "snappy") return { decompress: decompressSnappy };
  if (codec === "zstd" && hasWasmPages()) {
    const { decodeZstd, ZstdSteps } = await import("../../../compression/zstd/decoder.ts");
    return { decompress: decodeZstd, inSteps: (source, storedSize) => new ZstdSteps(source, storedSize) };
  }
  const decompress = await (await import("../../../compression/mod.ts")).loadDecompressor(codec);
  return { decompress: (input, output) => void decompress(input, output.length, output) };
}

const snappyDecoders = new WeakMap<ArrayBufferLike, Decompress>();

function decompressSnappy(input: Uint8Array, output: Uint8Array): void {
  const { buffer } = output;
  if (!snappyDecoders.has(buffer)) {
    const memory = memoryOf(buffer);
    snappyDecoders.set(buffer, (memory && snappyDecoderIn(memory)) ?? decodeSnappy);
  }
  snappyDecoders.get(buffer)!(input, output);
}
