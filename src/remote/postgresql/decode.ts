// Rows in PostgreSQL's binary format, as vectors. No setting of its session, such as DateStyle, changes that format.
import { QuernError } from "../../common/errors.ts";
import { postgresType } from "../../sql/unparser/postgresql/values.ts";
import * as types from "../../types/data_type.ts";
import type { DataType, Field, TypeOf } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { type Exact, exact } from "../../types/value.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { castKernel } from "../../vector/cast/mod.ts";
import { checkedExactVector, isWithin, limitsOf, NullMask } from "../../vector/checked_exact.ts";
import { viewOf } from "../../vector/utf8.ts";
import * as vectors from "../../vector/vector.ts";
import type { Batch, BytesVector, Vector } from "../../vector/vector.ts";
import { HEADER_BYTES } from "./messages.ts";
import { decodeNumerics } from "./numeric.ts";

/** Its dates and times count from the year 2000. */
const EPOCH_DAYS = 10_957;
const EPOCH_MICROS = EPOCH_DAYS * 86_400e6;

const WORD = 2 ** 32;
const MAX_INT32 = 2 ** 31 - 1;

/** An array has a count of dimensions, flags and the type of its items, and then each dimension's length and start. */
const ARRAY_LENGTH_AT = 12;
const ARRAY_ITEMS_AT = 20;

/** The type in which a column must be sent. A `NUMERIC` has no precision, so that nothing is rounded on the way. */
export function wireType(type: DataType): string {
  return postgresType(type).replace(/\(.*\)/, "");
}

/** The rows whose messages start at these places. A value that its type cannot hold, such as an infinite date, is an error. */
export function decodeRows(messages: Uint8Array, rowStarts: readonly number[], fields: readonly Field[]): Batch {
  // A row's cells follow their count, of 16 bits.
  const positions = new Int32Array(rowStarts).map((start) => start + HEADER_BYTES + 2);
  const columns = fields.map((field) => decodeColumn(nextCells(messages, positions), field));
  return { length: positions.length, columns };
}

/** The cell at each position, which moves on past it. A cell is a length, or -1 for NULL, and that many bytes. */
function nextCells(data: Uint8Array, positions: Int32Array): BytesVector {
  const { length } = positions;
  const view = viewOf(data);
  const [starts, ends] = [heap.int32(length), heap.int32(length)];
  const mask = new NullMask(length, null);
  for (let row = 0; row < length; row++) {
    const size = view.getInt32(positions[row]);
    if (size < 0) mask.add(row);
    starts[row] = positions[row] + 4;
    positions[row] = ends[row] = starts[row] + Math.max(size, 0);
  }
  return vectors.bytesVector(types.Binary, data, starts, ends, mask.nulls);
}

function decodeColumn(cells: BytesVector, { name, type }: Field): Vector {
  try {
    return withScratch(heap, () => decode(cells, type));
  } catch (error) {
    if (!(error instanceof QuernError) || error.kind === "resources") throw error;
    const reason = `PostgreSQL gave a value of "${name}" that does not fit ${typeName(type)}. ${error.reason}`;
    throw new QuernError("data", reason, { column: name });
  }
}

function decode(cells: BytesVector, logicalType: DataType): Vector {
  const type = types.valueType(logicalType);
  if (type.kind === "null") return vectors.constantVector(type, null, cells.length);
  const sent = decodeAsSent(cells, type);
  return castKernel(sent.type, type)(sent);
}

/** The values in the type that is nearest to PostgreSQL's own. */
function decodeAsSent(cells: BytesVector, type: DataType): Vector {
  switch (type.kind) {
    case "boolean":
      return vectors.booleanVector(new Uint8Array(numbersOf(cells, "byte")), cells.nulls);
    case "int":
      return decodeIntegers(cells, type);
    case "float":
      return vectors.numberVector(type, numbersOf(cells, type.bits === 32 ? "real" : "double"), cells.nulls);
    case "decimal":
      return decodeNumerics(cells, type);
    case "date":
      return decodeDates(cells);
    case "time":
      return decodeBigints(cells, types.timeType("us"), 0, "A time is 24:00");
    case "timestamp":
      return decodeTimestamps(cells, type);
    case "interval":
      return decodeIntervals(cells);
    case "list":
      return decodeArrays(cells, type);
    default:
      return vectors.bytesVector(type, cells.data, cells.starts, cells.ends, cells.nulls);
  }
}

type NumberFormat = "byte" | "smallint" | "integer" | "bigint" | "real" | "double";

