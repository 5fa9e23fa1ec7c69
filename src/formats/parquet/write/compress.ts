import type { Compression } from "../options.ts";

/** The result may be `bytes` themselves. */
export async function compressPage({ codec, level }: Compression, bytes: Uint8Array): Promise<Uint8Array> {
  switch (codec) {
    case "uncompressed":
      return bytes;
    case "snappy":
      return (await import("../../../deps/hyparquet_snappy.ts")).snappyCompress(bytes);
    case "lz4":
    case "lz4_raw": {
      const block = (await import("../../../runtime/lz4.ts")).encodeLz4Block(bytes);
      return codec === "lz4" ? hadoopFrame(block, bytes.length) : block;
    }
    default:
      return (await import("../../../runtime/codecs/mod.ts")).compress(codec, bytes, level);
  }
}

function hadoopFrame(block: Uint8Array, size: number): Uint8Array {
  const frame = new Uint8Array(8 + block.length);
  const view = new DataView(frame.buffer);
  view.setUint32(0, size);
  view.setUint32(4, block.length);
  frame.set(block, 8);
  return frame;
}
