/** Options for Arrow IPC. A file says how it is to be read, so they apply only to writing. */
export interface ArrowOptions {
  /** The codec of the buffers. By default there is none, since not every reader has one. */
  readonly compression?: "uncompressed" | "lz4" | "zstd" | `zstd(${number})`;
  /** Whether to write the stream format, which has no footer, instead of the file format. */
  readonly stream?: boolean;
  /** Whether Utf8View and BinaryView are written as such, not as Utf8 and Binary. Older readers lack them. */
  readonly viewTypes?: boolean;
}
