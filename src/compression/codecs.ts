// The one table of codecs: their levels, how their files are recognized, and where their code is.
import { builtinModule } from "../runtime/builtin_module.ts";
import type { BlockCodec, StreamCodec } from "./codec.ts";
import type { Zlib } from "./node_zlib.ts";

/** The codecs whose blocks, of a known size, can be decompressed without waiting. */
export type BlockCodecName =
  | "uncompressed"
  | "snappy"
  | "lz4_raw"
  | "lz4_hadoop"
  | "lz4_frame"
  | "gzip"
  | "brotli"
  | "zstd";

/** The codecs that work on streams. `deflate` is the raw format, with no zlib header. */
export type StreamCodecName = FileCodecName | "deflate" | "brotli";

export type CodecName = BlockCodecName | StreamCodecName;

/** The codecs that a whole file may be compressed with. */
export const FILE_CODECS = ["gzip", "zstd", "bzip2", "xz"] as const;

export type FileCodecName = typeof FILE_CODECS[number];

/** A codec, and its level if one was given. */
export interface Compression<Name extends CodecName = CodecName> {
  readonly codec: Name;
  readonly level?: number;
}

interface CodecEntry {
  readonly levels?: readonly [min: number, max: number];
  /** The endings of its files. The first is the one that is written. */
  readonly endings?: readonly string[];
  /** Over a file's first bytes, in hexadecimal. */
  readonly signature?: RegExp;
  load(): Promise<BlockCodec | StreamCodec>;
}

const zlib = (): Zlib | undefined => builtinModule("zlib");

// The specifiers are spelled out, so that bundlers can follow them.
export const CODECS: Readonly<Record<CodecName, CodecEntry>> = {
  uncompressed: { load: () => Promise.resolve({ decompressBlock: (input) => input, compressBlock: (input) => input }) },
  snappy: { load: async () => (await import("./snappy/mod.ts")).snappyCodec },
  lz4_raw: { load: async () => (await import("./lz4/codecs.ts")).lz4RawCodec },
  lz4_hadoop: { load: async () => (await import("./lz4/codecs.ts")).lz4HadoopCodec },
  lz4_frame: { load: async () => (await import("./lz4/codecs.ts")).lz4FrameCodec },
  deflate: { levels: [0, 9], load: async () => (await import("./zlib_codecs.ts")).deflateCodec(zlib()) },
  brotli: { levels: [0, 11], load: async () => (await import("./zlib_codecs.ts")).brotliCodec(zlib()) },
  gzip: {
    levels: [0, 9],
    endings: ["gz"],
    signature: /^1f8b08/,
    load: async () => (await import("./zlib_codecs.ts")).gzipCodec(zlib()),
  },
  zstd: {
    levels: [1, 22],
    endings: ["zst", "zstd"],
    signature: /^(28b52ffd|5.2a4d18)/,
    load: async () => (await import("./zstd/codec.ts")).zstdCodec(zlib()),
  },
  bzip2: {
    levels: [1, 9],
    endings: ["bz2"],
    signature: /^425a683.(314159265359|177245385090)/,
    load: async () => (await import("./bzip2/decoder.ts")).bzip2Codec,
  },
  xz: { endings: ["xz"], signature: /^fd377a585a00/, load: async () => (await import("./xz/container.ts")).xzCodec },
};

/** Whether the codec has that level. Any has its default, which is undefined. */
export function hasLevel(name: CodecName, level: number | undefined): boolean {
  const { levels } = CODECS[name];
  return level === undefined || (levels !== undefined && level >= levels[0] && level <= levels[1]);
}
