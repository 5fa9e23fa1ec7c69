// Tables of a program's own data. Each is a copy, so the caller may go on changing what it passed.
import { CHUNK_ROWS, ChunkBuilder } from "../catalog/memory/chunks.ts";
import { ChunkSource } from "../catalog/memory/memory_table.ts";
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { isInstance } from "../common/realms.ts";
import type { Settings } from "../common/settings.ts";
import type * as arrow from "../deps/arrow.ts";
import type { TableSource } from "../plan/table_source.ts";
import * as types from "../types/data_type.ts";
import { type DataType, type Field, field, sameType } from "../types/data_type.ts";
import { sharedHeap } from "../vector/allocator.ts";
import { fromArrowBatch } from "../vector/arrow/from_arrow.ts";
import { fromArrowField } from "../vector/arrow/types.ts";
import type { Batch, Vector } from "../vector/vector.ts";
import { type CollectedColumn, ColumnCollector, numberColumn } from "./column_collector.ts";
import { describeKind, isList, isRecord } from "./from_js.ts";
import { fieldsOfSpec, type SchemaSpec } from "./type_spec.ts";

/** The options of `fromRows`, `fromColumns` and `fromIterable`. */
export interface DataOptions {
  /** The types of some or all of the columns. Those of the others follow from their values. */
  readonly schema?: SchemaSpec;
}

/** What `fromArrow` takes. */
export type ArrowData = arrow.Table | arrow.RecordBatch | Iterable<arrow.RecordBatch>;

const TYPED_ARRAYS: ReadonlyMap<string, DataType> = new Map<string, DataType>([
  ["Int8Array", types.Int8],
  ["Int16Array", types.Int16],
  ["Int32Array", types.Int32],
  ["BigInt64Array", types.Int64],
  ["Uint8Array", types.UInt8],
  ["Uint8ClampedArray", types.UInt8],
  ["Uint16Array", types.UInt16],
  ["Uint32Array", types.UInt32],
  ["BigUint64Array", types.UInt64],
  ["Float16Array", types.Float16],
  ["Float32Array", types.Float32],
  ["Float64Array", types.Float64],
]);

/** The columns are all the keys that any row has, in the order in which they first appear. */
export function rowsSource(given: Iterable<object>, options: DataOptions, settings: Settings): TableSource {
  if (typeof given !== "object" || typeof given?.[Symbol.iterator] !== "function") {
    throw new QuernError("config", `The rows must be an array or another iterable, not ${describeKind(given)}`);
  }
  const declared = declaredTypes(options, settings);
  const rows = Array.isArray(given) ? given : Array.from(given, shallowCopy);
  const collectors = collectRows(rows);
  if (rows.length > 0) checkDeclared(declared, [...collectors.keys()]);
  else for (const name of declared.keys()) collectors.set(name, new ColumnCollector(name, 0));
  const columns = [...collectors.values()].map((collector) => collector.finish(declared.get(collector.name)));
  return sourceOf([...collectors.keys()], columns, rows.length);
}

/** A generator may hand out one object again and again. What is not a row is left for `rowsSource` to refuse. */
export function shallowCopy(row: object): object {
  return isRecord(row) ? { ...row } : row;
}

function collectRows(rows: readonly object[]): Map<string, ColumnCollector> {
  const byName = new Map<string, ColumnCollector>();
  // Rows mostly list their keys as the row before did, which saves looking each one up.
  const expected: ColumnCollector[] = [];
  for (let row = 0; row < rows.length; row++) {
    const object = rows[row] as Record<string, unknown>;
    if (object?.constructor !== Object && !isRecord(object)) throw notRow(object, row);
    let position = 0;
    for (const key in object) {
      if (position === expected.length || expected[position].name !== key) {
        if (!byName.has(key)) byName.set(key, new ColumnCollector(key, rows.length));
        expected[position] = byName.get(key)!;
      }
      expected[position++].set(row, object[key]);
    }
  }
  return byName;
}

/** The error for something that is not a row. `row` counts from 0. */
export function notRow(value: unknown, row: number): QuernError {
  return new QuernError("data", `A row must be an object, not ${describeKind(value)}`, { row: row + 1 });
}

