// SQL values as JavaScript values. Nothing that comes out of here shares memory with a vector.
import { QuernError } from "../common/errors.ts";
import { uniqueNames } from "../plan/builder/output.ts";
import { type DataType, type Field, itemType, memberTypes, type TypeOf } from "../types/data_type.ts";
import { formatDecimal } from "../types/decimal.ts";
import { displayValue } from "../types/display.ts";
import { floorDivideExact } from "../types/exact_math.ts";
import { tickNanos, UNIT_NANOS } from "../types/moment.ts";
import type { Exact, Value } from "../types/value.ts";
import { decodeStrings } from "../vector/strings.ts";
import { valueAt } from "../vector/values.ts";
import type { Batch, DictionaryVector, FlatVector, NumberVector, Vector } from "../vector/vector.ts";
import { Decimal } from "./decimal.ts";

/** How SQL values become JavaScript values. */
export interface ValueOptions {
  /** For 64-bit integers. By default each is a `number` while that is exact, and a `bigint` beyond 2^53. */
  readonly int64?: "bigint" | "string";
  /** By default, a `Decimal`. A `number` is the nearest double. */
  readonly decimals?: "number" | "string";
  /** For dates and timestamps. By default, a `Date`, which stops at milliseconds. A `bigint` counts nanoseconds. */
  readonly timestamps?: "string" | "bigint";
}

const CHOICES: Readonly<Record<keyof ValueOptions, readonly string[]>> = {
  int64: ["bigint", "string"],
  decimals: ["number", "string"],
  timestamps: ["string", "bigint"],
};

export const VALUE_OPTION_NAMES: readonly string[] = Object.keys(CHOICES);

/** The value options among `given`, checked. */
export function valueOptionsOf(given: ValueOptions): ValueOptions {
  const options = { int64: given.int64, decimals: given.decimals, timestamps: given.timestamps };
  for (const [option, value] of Object.entries(options)) {
    const [first, second] = CHOICES[option as keyof ValueOptions];
    if (value === undefined || value === first || value === second) continue;
    throw new QuernError("config", `The option ${option} must be "${first}" or "${second}"`, { option });
  }
  return options;
}

/** Converts one value, which may be NULL. */
export type ValueReader = (value: Value) => unknown;

/** Converts a value that is not NULL, of the type that it was made for. */
type Conversion = (value: never) => unknown;

const unchanged = (value: Value): Value => value;

export function valueReader(type: DataType, options: ValueOptions): ValueReader {
  const convert = conversionOf(type, options) as ValueReader;
  return convert === unchanged ? unchanged : (value) => value === null ? null : convert(value);
}

function conversionOf(type: DataType, options: ValueOptions): Conversion {
  const text = (value: Value): string => displayValue(value, type);
  switch (type.kind) {
    case "null":
    case "boolean":
    case "float":
    case "string":
      return unchanged;
    case "int":
      if (type.bits < 64 || options.int64 === undefined) return unchanged;
      return options.int64 === "bigint" ? BigInt : String;
    case "decimal":
      if (options.decimals === undefined) return (digits: Exact) => new Decimal(BigInt(digits), type.scale);
      return options.decimals === "string" ? text : (digits: Exact) => Number(formatDecimal(digits, type.scale));
    case "binary":
    case "fixedBinary":
      // A constant's bytes are the plan's own.
      return (bytes: Uint8Array) => new Uint8Array(bytes);
    case "date":
    case "timestamp":
      if (options.timestamps === undefined) return dateConversion(type);
      return options.timestamps === "string" ? text : (ticks: Exact) => BigInt(ticks) * BigInt(tickNanos(type));
    case "time":
    case "duration":
    case "interval":
      return text;
    case "list": {
      const readItem = valueReader(type.item.type, options);
      return (items: readonly Value[]) => items.map((item) => readItem(item));
    }
    case "map": {
      const [readKey, readItem] = memberTypes(itemType(type)).map((member) => valueReader(member, options));
      return (pairs: readonly Value[][]) => new Map(pairs.map(([key, item]) => [readKey(key), readItem(item)]));
    }
    case "struct": {
      const keys = keysOf(type.fields);
      const readers = type.fields.map((member) => valueReader(member.type, options));
      const blank = blankObject(keys);
      return (members: readonly Value[]) => {
        const object = { ...blank };
        for (let i = 0; i < keys.length; i++) object[keys[i]] = readers[i](members[i]);
        return object;
      };
    }
    case "union": {
      const readers = type.fields.map((member) => valueReader(member.type, options));
      return ([chosen, ...members]: [number, ...Value[]]) => readers[chosen](members[chosen]);
    }
    case "dictionary":
      return conversionOf(type.value, options);
  }
}

