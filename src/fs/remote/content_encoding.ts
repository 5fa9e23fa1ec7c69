// Replies with a Content-Encoding. Their lengths and ranges count the encoded bytes, so only a whole one can be decoded.
import type { StreamCodecName } from "../../compression/codecs.ts";
import { decompressStream } from "../../compression/mod.ts";
import { fetchCanKeepEncoding } from "../../runtime/host.ts";
import { collectBytes, type Reply } from "./request.ts";

/** The largest file that is taken from a server that sends only whole files. */
export const MAX_WHOLE_FILE_BYTES = 2 ** 31 - 1;

const CODECS: ReadonlyMap<string, StreamCodecName> = new Map([
  ["gzip", "gzip"],
  ["x-gzip", "gzip"],
  ["deflate", "deflate"],
  ["br", "brotli"],
  ["zstd", "zstd"],
]);

const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
const ZLIB_HEADER_BYTES = 2;
const ZLIB_CHECKSUM_BYTES = 4;

/** Whether a reply is known to be other than the bytes of the file at `path`. */
export function isEncoded(path: string, reply: Reply): boolean {
  return codecsOf(path, reply).length > 0;
}

/** The whole body of a reply, decoded by the runtime or else here. */
export async function decodedBody(path: string, reply: Reply, signal: AbortSignal | undefined): Promise<Uint8Array> {
  let bytes = await reply.bytes(MAX_WHOLE_FILE_BYTES);
  for (const codec of codecsOf(path, reply).reverse()) {
    // Older runtimes do not know zstd, and pass it on as it came.
    const isLeftToUs = fetchCanKeepEncoding() || (codec === "zstd" && ZSTD_MAGIC.every((byte, i) => bytes[i] === byte));
    if (!isLeftToUs) continue;
    const stream = codec === "deflate" ? withoutZlibFrame(bytes) : bytes;
    bytes = await collectBytes(decompressed(codec, stream, signal), MAX_WHOLE_FILE_BYTES);
  }
  return bytes;
}

/** A codec may reuse the memory of each chunk that it gives. */
async function* decompressed(
  codec: StreamCodecName,
  bytes: Uint8Array,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of decompressStream(codec, [bytes], signal)) yield new Uint8Array(chunk);
}

/** In the order in which they were applied. Other words, such as `utf-8`, are ignored, as `fetch` ignores them. */
function codecsOf(path: string, { headers }: Reply): StreamCodecName[] {
  const words = headers.get("content-encoding")?.toLowerCase().split(",") ?? [];
  const codecs = words.flatMap((word) => CODECS.get(word.trim()) ?? []);
  // Servers label a .gz file so. Its reader decompresses it as a stream, whatever its size.
  const isGzipFile = codecs.join() === "gzip" && /\.gz($|[?#])/i.test(path);
  return isGzipFile && fetchCanKeepEncoding() ? [] : codecs;
}

/** HTTP's `deflate` is the zlib format, though some servers send the bare stream. */
function withoutZlibFrame(bytes: Uint8Array): Uint8Array {
  const isFramed = (bytes[0] & 15) === 8 && (bytes[0] * 256 + bytes[1]) % 31 === 0;
  return isFramed ? bytes.subarray(ZLIB_HEADER_BYTES, -ZLIB_CHECKSUM_BYTES) : bytes;
}
