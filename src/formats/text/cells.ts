// Columns of text into typed vectors. A tight loop reads the plain spellings; the general parser takes what it leaves.
import { type DataType, Float64, Int64, sameType, type TypeOf } from "../../types/data_type.ts";
import { roundFloat } from "../../types/float.ts";
import { momentOf, NANOS_PER_DAY, UNIT_NANOS } from "../../types/moment.ts";
import { type Exact, exactRange, type Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { joinMoments } from "../../vector/moments.ts";
import { compareBytes, decodeUtf8, encodeUtf8 } from "../../vector/utf8.ts";
import { vectorOf } from "../../vector/values.ts";
import { booleanVector, bytesVector, type Nulls, numberVector, type Vector, wideVector } from "../../vector/vector.ts";
import { exactVector, narrow, wordsFor, writeWide } from "../../vector/wide.ts";
import { PERCENT } from "./amounts.ts";
import { type CellParser, cellParser } from "./cell_value.ts";
import { isUtf8 } from "./encoding.ts";
import { isMissingMarker } from "./missing_markers.ts";
import {
  orderedDate,
  plainBoolean,
  plainClock,
  plainDate,
  plainDecimal,
  plainInt64,
  plainInteger,
  plainNumber,
  plainOffset,
  plainTime,
  POINT,
  zoneStart,
} from "./plain_cells.ts";
import { type DateOrder, patternsFor, type Spelling } from "./spelling.ts";

const COMMA = 0x2c;
const SPACE = 0x20;

/** The text of one column, unquoted. A NULL's range is empty. */
export interface Cells {
  readonly data: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly nulls: Nulls;
  /** True where the text is known to be ASCII, and so needs no check. */
  readonly isAscii: boolean;
}

/** Makes the error for a cell that does not hold a value of the type. For a string, it is not UTF-8. */
export type CellFault = (row: number) => Error;

/** The cells as a vector of a type that is not nested. Strings point into the cells' data. */
export function parseCells(cells: Cells, type: DataType, spelling: Spelling, fault: CellFault): Vector {
  if (type.kind === "string") return strings(cells, type, fault);
  const rest = new LeftoverCells(cells, type, spelling, fault);
  const length = cells.starts.length;
  if (type.kind === "interval" || type.kind === "binary" || type.kind === "fixedBinary") {
    return vectorOf(type, Array.from({ length }, (_, row) => rest.value(row, type.kind !== "interval")));
  }
  const hasPattern = (type.kind === "date" || type.kind === "timestamp") && patternsFor(type, spelling).length > 0;
  if (type.kind === "timestamp" && !hasPattern) return timestamps(cells, type, rest);
  const values = scratch.float64(length);
  if (hasPattern) values.fill(NaN);
  else readPlain(cells, type, spelling, values);
  if (type.kind !== "float" && type.kind !== "boolean") return exacts(values, cells, type, rest);
  for (let row = 0; row < length; row++) if (values[row] !== values[row]) values[row] = Number(rest.value(row));
  if (type.kind === "float") return numberVector(type, values, rest.nulls);
  const booleans = scratch.uint8(length);
  booleans.set(values);
  return booleanVector(booleans, rest.nulls);
}

export function cellText({ data, starts, ends }: Cells, row: number): string {
  return decodeUtf8(data, starts[row], ends[row]);
}

/** Parses cells one at a time. A cell of nothing but spaces joins the NULLs, and so may a missing-value marker. */
class LeftoverCells {
  nulls: Nulls;
  readonly #cells: Cells;
  readonly #type: DataType;
  readonly #spelling: Spelling;
  readonly #fault: CellFault;
  #parse: CellParser | undefined;
  /** A column mostly has one marker, which then need not fail to parse again. */
  #lastMarker: string | undefined;

  constructor(cells: Cells, type: DataType, spelling: Spelling, fault: CellFault) {
    this.nulls = cells.nulls;
    this.#cells = cells;
    this.#type = type;
    this.#spelling = spelling;
    this.#fault = fault;
  }

  value(row: number, mayBeEmpty: boolean = false): Value {
    if (this.nulls !== null && this.nulls[row] !== 0) return null;
    const text = cellText(this.#cells, row).trim();
    if (text === this.#lastMarker) return this.#markNull(row);
    if (text === "" && !mayBeEmpty) return this.#markNull(row);
    const value = (this.#parse ??= cellParser(this.#type, this.#spelling))(text);
    if (value !== undefined) return value;
    if (!this.#spelling.hasMarkers || !isMissingMarker(text)) throw this.#fault(row);
    this.#lastMarker = text;
    return this.#markNull(row);
  }

  #markNull(row: number): null {
    (this.nulls ??= scratch.uint8(this.#cells.starts.length).fill(0))[row] = 1;
    return null;
  }
}

function strings({ data, starts, ends, nulls, isAscii }: Cells, type: DataType, fault: CellFault): Vector {
  if (!isAscii) {
    for (let row = 0; row < starts.length; row++) if (!isUtf8(data, starts[row], ends[row])) throw fault(row);
  }
  return bytesVector(type, data, starts, ends, nulls);
}

/** Fills `values`, with NaN where a cell is not plain. Each type has its own loop, so that its reader is inlined. */
function readPlain(cells: Cells, type: DataType, spelling: Spelling, values: Float64Array): void {
  const mark = spelling.decimalComma ? COMMA : POINT;
  if (spelling.unit) cells = withoutUnit(cells, encodeUtf8(spelling.unit));
  if (spelling.unit === PERCENT) readPercentages(cells, mark, type, values);
  else if (type.kind === "int") readIntegers(cells, values);
  else if (type.kind === "float") readFloats(cells, mark, type.bits, values);
  else if (type.kind === "decimal") readDecimals(cells, mark, type.scale, values);
  else if (type.kind === "date" && type.bits === 32) readDates(cells, spelling.dateOrder, values);
  else if (type.kind === "boolean") readBooleans(cells, values);
  else if (type.kind === "time" && !spelling.patterns?.time) readTimes(cells, 1e9 / UNIT_NANOS[type.unit], values);
  else values.fill(NaN);
}

/** The cells less the unit at either end. Those that have it at neither are made empty, and so are not plain. */
export function withoutUnit(cells: Cells, unit: Uint8Array): Cells {
  const { data } = cells;
  const starts = scratch.int32(cells.starts.length);
  const ends = scratch.int32(cells.starts.length);
  const size = unit.length;
  const isUnitAt = (at: number): boolean => compareBytes(data, at, at + size, unit, 0, size) === 0;
  for (let row = 0; row < starts.length; row++) {
    const start = starts[row] = ends[row] = cells.starts[row];
    const end = cells.ends[row];
    if (end - start <= size) continue;
    if (isUnitAt(end - size)) {
      ends[row] = end - size - Number(data[end - size - 1] === SPACE);
    } else if (isUnitAt(start)) {
      starts[row] = start + size + Number(data[start + size] === SPACE);
      ends[row] = end;
    }
  }
  return { ...cells, starts, ends };
}

function readIntegers({ data, starts, ends }: Cells, values: Float64Array): void {
  for (let row = 0; row < values.length; row++) values[row] = plainInteger(data, starts[row], ends[row]);
}

function readPercentages({ data, starts, ends }: Cells, mark: number, type: DataType, values: Float64Array): void {
  if (!sameType(type, Float64)) return void values.fill(NaN);
  for (let row = 0; row < values.length; row++) values[row] = plainNumber(data, starts[row], ends[row], mark, -2);
}

function readFloats({ data, starts, ends }: Cells, mark: number, bits: 16 | 32 | 64, values: Float64Array): void {
  for (let row = 0; row < values.length; row++) values[row] = plainNumber(data, starts[row], ends[row], mark, 0);
  if (bits < 64) {
    for (let row = 0; row < values.length; row++) values[row] = roundFloat(values[row], bits);
  }
}

function readDecimals({ data, starts, ends }: Cells, mark: number, scale: number, values: Float64Array): void {
  for (let row = 0; row < values.length; row++) values[row] = plainDecimal(data, starts[row], ends[row], mark, scale);
}

function readDates({ data, starts, ends }: Cells, order: DateOrder | null, values: Float64Array): void {
  for (let row = 0; row < values.length; row++) {
    values[row] = ends[row] - starts[row] === 10 ? plainDate(data, starts[row]) : NaN;
  }
  if (order === null || order === "yearFirst") return;
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) values[row] = orderedDate(data, starts[row], ends[row], order === "dayFirst");
  }
}

function readTimes({ data, starts, ends }: Cells, ticksPerSecond: number, values: Float64Array): void {
  for (let row = 0; row < values.length; row++) values[row] = ticksPerSecond * plainTime(data, starts[row], ends[row]);
}

function readBooleans({ data, starts, ends }: Cells, values: Float64Array): void {
  for (let row = 0; row < values.length; row++) values[row] = plainBoolean(data, starts[row], ends[row]);
}

/** Finishes a column of exact values. One that is NaN or out of range goes to the general parser. */
function exacts(values: Float64Array, cells: Cells, type: DataType, rest: LeftoverCells): Vector {
  const [min, max] = exactRange(type).map(Number);
  const isInt64 = sameType(type, Int64);
  let large: Map<number, bigint> | undefined;
  for (let row = nextOutside(values, 0, min, max); row < values.length; row = nextOutside(values, row + 1, min, max)) {
    if (isInt64 && cells.ends[row] - cells.starts[row] > 15) return int64s(cells, type, rest);
    const value = (rest.value(row) ?? 0) as Exact;
    if (typeof value === "number") values[row] = value;
    else (large ??= new Map()).set(row, value);
  }
  if (large === undefined) return exactVector(type, values, rest.nulls);
  const words = wordsFor(type);
  const wide = scratch.int32(words * values.length);
  for (let row = 0; row < values.length; row++) writeWide(wide, words * row, words, large.get(row) ?? values[row]);
  return wideVector(type, words, wide, rest.nulls);
}

/** For a column of long integers, such as identifiers, without a BigInt for each. */
function int64s({ data, starts, ends }: Cells, type: DataType, rest: LeftoverCells): Vector {
  const words = scratch.int32(2 * starts.length);
  for (let row = 0; row < starts.length; row++) {
    if (plainInt64(data, starts[row], ends[row], words, 2 * row)) continue;
    writeWide(words, 2 * row, 2, (rest.value(row) ?? 0) as Exact);
  }
  return narrow(wideVector(type, 2, words, rest.nulls));
}

function nextOutside(values: Float64Array, row: number, min: number, max: number): number {
  while (row < values.length && values[row] >= min && values[row] <= max) row++;
  return row;
}

function timestamps({ data, starts, ends }: Cells, type: TypeOf<"timestamp">, rest: LeftoverCells): Vector {
  const days = scratch.float64(starts.length);
  const nanos = scratch.float64(starts.length);
  const tick = UNIT_NANOS[type.unit];
  const isUtc = type.zone === null || type.zone === "UTC" || type.zone === "+00:00";
  for (let row = 0; row < starts.length; row++) {
    const zoneAt = zoneStart(data, starts[row], ends[row]);
    const clock = isUtc || zoneAt < ends[row] ? plainClock(data, starts[row], zoneAt) : NaN;
    const utcClock = clock - plainOffset(data, zoneAt, ends[row]);
    const carriedDays = Math.floor(utcClock / NANOS_PER_DAY);
    nanos[row] = utcClock - carriedDays * NANOS_PER_DAY;
    days[row] = Number.isInteger(utcClock / tick) ? plainDate(data, starts[row]) + carriedDays : NaN;
    if (Number.isNaN(days[row])) {
      const moment = momentOf((rest.value(row) ?? 0) as Exact, type);
      days[row] = moment.days;
      nanos[row] = moment.nanos;
    }
  }
  // A row that is out of range fails in the general parser too, which reports it.
  return joinMoments({ days, nanos, nulls: rest.nulls }, type, (row) => rest.value(row));
}

/** Whether values of the type are made of others, and so are written as JSON. */
export function isNested({ kind }: DataType): boolean {
  return kind === "list" || kind === "struct" || kind === "map" || kind === "union";
}
