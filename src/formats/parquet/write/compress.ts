import { yieldToEventLoop } from "../../../runtime/event_loop.ts";
import type { Compression } from "../options.ts";

/** The result may be `bytes` themselves. */
type PageCompressor = (
  bytes: Uint8Array,
  level: number | undefined,
  signal: AbortSignal | undefined,
) => Promise<Uint8Array> | Uint8Array;

/** Kept because a file has many pages, and even a repeated `import()` is slow. */
const loaded = new Map<Compression["codec"], Promise<PageCompressor>>();

export async function compressPage(
  { codec, level }: Compression,
  bytes: Uint8Array,
  signal: AbortSignal | undefined,
): Promise<Uint8Array> {
  await yieldToEventLoop(signal);
  if (!loaded.has(codec)) loaded.set(codec, loadCompressor(codec));
  return (await loaded.get(codec)!)(bytes, level, signal);
}

async function loadCompressor(codec: Compression["codec"]): Promise<PageCompressor> {
  switch (codec) {
    case "uncompressed":
      return (bytes) => bytes;
    case "snappy":
      return (await import("../../../deps/hyparquet_snappy.ts")).snappyCompress;
    case "lz4":
    case "lz4_raw": {
      const { encodeLz4Block } = await import("../../../compression/lz4.ts");
      return codec === "lz4" ? (bytes) => hadoopFrame(encodeLz4Block(bytes), bytes.length) : encodeLz4Block;
    }
    default: {
      const { compress } = await import("../../../compression/mod.ts");
      return (bytes, level, signal) => compress(codec, bytes, level, signal);
    }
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
