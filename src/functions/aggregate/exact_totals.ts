import { QuernError } from "../../common/errors.ts";
import { type DataType, decimalType } from "../../types/data_type.ts";
import { exact } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { type NumberVector, type WideVector, wideVector } from "../../vector/vector.ts";
import { exactVector, magnitude, writeWide } from "../../vector/wide.ts";
import { grown } from "./groups.ts";
import { addByGroup, missingTotals, NO_TOTAL, type Totals } from "./totals.ts";

/** The type of a total before it is fitted to a result type. */
export const EXACT_TOTAL: DataType = decimalType(76, 0);
const TOTAL_WORDS = 8;

const BASE = 2 ** 32;
/** No limb grows past this, which leaves room to add a carry to it exactly. */
const LIMB_LIMIT = 2 ** 52;
/** So many parts below `BASE` fit a limb that has just carried. */
const ROWS_PER_STEP = 2 ** 19;

/**
 * Exact totals in doubles. A group's total is the sum of `limbs[k][group] * BASE ** k`. Values go straight into the
 * first limb while their bounds prove that nothing rounds, and most sums never need a second.
 */
export class ExactTotals implements Totals {
  #limbs: Float64Array[] = [new Float64Array(0)];
  #groupCount: number = 0;
  /** No limb of any group has a greater magnitude. */
  #reach: number = 0;

  resize(groupCount: number): void {
    this.#groupCount = groupCount;
    if (groupCount <= this.#limbs[0].length) return;
    this.#limbs = this.#limbs.map((limb, k) => grown(limb, groupCount, k === 0 ? NO_TOTAL : 0));
  }

  add(vector: NumberVector | WideVector, groups: Int32Array): void {
    if (vector.kind === "number" && this.#addWhole(vector, groups)) return;
    for (let start = 0; start < vector.length; start += ROWS_PER_STEP) {
      const end = Math.min(vector.length, start + ROWS_PER_STEP);
      this.#makeRoom(BASE * (end - start));
      if (vector.kind === "number") {
        addHalves(this.#limb(0), this.#limb(1), vector.values, groups, start, end);
      } else {
        for (let word = 0; word < vector.words; word++) addWord(this.#limb(word), vector, word, groups, start, end);
      }
    }
  }

  range(start: number, end: number): NumberVector | WideVector {
    const first = this.#limbs[0].subarray(start, end);
    const nulls = missingTotals(first);
    const totals = scratch.float64(end - start);
    if (this.#limbs.length === 1) {
      for (let i = 0; i < totals.length; i++) totals[i] = first[i] + 0;
      return exactVector(EXACT_TOTAL, totals, nulls);
    }
    let allSafe = true;
    for (let i = 0; i < totals.length; i++) {
      totals[i] = this.#safeTotal(start + i);
      if (totals[i] !== totals[i]) allSafe = false;
    }
    if (allSafe) return exactVector(EXACT_TOTAL, totals, nulls);
    const words = scratch.int32(TOTAL_WORDS * totals.length);
    totals.forEach((total, i) => {
      writeWide(words, TOTAL_WORDS * i, TOTAL_WORDS, total === total ? total : exact(this.#bigTotal(start + i)));
    });
    return wideVector(EXACT_TOTAL, TOTAL_WORDS, words, nulls);
  }

  byteSize(): number {
    return this.#limbs.length * this.#limbs[0].byteLength;
  }

  /** Adds the values without splitting them, unless they are too large for that to pay. */
  #addWhole({ values, length, bound }: NumberVector, groups: Int32Array): boolean {
    // A carry visits every group, so it must not come more often than once in as many rows.
    const largest = (LIMB_LIMIT - BASE) / Math.max(length, 4 * this.#groupCount);
    if (bound > largest) bound = magnitude(values);
    if (bound > largest) return false;
    this.#makeRoom(bound * length);
    addByGroup(this.#limbs[0], this.#groupCount, values, groups);
    return true;
  }

  /** Ensures that each limb can grow by `growth`. */
  #makeRoom(growth: number): void {
    if (this.#reach + growth > LIMB_LIMIT) this.#carry();
    this.#reach += growth;
  }

  #carry(): void {
    for (let k = 0; k < this.#limbs.length; k++) {
      const limb = this.#limbs[k];
      for (let group = 0; group < this.#groupCount; group++) {
        const carry = Math.trunc(limb[group] / BASE);
        if (carry === 0) continue;
        limb[group] -= carry * BASE;
        this.#limb(k + 1)[group] += carry;
      }
    }
    this.#reach = BASE;
  }

  #limb(k: number): Float64Array {
    return this.#limbs[k] ??= new Float64Array(this.#limbs[0].length);
  }

  /** NaN where the total, or a step on the way to it, is no safe integer. */
  #safeTotal(group: number): number {
    let total = 0;
    for (let k = this.#limbs.length - 1; k >= 0; k--) {
      total = total * BASE + this.#limbs[k][group];
      if (Math.abs(total) > Number.MAX_SAFE_INTEGER) return NaN;
    }
    return total;
  }

  #bigTotal(group: number): bigint {
    const total = this.#limbs.reduceRight((high, limb) => (high << 32n) + BigInt(limb[group]), 0n);
    if (total !== BigInt.asIntN(32 * TOTAL_WORDS, total)) throw new QuernError("execution", "A sum overflows 256 bits");
    return total;
  }
}

function addHalves(
  low: Float64Array,
  high: Float64Array,
  values: Int32Array | Float64Array,
  groups: Int32Array,
  start: number,
  end: number,
): void {
  for (let row = start; row < end; row++) {
    const upper = Math.trunc(values[row] / BASE);
    low[groups[row]] += values[row] - upper * BASE;
    high[groups[row]] += upper;
  }
}

/** Only the top word has a sign. */
function addWord(
  limb: Float64Array,
  { values, words }: WideVector,
  word: number,
  groups: Int32Array,
  start: number,
  end: number,
): void {
  if (word === words - 1) {
    for (let row = start; row < end; row++) limb[groups[row]] += values[row * words + word];
  } else for (let row = start; row < end; row++) limb[groups[row]] += values[row * words + word] >>> 0;
}
