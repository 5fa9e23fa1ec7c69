// The platform's compression streams, for runtimes without node:zlib.
import type { Chunks, Compressor } from "./codec.ts";

type WebFormat = "gzip" | "deflate-raw";

export async function* webDecompress(format: WebFormat, input: Chunks): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream(format);
  const writer = writable.getWriter();
  const reader = readable.getReader();
  const feed = async (): Promise<void> => {
    for await (const chunk of input) await writer.write(chunk.slice());
    await writer.close();
  };
  // The reader meets every failure too, and reports it.
  const feeding = feed().catch((error) => writer.abort(error)).catch(() => {});
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => {});
    await feeding;
  }
}

export function webCompressor(format: WebFormat): Compressor {
  const { readable, writable } = new CompressionStream(format);
  const writer = writable.getWriter();
  const output: Uint8Array[] = [];
  const draining = readable.pipeTo(new WritableStream({ write: (bytes) => void output.push(bytes) }));
  return {
    async write(bytes: Uint8Array): Promise<Uint8Array[]> {
      await writer.write(bytes.slice());
      return output.splice(0);
    },
    async finish(): Promise<Uint8Array[]> {
      await Promise.all([writer.close(), draining]);
      return output.splice(0);
    },
  };
}
