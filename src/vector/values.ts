// Vectors to and from single values: the general path, for whatever has no kernel of its own.
import { ITEM_BYTES, noteValueBytes } from "../common/meter.ts";
import { type DataType, itemType, memberTypes, valueType } from "../types/data_type.ts";
import type { Exact, Value } from "../types/value.ts";
import { heap } from "./allocator.ts";
import { BytesBuilder } from "./bytes_builder.ts";
import { decodeUtf8 } from "./utf8.ts";
import {
  booleanVector,
  type FlatVector,
  type Nulls,
  numberVector,
  packedListVector,
  structVector,
  type Vector,
  wideVector,
} from "./vector.ts";
import { exactVector, readWide, wordsFor, writeWide } from "./wide.ts";

/** Many rows can point at one long value, and each then gets a copy. Shorter ones are not worth counting. */
const LONG_VALUE_BYTES = 64;

/** The value in one row. It shares no memory with the vector. */
export function valueAt(vector: Vector, row: number): Value {
  if (vector.kind === "constant") return vector.value;
  if (vector.kind === "dictionary") return valueAt(vector.entries, vector.codes[row]);
  if (vector.nulls !== null && vector.nulls[row] !== 0) return null;
  switch (vector.kind) {
    case "boolean":
      return vector.values[row] !== 0;
    case "number":
      return vector.values[row];
    case "wide":
      return readWide(vector.values, row * vector.words, vector.words);
    case "bytes": {
      const { data, starts, ends } = vector;
      if (ends[row] - starts[row] > LONG_VALUE_BYTES) noteValueBytes(ends[row] - starts[row]);
      if (vector.type.kind === "string") return decodeUtf8(data, starts[row], ends[row]);
      return new Uint8Array(data.subarray(starts[row], ends[row]));
    }
    case "list":
      return valuesOf(vector.items, vector.starts[row], vector.ends[row]);
    case "struct":
      return vector.members.map((member) => valueAt(member, row));
  }
}

/** The values in the rows from `start` up to `end`. */
export function valuesOf(vector: Vector, start: number = 0, end: number = vector.length): Value[] {
  noteValueBytes(ITEM_BYTES * (end - start));
  const values = new Array<Value>(end - start);
  for (let row = start; row < end; row++) values[row - start] = valueAt(vector, row);
  return values;
}

/** A vector on the heap, in the narrowest layout that holds `values`. They must be valid for the type. */
export function vectorOf(logicalType: DataType, values: readonly Value[]): FlatVector {
  const type = valueType(logicalType);
  const nulls = nullsAmong(values);
  switch (type.kind) {
    case "boolean":
      return booleanVector(booleansOf(values), nulls);
    case "float":
      return numberVector(type, doublesOf(values), nulls);
    case "string":
    case "binary":
    case "fixedBinary":
      return bytesOf(type, values, nulls);
    case "list":
    case "map":
      return listsOf(type, itemType(type), values as readonly (readonly Value[] | null)[], nulls);
    case "struct":
    case "interval":
    case "union": {
      const rows = values as readonly (readonly Value[] | null)[];
      const members = memberTypes(type).map((member, i) => vectorOf(member, rows.map((row) => row && row[i])));
      return structVector(type, values.length, members, nulls);
    }
    default:
      return exactsOf(type, values, nulls);
  }
}

function nullsAmong(values: readonly Value[]): Nulls {
  if (!values.includes(null)) return null;
  const nulls = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) nulls[row] = values[row] === null ? 1 : 0;
  return nulls;
}

function booleansOf(values: readonly Value[]): Uint8Array {
  const booleans = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) booleans[row] = values[row] ? 1 : 0;
  return booleans;
}

function doublesOf(values: readonly Value[]): Float64Array {
  const doubles = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) doubles[row] = (values[row] ?? 0) as number;
  return doubles;
}

function exactsOf(type: DataType, values: readonly Value[], nulls: Nulls): FlatVector {
  if (!values.some((value) => typeof value === "bigint")) return exactVector(type, doublesOf(values), nulls, heap);
  const words = wordsFor(type);
  const wide = new Int32Array(values.length * words);
  for (let row = 0; row < values.length; row++) writeWide(wide, row * words, words, (values[row] ?? 0) as Exact);
  return wideVector(type, words, wide, nulls);
}

function bytesOf(type: DataType, values: readonly Value[], nulls: Nulls): FlatVector {
  const builder = new BytesBuilder(values.length);
  for (const value of values) {
    if (typeof value === "string") builder.appendText(value);
    else if (value !== null) builder.appendBytes(value as Uint8Array);
    builder.endRow();
  }
  return builder.finish(type, nulls);
}

function listsOf(
  type: DataType,
  item: DataType,
  lists: readonly (readonly Value[] | null)[],
  nulls: Nulls,
): FlatVector {
  const offsets = new Int32Array(lists.length + 1);
  const items: Value[] = [];
  lists.forEach((list, row) => {
    noteValueBytes(ITEM_BYTES * (list?.length ?? 0));
    for (const value of list ?? []) items.push(value);
    offsets[row + 1] = items.length;
  });
  return packedListVector(type, vectorOf(item, items), offsets, nulls);
}
