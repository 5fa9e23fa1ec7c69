// Single values, for literals, statistics and row-by-row functions. Hot paths work on vectors instead.
import { type DataType, valueType } from "./data_type.ts";

/** A whole number of any size: a `number` while it is a safe integer (never -0), a `bigint` only beyond. */
export type Exact = number | bigint;

/** An interval of any unit. The three parts do not convert into each other. */
export type Interval = readonly [months: number, days: number, nanos: Exact];

/**
 * One value. Its meaning depends on its `DataType`:
 *
 * - integer: an `Exact`. Decimal: its unscaled digits. Date32: days since 1970, Date64: milliseconds.
 *   Time, timestamp, duration: ticks of the type's unit, in UTC where there is a zone.
 * - float: a `number`, already rounded to the type's width. String: a `string`. Binary: a `Uint8Array`.
 * - list: its items. Struct: its members by position. Map: `[key, value]` pairs. Interval: an `Interval`.
 * - union: the position of the chosen member, then one value for each member, all null but that one.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** Puts a `bigint` in the canonical form, so that equal values are `===`. */
export function exact(value: bigint): Exact {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

/** The least and the greatest value that an exact type holds. */
export function exactRange(type: DataType): readonly [min: Exact, max: Exact] {
  const stored = valueType(type);
  if (stored.kind === "decimal") {
    const max = 10n ** BigInt(stored.precision) - 1n;
    return [exact(-max), exact(max)];
  }
  const bits = BigInt(stored.kind === "int" || stored.kind === "date" ? stored.bits : 64);
  if (stored.kind === "int" && !stored.signed) return [0, exact((1n << bits) - 1n)];
  return [exact(-(1n << (bits - 1n))), exact((1n << (bits - 1n)) - 1n)];
}

/**
 * Orders two values of one type. NaN is greatest and equals itself, -0 equals 0, strings go by code point, and lists
 * and structs go item by item. NULL is least, at any depth, unless `nullIsGreatest`. Where the type may hold
 * intervals, use `orderingOf`.
 */
export function compareValues(a: Value, b: Value, nullIsGreatest: boolean = false): number {
  if (a === b) return 0;
  if (a === null || b === null) return (a === null) === nullIsGreatest ? 1 : -1;
  if (typeof a === "string") return compareStrings(a, b as string);
  if (typeof a === "object") return compareSequences(a, b as typeof a, nullIsGreatest);
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(a !== a) - Number(b !== b);
}

function compareSequences(a: ArrayLike<Value>, b: ArrayLike<Value>, nullIsGreatest: boolean): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = compareValues(a[i], b[i], nullIsGreatest);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** Code point order, which is the order of the UTF-8 bytes. `<` differs from it on surrogate pairs. */
function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}

/** What a `Map` or `Set` can be keyed by. */
export type ValueKey = null | boolean | number | bigint | string;

/** A key under which equal values of one type meet in a `Map` or `Set`. */
export function valueKey(value: Value): ValueKey {
  return typeof value === "object" && value !== null ? spell(value) : value;
}

function spell(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value instanceof Uint8Array) return `<${value.join()}>`;
  return typeof value === "object" && value !== null ? `[${value.map(spell)}]` : String(value);
}
