import type { SqlFunction } from "../function.ts";
import { digest, md5, sha224, sha256, sha384, sha512 } from "./digests.ts";
import { decode, encode } from "./encodings.ts";
import { hash } from "./hash.ts";
import { ENCODING_SHORTHANDS } from "./shorthands.ts";

export const HASH_FUNCTIONS: readonly SqlFunction[] = [
  decode,
  digest,
  encode,
  hash,
  md5,
  sha224,
  sha256,
  sha384,
  sha512,
  ...ENCODING_SHORTHANDS,
];