/** The greatest distance from 1970 that a `Date` holds. */
const MAX_DATE_MS = 8.64e15;

function dateConversion(type: TypeOf<"date" | "timestamp">): Conversion {
  const tick = tickNanos(type);
  return (ticks: Exact) => {
    const ms = tick >= UNIT_NANOS.ms
      ? Number(ticks) * (tick / UNIT_NANOS.ms)
      : Number(floorDivideExact(ticks, UNIT_NANOS.ms / tick));
    if (Math.abs(ms) <= MAX_DATE_MS) return new Date(ms);
    const details = { option: "timestamps", hint: 'The option timestamps: "bigint" reads it.' };
    throw new QuernError("execution", `A ${type.kind} lies beyond the range of a Date`, details);
  };
}

/** The keys under which an object holds the fields. Those that share a name become `a`, `a:1` and so on. */
export function keysOf(fields: readonly Field[]): string[] {
  return uniqueNames(fields.map(({ name }) => name), ":");
}

/** Converts whole vectors of one type. */
export function columnReader(type: DataType, options: ValueOptions): (vector: Vector) => unknown[] {
  const read = valueReader(type, options);
  const decoded = new WeakMap<FlatVector, (Value | undefined)[]>();

  /** Each string is decoded when a row first needs it, and only then. */
  function readStrings({ codes, entries }: DictionaryVector): unknown[] {
    if (!decoded.has(entries)) decoded.set(entries, new Array(entries.length));
    const strings = decoded.get(entries)!;
    const values = new Array<unknown>(codes.length);
    for (let row = 0; row < codes.length; row++) values[row] = strings[codes[row]] ??= valueAt(entries, codes[row]);
    return values;
  }

  return (vector) => {
    if (vector.kind === "dictionary" && vector.type.kind === "string") return readStrings(vector);
    if (vector.kind === "bytes" && vector.type.kind === "string") return decodeStrings(vector);
    if (vector.kind === "number" && vector.nulls === null && read === unchanged) return readNumbers(vector);
    const values = new Array<unknown>(vector.length);
    for (let row = 0; row < values.length; row++) values[row] = read(valueAt(vector, row));
    return values;
  };
}

function readNumbers({ values }: NumberVector): number[] {
  const numbers = new Array<number>(values.length);
  for (let row = 0; row < values.length; row++) numbers[row] = values[row];
  return numbers;
}

/**
 * Copies of this all have one shape, and own a key such as `__proto__` before it is assigned. `JSON.parse` knows the
 * count of keys beforehand, so that the object and its copies hold them all in one piece of memory.
 */
function blankObject(keys: readonly string[]): Record<string, unknown> {
  return JSON.parse(`{${keys.map((key) => `${JSON.stringify(key)}:null`)}}`);
}

/** Converts batches to objects, which it adds to `rows`. */
export function rowReader<Row>(fields: readonly Field[], options: ValueOptions): (batch: Batch, rows?: Row[]) => Row[] {
  const keys = keysOf(fields);
  const readers = fields.map(({ type }) => columnReader(type, options));
  const blank = blankObject(keys);
  return (batch, rows = []) => {
    const columns = readers.map((read, i) => read(batch.columns[i]));
    for (let row = 0; row < batch.length; row++) {
      const object = { ...blank };
      for (let i = 0; i < keys.length; i++) object[keys[i]] = columns[i][row];
      rows.push(object as Row);
    }
    return rows;
  };
}
