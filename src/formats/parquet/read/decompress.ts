import { QuernError } from "../../../common/errors.ts";
import type { SnappyDecoder } from "../../../runtime/snappy/mod.ts";
import type { Codec } from "../constants.ts";
import { damaged } from "../damaged.ts";

/** Fills `output` exactly. `snappy` is the decoder that suits the memory that both lie in. */
export type Decompressor = (input: Uint8Array, output: Uint8Array, snappy: SnappyDecoder) => void;

type Lz4Decoder = (input: Uint8Array, output: Uint8Array) => number;

/** Undefined for pages that are not compressed. */
export async function loadPageDecompressor(codec: Codec): Promise<Decompressor | undefined> {
  switch (codec) {
    case "uncompressed":
      return undefined;
    case "snappy":
      return (input, output, snappy) => snappy(input, output);
    case "lz4":
    case "lz4_raw": {
      const { decodeLz4Block } = await import("../../../runtime/lz4.ts");
      return (input, output) => {
        if (codec === "lz4" && decodeHadoopFrames(input, output, decodeLz4Block)) return;
        if (decodeLz4Block(input, output) !== output.length) throw damaged("a page is shorter than it declares");
      };
    }
    case "lzo":
      throw new QuernError("not_implemented", "Parquet's LZO codec is not supported");
    default: {
      const { loadDecompressor } = await import("../../../runtime/codecs/mod.ts");
      const decompress = await loadDecompressor(codec);
      return (input, output) => output.set(decompress(input, output.length));
    }
  }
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
