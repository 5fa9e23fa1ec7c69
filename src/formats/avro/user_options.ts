/** Options for Avro files. A file says how it is to be read, so they apply only to writing. */
export interface AvroOptions {
  /** The codec of the blocks. By default, `snappy`. */
  readonly compression?: "uncompressed" | "deflate" | "snappy" | "zstd" | "bzip2" | "xz";
}
