import { heap, scratch } from "../../../vector/allocator.ts";
import { rowRange } from "../../../vector/take.ts";
import { dictionaryVector, type NumberVector, numberVector, type Vector } from "../../../vector/vector.ts";

/** Enough for counts, codes and dates. */
const LIMIT = 2 ** 15;

let naturals: Int32Array | undefined;

/** Sees a column's small natural numbers as the codes of a dictionary of all such, so that they need no hashing. */
export class SmallIntegers {
  #entries: NumberVector | undefined;

  /** Any other vector is returned as it is. */
  asDictionary(vector: Vector): Vector {
    if (vector.kind !== "number" || vector.type.kind === "float") return vector;
    const codes = vector.values instanceof Int32Array ? vector.values : narrowed(vector.values);
    if (codes === undefined) return vector;
    const bits = bitsOf(codes);
    if (bits < 0 || bits >= LIMIT) return vector;
    if (this.#entries === undefined || bits >= this.#entries.length) {
      naturals ??= rowRange(0, LIMIT, heap);
      this.#entries = numberVector(vector.type, naturals.subarray(0, bits + 1));
    }
    return dictionaryVector(codes, this.#entries);
  }
}

/** Undefined if any is too large. */
function narrowed(values: Float64Array): Int32Array | undefined {
  const codes = scratch.int32(values.length);
  for (let row = 0; row < values.length; row++) {
    if (!(Math.abs(values[row]) < LIMIT)) return undefined;
    codes[row] = values[row];
  }
  return codes;
}

/** The bits that are set in any value. No natural number among them is greater. */
function bitsOf(values: Int32Array): number {
  let bits = 0;
  for (let row = 0; row < values.length; row++) bits |= values[row];
  return bits;
}
