// The values of cells, and what they become in a column of one type.
import {
  Bool,
  type DataType,
  Date32,
  durationType,
  Float64,
  Int64,
  timestampType,
  timeType,
  Utf8,
} from "../../types/data_type.ts";
import { displayValue } from "../../types/display.ts";
import { multiplyExact } from "../../types/exact_math.ts";
import type { Value } from "../../types/value.ts";
import { isMissingMarker } from "../text/missing_markers.ts";
import type { NumberKind } from "./styles.ts";

/** A date or a time, in milliseconds: since 1970, since midnight, or of length. */
export interface Temporal {
  readonly kind: Exclude<NumberKind, "number">;
  readonly milliseconds: number;
}

/** A cell that is neither empty nor an error. */
export type Cell = string | number | boolean | Temporal;

export type ColumnKind = "boolean" | "integer" | "float" | "text" | Temporal["kind"];

export const COLUMN_TYPES: Readonly<Record<ColumnKind, DataType>> = {
  boolean: Bool,
  integer: Int64,
  float: Float64,
  date: Date32,
  timestamp: timestampType("ms"),
  time: timeType("ns"),
  duration: durationType("ms"),
  text: Utf8,
};

const DAY_MS = 86_400_000;

/** The numbers of 1 January 1970 in each system, and of the day after 9999 in the first. */
const EPOCH_FROM_1900 = 25_569;
const EPOCH_FROM_1904 = 24_107;
const END_OF_DATES = 2_958_466;

/** The first system counts a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;

/** A number as its format shows it. One that is no date stays a number. */
export function formattedNumber(days: number, kind: NumberKind, isFrom1904: boolean): Cell {
  if (kind === "number" || !(Math.abs(days) < END_OF_DATES)) return days;
  const milliseconds = Math.round(days * DAY_MS);
  if (kind === "duration" || (kind === "time" && days < 0)) return { kind: "duration", milliseconds };
  if (kind === "time" && milliseconds < DAY_MS) return { kind, milliseconds };
  const epoch = isFrom1904 ? EPOCH_FROM_1904 : EPOCH_FROM_1900 - (days >= 0 && days < FALSE_LEAP_DAY ? 1 : 0);
  return pointInTime(milliseconds - epoch * DAY_MS, kind !== "date");
}

/** A cell that is marked as holding a date in ISO 8601, as strict workbooks have them. */
export function isoDate(text: string): Cell {
  const hasDate = /^\d{4}-/.test(text);
  const dated = hasDate ? text : `1970-01-01T${text.replace(/^T/, "")}`;
  const milliseconds = Date.parse(/T[\d:.]+$/.test(dated) ? `${dated}Z` : dated);
  if (Number.isNaN(milliseconds)) return text;
  return hasDate ? pointInTime(milliseconds, false) : { kind: "time", milliseconds };
}

/** A format may hide the time of day, but it is not dropped. */
function pointInTime(milliseconds: number, showsTime: boolean): Temporal {
  return { kind: showsTime || milliseconds % DAY_MS !== 0 ? "timestamp" : "date", milliseconds };
}

function kindOfCell(cell: Cell): ColumnKind {
  if (typeof cell === "number") return Number.isSafeInteger(cell) ? "integer" : "float";
  if (typeof cell === "object") return cell.kind;
  return typeof cell === "boolean" ? "boolean" : "text";
}

/** The number that a text spells in just the way that the number would be printed, less any final zeros. */
function numberIn(text: string): number | undefined {
  return /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) && text.length <= 15 ? Number(text) : undefined;
}

/** The kinds that hold each other's values. The second is the wider. */
const WIDENINGS: readonly (readonly [ColumnKind, ColumnKind])[] = [
  ["integer", "float"],
  ["date", "timestamp"],
  ["time", "duration"],
];

function widerOf(a: ColumnKind | undefined, b: ColumnKind): ColumnKind {
  if (a === undefined || a === b) return b;
  return WIDENINGS.find((pair) => pair.includes(a) && pair.includes(b))?.[1] ?? "text";
}

/** Finds the one kind that holds all of a column's cells. */
export class KindFinder {
  #kind: ColumnKind | undefined;
  /** Of the numbers that were typed as text. They count as numbers only beside real ones. */
  #kindInText: ColumnKind | undefined;

  add(cell: Cell): void {
    if (this.#kind === "text") return;
    const number = typeof cell === "string" ? numberIn(cell) : undefined;
    if (number !== undefined) this.#kindInText = widerOf(this.#kindInText, kindOfCell(number));
    else if (typeof cell !== "string" || !isBlank(cell)) this.#kind = widerOf(this.#kind, kindOfCell(cell));
  }

  get kind(): ColumnKind {
    if (this.#kind === undefined) return "text";
    return this.#kindInText === undefined ? this.#kind : widerOf(this.#kind, this.#kindInText);
  }
}

function isBlank(text: string): boolean {
  return text.trim() === "" || isMissingMarker(text);
}

/** A cell's value in a column whose kind `KindFinder` gave, or in a column of text. */
export function valueOfCell(cell: Cell | undefined, kind: ColumnKind): Value {
  if (cell === undefined) return null;
  if (kind === "text") return textOfCell(cell);
  if (typeof cell === "string") return numberIn(cell) ?? null;
  if (typeof cell !== "object") return cell;
  if (kind === "date") return cell.milliseconds / DAY_MS;
  return kind === "time" ? multiplyExact(cell.milliseconds, 1e6) : cell.milliseconds;
}

export function textOfCell(cell: Cell): string {
  return typeof cell === "object" ? displayValue(valueOfCell(cell, cell.kind)!, COLUMN_TYPES[cell.kind]) : String(cell);
}
