import { QuernError } from "../../../common/errors.ts";
import { decodeSnappy, snappyDecoderIn } from "../../../compression/snappy/mod.ts";
import { hasQuickZstd } from "../../../runtime/host.ts";
import type { Codec } from "../constants.ts";
import { hasWasmPages } from "./page_memory.ts";

/** Fills `output` exactly. Both lie in `memory`, if there is one. */
export type Decompressor = (input: Uint8Array, output: Uint8Array, memory: WebAssembly.Memory | undefined) => void;

type Decoder = (input: Uint8Array, output: Uint8Array) => void;

/** Undefined for pages that are not compressed. Snappy and zstd have decoders that work within the pages' memory. */
export async function loadPageDecompressor(codec: Codec): Promise<Decompressor | undefined> {
  if (codec === "uncompressed") return undefined;
  if (codec === "lzo") throw new QuernError("not_implemented", "Parquet's LZO codec is not supported");
  if (codec === "snappy") return inEachMemory(snappyDecoderIn, decodeSnappy);
  if (codec === "zstd" && hasWasmPages() && !hasQuickZstd()) {
    return inEachMemory((await import("../../../compression/zstd/decoder.ts")).zstdDecoderIn, outOfMemory);
  }
  const decompress = await (await import("../../../compression/mod.ts")).loadDecompressor(codec);
  return (input, output) => void decompress(input, output.length, output);
}

function inEachMemory(
  instantiate: (memory: WebAssembly.Memory) => Decoder | undefined,
  fallback: Decoder,
): Decompressor {
  const decoders = new WeakMap<WebAssembly.Memory, Decoder>();
  return (input, output, memory) => {
    if (memory === undefined) return fallback(input, output);
    if (!decoders.has(memory)) decoders.set(memory, instantiate(memory) ?? fallback);
    decoders.get(memory)!(input, output);
  };
}

function outOfMemory(): never {
  throw new QuernError("resources", "There is no WebAssembly memory left for Parquet pages");
}
