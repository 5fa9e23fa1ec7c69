// Subpaths, because the package's root compiles WebAssembly as it loads, which a page's security policy may forbid.
export { decompressBrotli } from "npm:hyparquet-compressors@1.1.2/src/brotli.js";
export { gunzip } from "npm:hyparquet-compressors@1.1.2/src/gzip.js";
