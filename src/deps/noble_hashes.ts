export { blake2b, blake2s } from "npm:@noble/hashes@2.5.0/blake2.js";
export { blake3 } from "npm:@noble/hashes@2.5.0/blake3.js";
export { sha1 } from "npm:@noble/hashes@2.5.0/legacy.js";
export { sha224, sha256, sha384, sha512 } from "npm:@noble/hashes@2.5.0/sha2.js";
