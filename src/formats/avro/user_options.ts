/** Options for Avro files. */
export interface AvroOptions {
  /** The codec of the blocks that are written. By default, `snappy`. A level goes in brackets: `zstd(10)`. */
  readonly compression?: "uncompressed" | "snappy" | "xz" | `${"deflate" | "zstd" | "bzip2"}${"" | `(${number})`}`;
  /** Whether a `uuid` on a `fixed` is read as its 16 bytes, not as text. Default false. */
  readonly uuidAsBinary?: boolean;
}
