// gzip, raw deflate and Brotli: native where there is node:zlib, else the platform's streams and a library.
import { QuernError } from "../common/errors.ts";
import type { BlockCodec, StreamCodec } from "./codec.ts";
import { inflateBlock, STREAM_OPTIONS, throughZlib, type Zlib, zlibCompressor } from "./node_zlib.ts";
import { webCompressor, webDecompress } from "./web_streams.ts";

/** Brotli's own default, 11, writes about a megabyte a second. */
const BROTLI_LEVEL = 4;

export async function gzipCodec(zlib: Zlib | undefined): Promise<BlockCodec & StreamCodec> {
  if (zlib) {
    return {
      decompressBlock: (input, limit) => inflateBlock(zlib.gunzipSync, input, limit),
      decompressStream: (input) => throughZlib(zlib.createGunzip(STREAM_OPTIONS), input),
      compressor: (level) => zlibCompressor(zlib.createGzip({ ...STREAM_OPTIONS, level })),
    };
  }
  const { gunzip } = await import("../deps/hyparquet_inflate.ts");
  return {
    decompressBlock: (input, limit) => gunzip(input, new Uint8Array(limit)),
    decompressStream: (input) => webDecompress("gzip", input),
    compressor: () => webCompressor("gzip"),
  };
}

export function deflateCodec(zlib: Zlib | undefined): StreamCodec {
  if (zlib) {
    return {
      decompressStream: (input) => throughZlib(zlib.createInflateRaw(STREAM_OPTIONS), input),
      compressor: (level) => zlibCompressor(zlib.createDeflateRaw({ ...STREAM_OPTIONS, level })),
    };
  }
  return {
    decompressStream: (input) => webDecompress("deflate-raw", input),
    compressor: () => webCompressor("deflate-raw"),
  };
}

export async function brotliCodec(zlib: Zlib | undefined): Promise<BlockCodec & StreamCodec> {
  if (zlib) {
    return {
      decompressBlock: (input, limit) => inflateBlock(zlib.brotliDecompressSync, input, limit),
      decompressStream: (input) => throughZlib(zlib.createBrotliDecompress(STREAM_OPTIONS), input),
      compressor: (level = BROTLI_LEVEL) =>
        zlibCompressor(zlib.createBrotliCompress({ params: { [zlib.constants.BROTLI_PARAM_QUALITY]: level } })),
    };
  }
  const { decompressBrotli } = await import("../deps/hyparquet_inflate.ts");
  const refuse = (work: string): never => {
    throw new QuernError("not_implemented", `This runtime cannot ${work} Brotli data`, {
      hint: "Use zstd or gzip instead.",
      option: "compression",
    });
  };
  return {
    decompressBlock: decompressBrotli,
    decompressStream: () => refuse("stream"),
    compressor: () => refuse("write"),
  };
}