/** The number at an offset in each cell, and 0 for NULL. A `bigint` that is no safe integer is NaN. */
function numbersOf({ data, starts, nulls, length }: BytesVector, format: NumberFormat, offset = 0): Float64Array {
  const view = viewOf(data);
  const values = heap.float64(length);
  for (let row = 0; row < length; row++) {
    if (nulls === null || nulls[row] === 0) values[row] = numberAt(view, starts[row] + offset, format);
  }
  return values;
}

function numberAt(view: DataView, at: number, format: NumberFormat): number {
  switch (format) {
    case "byte":
      return view.getUint8(at);
    case "smallint":
      return view.getInt16(at);
    case "integer":
      return view.getInt32(at);
    case "bigint": {
      const value = view.getInt32(at) * WORD + view.getUint32(at + 4);
      return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : NaN;
    }
    case "real":
      return view.getFloat32(at);
    case "double":
      return view.getFloat64(at);
  }
}

function decodeIntegers(cells: BytesVector, type: TypeOf<"int">): Vector {
  const sentAs = wireType(type);
  if (sentAs === "NUMERIC") return decodeNumerics(cells, types.decimalType(20, 0));
  if (sentAs === "BIGINT") return decodeBigints(cells, types.Int64);
  const values = numbersOf(cells, sentAs === "SMALLINT" ? "smallint" : "integer");
  return checkedExactVector(type, values, cells.nulls, () => unfit("It is out of range"));
}

/** Counts of 64 bits, with `shift` added. `problem` is what it means for one to be outside the type. */
function decodeBigints(cells: BytesVector, type: DataType, shift = 0, problem = "It is out of range"): Vector {
  const values = numbersOf(cells, "bigint");
  for (let row = 0; row < values.length; row++) values[row] += shift;
  const view = viewOf(cells.data);
  return checkedExactVector(type, values, cells.nulls, (row) => {
    return within(view.getBigInt64(cells.starts[row]) + BigInt(shift), type, problem);
  });
}

/** The least and the greatest count stand for the infinities. */
function decodeDates(cells: BytesVector): Vector {
  const days = numbersOf(cells, "integer").map((count) => Math.abs(count) < MAX_INT32 ? count + EPOCH_DAYS : NaN);
  return checkedExactVector(types.Date32, days, cells.nulls, () => unfit("A date is infinite"));
}

function decodeTimestamps(cells: BytesVector, { zone }: TypeOf<"timestamp">): Vector {
  const problem = "A timestamp is infinite, or too late";
  if (numbersOf(cells, "integer").includes(-MAX_INT32 - 1)) unfit(problem);
  return decodeBigints(cells, types.timestampType("us", zone), EPOCH_MICROS, problem);
}

/** An interval is microseconds, days and months. An infinite one has the most of each. */
function decodeIntervals(cells: BytesVector): Vector {
  const view = viewOf(cells.data);
  const problem = "An interval is infinite, or its hours are more than 292 years";
  const nanos = checkedExactVector(
    types.Int64,
    numbersOf(cells, "bigint").map((micros) => micros * 1000),
    null,
    (row) => within(view.getBigInt64(cells.starts[row]) * 1000n, types.Int64, problem),
  );
  const [days, months] = [8, 12].map((offset) =>
    vectors.numberVector(types.Int32, new Int32Array(numbersOf(cells, "integer", offset)))
  );
  return vectors.structVector(types.IntervalMonthDayNano, cells.length, [months, days, nanos], cells.nulls);
}

function decodeArrays(cells: BytesVector, type: TypeOf<"list">): Vector {
  const { data, starts, length, nulls } = cells;
  const view = viewOf(data);
  const dimensions = numbersOf(cells, "integer");
  const offsets = heap.int32(length + 1);
  for (let row = 0; row < length; row++) {
    if (dimensions[row] > 1) unfit(`An array has ${dimensions[row]} dimensions`);
    offsets[row + 1] = offsets[row] + (dimensions[row] === 0 ? 0 : view.getInt32(starts[row] + ARRAY_LENGTH_AT));
  }
  const positions = heap.int32(offsets[length]);
  for (let row = 0; row < length; row++) {
    for (let item = offsets[row], at = starts[row] + ARRAY_ITEMS_AT; item < offsets[row + 1]; item++) {
      positions[item] = at;
      at += 4 + Math.max(view.getInt32(at), 0);
    }
  }
  return vectors.packedListVector(type, decode(nextCells(data, positions), type.item.type), offsets, nulls);
}

function within(value: bigint, type: DataType, problem: string): Exact {
  return isWithin(value, limitsOf(type)) ? exact(value) : unfit(problem);
}

function unfit(problem: string): never {
  throw new QuernError("data", problem);
}
