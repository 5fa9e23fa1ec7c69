/** Options for Avro files. */
export interface AvroOptions {
  /** The codec of the blocks that are written. By default, `snappy`. */
  readonly compression?: "uncompressed" | "deflate" | "snappy" | "zstd" | "bzip2" | "xz";
  /** Whether a `uuid` on a `fixed` is read as its 16 bytes, not as text. Default false. */
  readonly uuidAsBinary?: boolean;
}
