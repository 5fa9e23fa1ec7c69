// Dates, times and timestamps as the text that `displayValue` gives.
import { dayOfMonth, daysFromCivil, monthOf, yearOf } from "../../types/calendar.ts";
import type { TypeOf } from "../../types/data_type.ts";
import { keepsUtc, NANOS_PER_SECOND } from "../../types/moment.ts";
import { DIGIT_SPILL, MINUS, POINT, writeDigits } from "../../vector/cast/digits.ts";
import { splitMoments } from "../../vector/moments.ts";
import { viewOf } from "../../vector/utf8.ts";
import type { FlatVector } from "../../vector/vector.ts";
import { type Cells, slotsFor } from "../row_parts.ts";

const COLON = 0x3a;
const LETTER_T = 0x54;
const LETTER_Z = 0x5a;

const FIRST_DAY = daysFromCivil(1000, 1, 1);
const LAST_DAY = daysFromCivil(9999, 12, 31);

const DATE_WIDTH = "2024-01-31".length;
const TIME_WIDTH = "T13:05:00.123456789Z".length;

/** Undefined if the type's clocks differ from UTC, or if some year has other than four digits. */
export function momentCells(vector: FlatVector, type: TypeOf<"date" | "time" | "timestamp">): Cells | undefined {
  if (!keepsUtc(type)) return undefined;
  const { days, nanos } = splitMoments(vector, type);
  const hasDate = type.kind !== "time";
  const hasTime = type.kind !== "date" || type.bits === 64;
  const hasZone = type.kind === "timestamp" && type.zone !== null;
  const width = DIGIT_SPILL + DATE_WIDTH + (hasTime ? TIME_WIDTH : 0);
  const { data, starts, ends } = slotsFor(days.length, width);
  const view = viewOf(data);
  for (let row = 0; row < days.length; row++) {
    if (!(days[row] >= FIRST_DAY && days[row] <= LAST_DAY)) return undefined;
    let at = ends[row] = (row + 1) * width;
    if (hasZone) data[--at] = LETTER_Z;
    if (hasTime) at = writeTime(view, at, nanos[row]);
    if (hasTime && hasDate) data[--at] = LETTER_T;
    starts[row] = hasDate ? writeDate(view, at, days[row] | 0) : at;
  }
  return { data, starts, ends };
}

function writeDate(view: DataView, end: number, days: number): number {
  // Two of the zeros in `001031` become hyphens.
  const at = writeDigits(view, end, 1000 * monthOf(days) + dayOfMonth(days), 6);
  view.setUint8(at, MINUS);
  view.setUint8(at + 3, MINUS);
  return writeDigits(view, at, yearOf(days), 4);
}

function writeTime(view: DataView, end: number, nanos: number): number {
  const seconds = (nanos / NANOS_PER_SECOND) | 0;
  let fraction = (nanos - seconds * NANOS_PER_SECOND) | 0;
  if (fraction > 0) {
    let digits = 9;
    for (; fraction % 1000 === 0; digits -= 3) fraction = (fraction / 1000) | 0;
    end = writeDigits(view, end, fraction, digits) - 1;
    view.setUint8(end, POINT);
  }
  const minutes = (seconds / 60) | 0;
  const hours = (minutes / 60) | 0;
  // Two of the zeros in `13005000` become colons.
  const start = writeDigits(view, end, 1_000_000 * hours + 1000 * (minutes % 60) + seconds % 60, 8);
  view.setUint8(start + 2, COLON);
  view.setUint8(start + 5, COLON);
  return start;
}
