export * from "@noble/hashes/blake3.js";
