export { sbbfContains, sbbfInsert } from "npm:hyparquet@1.31.5/src/bloom.js";
export { xxhash64 } from "npm:hyparquet@1.31.5/src/xxhash.js";
