// The hash that SQL can ask for. Those of joins and groups have too few bits to tell rows apart, and may change.
import { UInt64, Utf8 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { mix } from "../../vector/hash.ts";
import { type BytesVector, wideVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { bytesOf, isNullAt } from "../operands.ts";
import { BYTES } from "../type_classes.ts";

/** Wide values are signed, so a UInt64 has two more words, which stay 0. */
const WORDS = 4;

/** Mixes each value into the low words of its row. Its length goes in too, so that `'a', 'b'` is not `'ab', ''`. */
function absorb(words: Int32Array, { data, starts, ends, nulls, length }: BytesVector): void {
  for (let row = 0; row < length; row++) {
    const isNull = isNullAt(nulls, row);
    const end = isNull ? starts[row] : ends[row];
    let low = words[WORDS * row] ^ (isNull ? -1 : end - starts[row] + 1);
    let high = words[WORDS * row + 1];
    for (let at = starts[row]; at < end; at++) {
      const mixed = mix(low) ^ high ^ data[at];
      high = low;
      low = mixed;
    }
    high ^= mix(low);
    low ^= mix(high);
    words[WORDS * row] = low;
    words[WORDS * row + 1] = high ^ mix(low);
  }
}

export const hash: ScalarFunction = defineScalar({
  name: "hash",
  signature: {
    args: { expression: { label: "Any", coerce: (type) => BYTES.coerce(type) ?? Utf8 } },
    variadic: true,
    returns: UInt64,
  },
  strict: false,
  doc: "A 64-bit hash of the values' texts, for sampling and bucketing. It is never NULL, and is not cryptographic.",
  examples: [{ sql: "hash('rye', 1) = hash('rye', 1)", result: "true" }],
  kernel: () => (args, length) => {
    const words = scratch.int32(WORDS * length).fill(0);
    for (const arg of args) absorb(words, bytesOf(arg));
    return wideVector(UInt64, WORDS, words);
  },
});
