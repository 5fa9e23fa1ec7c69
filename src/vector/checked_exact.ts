// Exact results computed in doubles. Only the rows for which a double will not do are computed again, with BigInt.
import type { DataType } from "../types/data_type.ts";
import { NANOS_PER_DAY, tickNanos } from "../types/moment.ts";
import { type Exact, exactRange } from "../types/value.ts";
import { scratch } from "./allocator.ts";
import { flatten } from "./take.ts";
import { type Nulls, type NumberVector, type Vector, type WideVector, wideVector } from "./vector.ts";
import { approximateWide, exactVector, wordsFor, writeWide } from "./wide.ts";

/** A flat vector of an exact type. */
export type ExactVector = NumberVector | WideVector;

/** The values that an exact type holds. */
export interface ExactLimits {
  readonly min: Exact;
  readonly max: Exact;
  /** The same, cut to the safe integers. */
  readonly safeMin: number;
  readonly safeMax: number;
}

const limitsByType = new WeakMap<DataType, ExactLimits>();

/** The range of an exact type. A time lies within one day. */
export function limitsOf(type: DataType): ExactLimits {
  let limits = limitsByType.get(type);
  if (limits === undefined) {
    const [min, max] = type.kind === "time" ? [0, NANOS_PER_DAY / tickNanos(type) - 1] : exactRange(type);
    const safeMin = typeof min === "number" ? min : Number.MIN_SAFE_INTEGER;
    const safeMax = typeof max === "number" ? max : Number.MAX_SAFE_INTEGER;
    limitsByType.set(type, limits = { min, max, safeMin, safeMax });
  }
  return limits;
}

export function isWithin(value: Exact, limits: ExactLimits): boolean {
  if (typeof value === "number") return value >= limits.safeMin && value <= limits.safeMax;
  return value >= limits.min && value <= limits.max;
}

/**
 * The values of a vector of numbers or booleans as doubles, with NaN for an exact value that is no safe integer.
 * The array may be the vector's own.
 */
export function safeDoublesOf(vector: Vector): Float64Array {
  if (vector.kind === "constant") {
    return scratch.float64(vector.length).fill(typeof vector.value === "bigint" ? NaN : Number(vector.value));
  }
  const flat = flatten(vector) as NumberVector | WideVector;
  if (flat.kind === "wide") return wideAsDoubles(flat);
  if (flat.values instanceof Float64Array) return flat.values;
  const doubles = scratch.float64(flat.length);
  doubles.set(flat.values);
  return doubles;
}

function wideAsDoubles({ values, words, length }: WideVector): Float64Array {
  const doubles = scratch.float64(length);
  for (let row = 0; row < length; row++) {
    const value = approximateWide(values, row * words, words);
    doubles[row] = Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : NaN;
  }
  return doubles;
}

/**
 * A vector of an exact type from tentative results, which it may overwrite. Where one is NaN, unsafe or out of the
 * type's range, `recompute` gives the row a valid value or NULL, or throws. It is not asked about NULL rows.
 */
export function checkedExactVector(
  type: DataType,
  results: Float64Array,
  nulls: Nulls,
  recompute: (row: number) => Exact | null,
): ExactVector {
  const { safeMin, safeMax } = limitsOf(type);
  const words = wordsFor(type);
  const mask = new NullMask(results.length, nulls);
  let wide: Int32Array | undefined;
  let row = -1;
  while ((row = nextOutside(results, row + 1, safeMin, safeMax)) < results.length) {
    const value = nulls !== null && nulls[row] !== 0 ? 0 : recompute(row);
    if (value === null) mask.add(row);
    if (typeof value === "bigint") writeWide(wide ??= scratch.int32(results.length * words), row * words, words, value);
    results[row] = typeof value === "bigint" ? NaN : value ?? 0;
  }
  if (wide === undefined) return exactVector(type, results, mask.nulls);
  for (row = 0; row < results.length; row++) {
    if (!Number.isNaN(results[row])) writeWide(wide, row * words, words, results[row]);
  }
  return wideVector(type, words, wide, mask.nulls);
}

function nextOutside(values: Float64Array, start: number, min: number, max: number): number {
  let row = start;
  while (row < values.length && values[row] >= min && values[row] <= max) row++;
  return row;
}

/** A NULL mask that rows can be added to. The mask that it starts from is copied only when one is. */
export class NullMask {
  nulls: Nulls;
  readonly #length: number;
  #own: Uint8Array | undefined;

  constructor(length: number, nulls: Nulls) {
    this.#length = length;
    this.nulls = nulls;
  }

  add(row: number): void {
    if (this.#own === undefined) {
      this.#own = scratch.uint8(this.#length).fill(0);
      if (this.nulls !== null) this.#own.set(this.nulls);
      this.nulls = this.#own;
    }
    this.#own[row] = 1;
  }
}