/** A typed array gives a column of its own type. */
export function columnsSource(given: object, options: DataOptions, settings: Settings): TableSource {
  if (!isRecord(given)) throw new QuernError("config", `The columns must be an object, not ${describeKind(given)}`);
  const declared = declaredTypes(options, settings);
  const entries = Object.entries(given) as [string, ArrayLike<unknown>][];
  const length = entries[0]?.[1]?.length ?? 0;
  checkDeclared(declared, Object.keys(given));
  const columns = entries.map(([name, values]) => {
    if (!isList(values) || isInstance(values, Set)) {
      throw new QuernError("data", `A column must be an array, not ${describeKind(values)}`, { column: name });
    }
    if (values.length === length) return collectColumn(name, values, declared.get(name));
    throw new QuernError("data", `"${name}" has ${values.length} values, but "${entries[0][0]}" has ${length}`);
  });
  return sourceOf(Object.keys(given), columns, length);
}

function collectColumn(name: string, values: ArrayLike<unknown>, declared: DataType | undefined): CollectedColumn {
  const own = TYPED_ARRAYS.get((values as Uint8Array)[Symbol.toStringTag]);
  if (own && typeof values[0] === "number" && sameType(own, declared ?? own)) {
    const numbers = sharedHeap.float64(values.length);
    numbers.set(values as ArrayLike<number>);
    return numberColumn(own, numbers, null);
  }
  const collector = new ColumnCollector(name, values.length);
  for (let row = 0; row < values.length; row++) collector.set(row, values[row]);
  return collector.finish(declared ?? own);
}

export function arrowSource(data: ArrowData): TableSource {
  const batches = batchesOf(data);
  const schema = (data as arrow.Table).schema ?? batches[0]?.schema;
  if (schema === undefined) throw new QuernError("config", "An empty list of batches has no columns. Pass a Table");
  const fields = schema.fields.map(fromArrowField);
  const builder = new ChunkBuilder();
  for (const [i, batch] of batches.entries()) {
    if (!sameType(types.structType(fields), types.structType(batch.schema.fields.map(fromArrowField)))) {
      throw new QuernError("data", `Batch ${i + 1} has other columns than the first`);
    }
    builder.add(fromArrowBatch(batch));
  }
  // apache-arrow does not hold its data to what a field says of NULLs.
  return new ChunkSource(fields.map((given) => ({ ...given, nullable: true })), builder.finish());
}

/** The user's copy of apache-arrow may not be ours, so its classes cannot tell. */
export function isRecordBatch(value: unknown): value is arrow.RecordBatch {
  const batch = value as arrow.RecordBatch | null | undefined;
  return typeof batch?.getChildAt === "function" && Array.isArray(batch.data?.children) && batch.schema !== undefined;
}

function batchesOf(data: ArrowData): arrow.RecordBatch[] {
  if (isRecordBatch(data)) return [data];
  const listed = (data as arrow.Table | null)?.batches ?? data;
  const batches = typeof listed?.[Symbol.iterator] === "function" ? [...listed] : [listed];
  if (batches.every(isRecordBatch)) return batches;
  throw new QuernError("config", "Arrow data must be a Table, a RecordBatch or a list of batches");
}

function declaredTypes(options: DataOptions, settings: Settings): Map<string, DataType> {
  checkOptionNames(options, ["schema"]);
  return new Map(fieldsOfSpec(options.schema ?? {}, settings).map(({ name, type }) => [name, type]));
}

function checkDeclared(declared: ReadonlyMap<string, DataType>, names: readonly string[]): void {
  const missing = [...declared.keys()].find((name) => !names.includes(name));
  if (missing === undefined) return;
  const details = { option: "schema", suggestion: closestName(missing, names) };
  throw new QuernError("config", `The schema names "${missing}", which the data does not have`, details);
}

function sourceOf(names: readonly string[], columns: readonly CollectedColumn[], rowCount: number): TableSource {
  const fields: Field[] = columns.map(({ type }, i) => field(names[i], type));
  const chunks: Batch[] = [];
  for (let start = 0; start < rowCount; start += CHUNK_ROWS) {
    chunks.push(lazyChunk(columns, start, Math.min(rowCount, start + CHUNK_ROWS)));
  }
  return new ChunkSource(fields, chunks);
}

/** Each column is encoded when it is first read. Once all its chunks are, what was collected for it is let go. */
function lazyChunk(collected: readonly CollectedColumn[], start: number, end: number): Batch {
  const columns = new Array<Vector>(collected.length);
  collected.forEach((column, i) => {
    const get = (): Vector => Object.defineProperty(columns, i, { value: column.vector(start, end) })[i];
    Object.defineProperty(columns, i, { get, configurable: true, enumerable: true });
  });
  return { length: end - start, columns };
}
