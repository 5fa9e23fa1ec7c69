// Cryptographic hashes of strings and binary values.
import { deferred } from "../../common/deferred.ts";
import { QuernError } from "../../common/errors.ts";
import { Binary, Utf8View } from "../../types/data_type.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { valueAt } from "../../vector/values.ts";
import type { BytesVector, Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { bytesOf, isNullAt, nullsOfAny } from "../operands.ts";
import { BYTES, STRING } from "../type_classes.ts";
import { writeHex } from "./encodings.ts";
import { MD5_SIZE, writeMd5 } from "./md5.ts";

type Hash = (message: Uint8Array) => Uint8Array;

const algorithms = deferred("hashes", async (): Promise<ReadonlyMap<string, Hash>> => {
  return new Map(Object.entries({ md5: md5Of, ...await import("../../deps/noble_hashes.ts") }));
});

export const digest: ScalarFunction = defineScalar({
  name: "digest",
  signature: { args: { expression: BYTES, algorithm: STRING }, returns: Binary },
  doc: "The hash by `algorithm`: md5, sha1, sha224, sha256, sha384, sha512, blake2s, blake2b or blake3.",
  examples: [{ sql: "digest('abc', 'md5')", result: "900150983cd24fb0d6963f7d28e17f72" }],
  load: algorithms.load,
  kernel: () => (args) => hashRows(args, (row) => algorithmNamed(valueAt(args[1], row) as string)),
});

export const md5: ScalarFunction = defineScalar({
  name: "md5",
  signature: { args: { expression: BYTES }, returns: Utf8View },
  doc: "The MD5 hash, as hexadecimal text.",
  examples: [{ sql: "md5('abc')", result: "900150983cd24fb0d6963f7d28e17f72" }],
  kernel: () => ([message], length) => {
    const { data, starts, ends, nulls } = bytesOf(message);
    const hash = new Uint8Array(MD5_SIZE);
    const output = new BytesBuilder(length, 2 * MD5_SIZE * length);
    for (let row = 0; row < length; row++) {
      writeMd5(data, starts[row], ends[row], hash);
      writeHex(hash, 0, MD5_SIZE, output);
      output.endRow();
    }
    return output.finish(Utf8View, nulls);
  },
});

function md5Of(message: Uint8Array): Uint8Array {
  const hash = new Uint8Array(MD5_SIZE);
  writeMd5(message, 0, message.length, hash);
  return hash;
}

export const sha224: ScalarFunction = secureHash(224, "23097d22");
export const sha256: ScalarFunction = secureHash(256, "ba7816bf");
export const sha384: ScalarFunction = secureHash(384, "cb00753f");
export const sha512: ScalarFunction = secureHash(512, "ddaf35a1");

/** `exampleStart` is how the hash of `abc` begins. */
function secureHash(bits: 224 | 256 | 384 | 512, exampleStart: string): ScalarFunction {
  const name = `sha${bits}`;
  return defineScalar({
    name,
    signature: { args: { expression: BYTES }, returns: Binary },
    doc: `The SHA-${bits} hash, as a binary value.`,
    examples: [{ sql: `left(encode(${name}('abc'), 'hex'), 8)`, result: exampleStart }],
    load: algorithms.load,
    kernel: () => (args) => hashRows(args, () => algorithmNamed(name)),
  });
}

function algorithmNamed(name: string): Hash {
  const hash = algorithms.get().get(name);
  if (hash) return hash;
  throw new QuernError("execution", `There is no digest algorithm "${name}"`, {
    hint: `Use one of ${[...algorithms.get().keys()].join(", ")}.`,
  });
}

function hashRows(args: readonly Vector[], hashAt: (row: number) => Hash): BytesVector {
  const { data, starts, ends, length } = bytesOf(args[0]);
  const nulls = nullsOfAny(args);
  const builder = new BytesBuilder(length);
  for (let row = 0; row < length; row++) {
    if (!isNullAt(nulls, row)) builder.appendBytes(hashAt(row)(data.subarray(starts[row], ends[row])));
    builder.endRow();
  }
  return builder.finish(Binary, nulls);
}
