import { QuernError } from "../../../common/errors.ts";
import { decodeSnappy, snappyDecoderIn } from "../../../compression/snappy/mod.ts";
import { hasQuickZstd } from "../../../runtime/host.ts";
import type { Codec } from "../constants.ts";
import { damaged } from "../damaged.ts";
import { hasWasmPages } from "./page_memory.ts";

/** Fills `output` exactly. Both lie in `memory`, if there is one. */
export type Decompressor = (input: Uint8Array, output: Uint8Array, memory: WebAssembly.Memory | undefined) => void;

type Decoder = (input: Uint8Array, output: Uint8Array) => void;

type Lz4Decoder = (input: Uint8Array, output: Uint8Array) => number;

/** Undefined for pages that are not compressed. */
export async function loadPageDecompressor(codec: Codec): Promise<Decompressor | undefined> {
  switch (codec) {
    case "uncompressed":
      return undefined;
    case "snappy":
      return inEachMemory(snappyDecoderIn, decodeSnappy);
    case "zstd":
      if (hasQuickZstd() || !hasWasmPages()) return loadGeneral(codec);
      return inEachMemory((await import("../../../compression/zstd/decoder.ts")).zstdDecoderIn, outOfMemory);
    case "lz4":
    case "lz4_raw": {
      const { decodeLz4Block } = await import("../../../compression/lz4.ts");
      return (input, output) => {
        if (codec === "lz4" && decodeHadoopFrames(input, output, decodeLz4Block)) return;
        if (decodeLz4Block(input, output) !== output.length) throw damaged("a page is shorter than it declares");
      };
    }
    case "lzo":
      throw new QuernError("not_implemented", "Parquet's LZO codec is not supported");
    default:
      return loadGeneral(codec);
  }
}

async function loadGeneral(codec: "gzip" | "brotli" | "zstd"): Promise<Decoder> {
  const decompress = await (await import("../../../compression/mod.ts")).loadDecompressor(codec);
  return (input, output) => output.set(decompress(input, output.length));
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

/** Hadoop puts two big-endian sizes before each block. Other writers use the same codec number for a bare block. */
function decodeHadoopFrames(input: Uint8Array, output: Uint8Array, decode: Lz4Decoder): boolean {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  let at = 0;
  let size = 0;
  while (at + 8 <= input.length) {
    const target = output.subarray(size, size += view.getUint32(at));
    const block = input.subarray(at + 8, at += 8 + view.getUint32(at + 4));
    if (size > output.length || at > input.length || decode(block, target) !== target.length) return false;
  }
  return at === input.length && size === output.length;
}
