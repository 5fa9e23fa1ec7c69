import { QuernError } from "../../../common/errors.ts";
import { type IncrementalDecoder, type StoredBytes, uncompressedSteps } from "../../../compression/incremental.ts";
import { decodeSnappyInMemory } from "../../../compression/snappy/mod.ts";
import { SnappySteps } from "../../../compression/snappy/steps.ts";
import type { Codec } from "../constants.ts";
import { hasWasmPages } from "./page_memory.ts";

/** Fills `output` exactly. Both lie in the same buffer. */
type Decompress = (input: Uint8Array, output: Uint8Array) => void;

/** How the pages of one codec are decompressed. */
export interface PageCodec {
  /** Undefined for pages that are not compressed. */
  readonly decompress?: Decompress;
  /** Present if a page can be had a part at a time. */
  readonly steps?: {
    /** A page of up to this size is read whole all the same. */
    readonly maxWholeBytes: number;
    open(source: StoredBytes, storedSize: number, size: number): IncrementalDecoder;
  };
}

export const UNCOMPRESSED: PageCodec = { steps: { maxWholeBytes: 2 ** 20, open: uncompressedSteps } };

/** Snappy is so quick that steps, which copy its input, add about a tenth. */
const SNAPPY_STEPS: PageCodec["steps"] = { maxWholeBytes: 8 * 2 ** 20, open: (...args) => new SnappySteps(...args) };

/** Snappy and zstd have decoders that work within the pages' memory. */
export async function loadPageCodec(codec: Codec): Promise<PageCodec> {
  if (codec === "uncompressed") return UNCOMPRESSED;
  if (codec === "lzo") throw new QuernError("not_implemented", "Parquet's LZO codec is not supported");
  if (codec === "snappy") return { decompress: decodeSnappyInMemory, steps: hasWasmPages() ? SNAPPY_STEPS : undefined };
  if (codec === "zstd" && hasWasmPages()) {
    const { decodeZstd, ZstdSteps } = await import("../../../compression/zstd/decoder.ts");
    return {
      decompress: decodeZstd,
      steps: { maxWholeBytes: 2 ** 20, open: (source, storedSize) => new ZstdSteps(source, storedSize) },
    };
  }
  const decompress = await (await import("../../../compression/mod.ts")).loadDecompressor(codec);
  return { decompress: (input, output) => void decompress(input, output.length, output) };
}
