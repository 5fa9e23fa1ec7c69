// Where the table is among a file's first records: below any title, with or without a header.
import { type DataType, type Field, valueType } from "../../types/data_type.ts";
import { cellParser } from "../text/cell_value.ts";
import { isMissingMarker } from "../text/missing_markers.ts";
import { PLAIN_SPELLING } from "../text/spelling.ts";
import { areNumberedHeadings, isYear } from "./numbered_headings.ts";
import { LOOSE, readingsOf, VALUE_READINGS } from "./readings.ts";
import type { SampleRecord } from "./sample.ts";

/** The commonest count of fields. Of two that are as common, the later wins, since titles come first. */
export function usualWidth(records: readonly SampleRecord[]): number {
  const counts = new Map<number, number>();
  let usual = 0;
  for (const { cells: { length } } of records) {
    counts.set(length, 1 + (counts.get(length) ?? 0));
    if (counts.get(length)! >= (counts.get(usual) ?? 0)) usual = length;
  }
  return usual;
}

/** How far the values of a record reach. */
export function usedWidth({ cells }: SampleRecord): number {
  return 1 + cells.findLastIndex((cell) => cell !== "");
}

function filledCount({ cells }: SampleRecord): number {
  return cells.filter((cell) => cell !== "").length;
}

/** The records from the table's first on. Those above count as a title only if a convincing header follows them. */
export function belowTitle(records: readonly SampleRecord[]): readonly SampleRecord[] {
  const width = usualWidth(records);
  const fullest = Math.max(0, ...records.filter(({ cells }) => cells.length === width).map(filledCount));
  const isFull = (record: SampleRecord): boolean => 2 * filledCount(record) > fullest;
  let first = records.findIndex((record) => record.cells.length === width && isFull(record));
  // Lines of "Exported,2024-01-31" above a narrow table are as full as its rows. The blank line after them tells.
  const afterBlank = records.findIndex((record, i) => i > first && record.followsBlank);
  if (afterBlank > 0 && isNewHeading(records, afterBlank, width)) first = afterBlank;
  if (first <= 0 || !records[first].cells.every(isLabel)) return records;
  const [header, ...body] = records.slice(first);
  if (body.length === 0 && !header.followsBlank) return records;
  const hasValues = columnReadings(body, width).some((readings) => readings !== 0);
  const isCaption = width > 2 && records.slice(0, first).every((record) => usedWidth(record) === 1);
  const isSetApart = header.followsBlank &&
    records.slice(0, first).every((record) => filledCount(record) < filledCount(header));
  return hasValues || isCaption || isSetApart ? records.slice(first) : records;
}

/** Whether a record names more columns than any above it fills, and values follow it. */
function isNewHeading(records: readonly SampleRecord[], index: number, width: number): boolean {
  const { cells } = records[index];
  return cells.length === width && cells.every(isLabel) &&
    records.slice(0, index).every((record) => filledCount(record) < filledCount(records[index])) &&
    columnReadings(records.slice(index + 1), width).some((readings) => readings !== 0);
}

function isLabel(cell: string): boolean {
  return !isPlainValue(cell) || isYear(cell);
}

/** Whether it is a value that no heading is like, as `10%` and `9:00` may be. */
function isPlainValue(cell: string): boolean {
  const readings = cell === "" ? 0 : readingsOf(cell);
  return readings !== 0 && !(readings & LOOSE);
}

/** For each column, the readings that all of its values have; 0 for text, and for a column with no values. */
export function columnReadings(records: readonly SampleRecord[], width: number): number[] {
  return Array.from({ length: width }, (_, column) => sharedReadings(records, column));
}

function sharedReadings(records: readonly SampleRecord[], column: number): number {
  const cells = valuesOf(records, column);
  return cells.reduce((all, cell) => all && all & readingsOf(cell, all), cells.length > 0 ? VALUE_READINGS : 0);
}

function valuesOf(records: readonly SampleRecord[], column: number): string[] {
  return records.map(({ cells }) => cells[column]).filter((cell) =>
    cell && (!isMissingMarker(cell) || isPlainValue(cell))
  );
}

/** The first record is a header unless it looks just like the values below it, or like those declared. */
export function startsWithHeader(records: readonly SampleRecord[], declared: readonly Field[] | undefined): boolean {
  if (records.length === 0) return true;
  const [{ cells }, ...body] = records;
  if (declared) {
    const typed = declared.flatMap(({ type }, i) => cells[i] && isScalar(type) ? [{ type, cell: cells[i] }] : []);
    const isNames = declared.every(({ name }, i) => name.toLowerCase() === cells[i]?.toLowerCase());
    return isNames || typed.length === 0 || !typed.every(({ type, cell }) => fits(cell, valueType(type)));
  }
  if (body.length === 0) return cells.some((cell) => cell !== "" && !isPlainValue(cell));
  const typed: number[] = [];
  for (const [column, cell] of cells.entries()) {
    const readings = cell === "" ? 0 : sharedReadings(body, column);
    if (readings === 0) continue;
    // `NA` or `10%` is a heading above plain values, and a value above its like.
    if (!isPlainValue(cell) && body.every(({ cells }) => !cells[column] || isPlainValue(cells[column]))) return true;
    if (isMissingMarker(cell) && !isPlainValue(cell)) continue;
    if ((readingsOf(cell) & readings) === 0) return true;
    typed.push(column);
  }
  return typed.length === 0 || areNumberedHeadings(typed.map((i) => cells[i]), typed.map((i) => valuesOf(body, i)));
}

function isScalar(type: DataType): boolean {
  return ["boolean", "int", "float", "decimal", "date", "time", "timestamp"].includes(valueType(type).kind);
}

function fits(cell: string, type: DataType): boolean {
  if (type.kind === "boolean") return /^(true|false|0|1)$/i.test(cell);
  return isPlainValue(cell) || cellParser(type, PLAIN_SPELLING)(cell) !== undefined;
}
