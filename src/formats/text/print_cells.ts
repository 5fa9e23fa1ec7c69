// Values that are not nested, as the text that CSV and JSON share.
import { civilFromDays } from "../../types/calendar.ts";
import { type DataType, isNumeric } from "../../types/data_type.ts";
import { displayValue, hexText } from "../../types/display.ts";
import { patternFormatter } from "../../types/strftime.ts";
import type { Exact, Interval, Value } from "../../types/value.ts";
import type { BytesBuilder } from "../../vector/bytes_builder.ts";
import { valueAt } from "../../vector/values.ts";
import type { FlatVector } from "../../vector/vector.ts";

const MINUS = 0x2d;

/** Appends the text of one row. */
export type Printer = (out: BytesBuilder, row: number) => void;

/** How a user wants values written. */
export interface Style {
  /** A strftime pattern, for a date, time or timestamp. */
  readonly pattern?: string;
  readonly decimalComma?: boolean;
}

export function appendByte(out: BytesBuilder, byte: number): void {
  out.reserve(1);
  out.data[out.size++] = byte;
}

/** Prints rows that are not NULL. Binary values are hexadecimal. */
export function scalarPrinter(vector: FlatVector, type: DataType, style: Style = {}): Printer {
  if (vector.kind === "bytes" && type.kind === "string") {
    const { data, starts, ends } = vector;
    return (out, row) => out.appendBytes(data, starts[row], ends[row]);
  }
  const format = formatter(type, style);
  const print: Printer = (out, row) => out.appendText(format(valueAt(vector, row)));
  if (vector.kind !== "number") return print;

  // The commonest values are printed without a string.
  const { values } = vector;
  const mark = (style.decimalComma ? "," : ".").charCodeAt(0);
  const scale = type.kind === "decimal" ? type.scale : 0;
  if ((type.kind === "int" || type.kind === "decimal") && scale >= 0) {
    return (out, row) => appendDigits(out, values[row], scale, mark);
  }
  if (type.kind === "float" && type.bits === 64) {
    return (out, row) => void (appendShortFloat(out, values[row], mark) || print(out, row));
  }
  if (type.kind === "date" && type.bits === 32 && style.pattern === undefined) {
    return (out, row) => void (appendDate(out, values[row]) || print(out, row));
  }
  return print;
}

function formatter(type: DataType, { pattern, decimalComma }: Style): (value: Value) => string {
  if (type.kind === "binary" || type.kind === "fixedBinary") return (value) => hexText(value as Uint8Array);
  if (pattern !== undefined && (type.kind === "date" || type.kind === "time" || type.kind === "timestamp")) {
    const format = patternFormatter(pattern, type);
    return (value) => format(value as Exact);
  }
  // Not every reader takes years and months of opposite signs, so months stay months.
  if (type.kind === "interval" && type.unit === "yearMonth") return (value) => `${(value as Interval)[0]} mons`;
  if (decimalComma && isNumeric(type)) return (value) => displayValue(value, type).replace(".", ",");
  return (value) => displayValue(value, type);
}

/** Appends a float that has at most 15 digits, at most four of them after the mark. False for any other. */
function appendShortFloat(out: BytesBuilder, value: number, mark: number): boolean {
  if (!(Math.abs(value) < 1e11) || Object.is(value, -0)) return false;
  for (let scale = 1, factor = 10; scale <= 4; scale++, factor *= 10) {
    const digits = Math.round(value * factor);
    if (digits / factor !== value) continue;
    appendDigits(out, digits, scale, mark);
    return true;
  }
  return false;
}

/** False unless the year has four digits. */
function appendDate(out: BytesBuilder, days: number): boolean {
  const { year, month, day } = civilFromDays(days);
  if (year < 1000 || year > 9999) return false;
  // The zeros in `2024001031` become the hyphens.
  appendDigits(out, 1e6 * year + 1e3 * month + day, 0, 0);
  out.data[out.size - 6] = out.data[out.size - 3] = MINUS;
  return true;
}

/** Appends a safe integer, with a decimal mark before its last `scale` digits. */
function appendDigits(out: BytesBuilder, value: number, scale: number, mark: number): void {
  let rest = Math.abs(value);
  let digits = 1;
  for (let limit = 10; rest >= limit; limit *= 10) digits++;
  digits = Math.max(digits, scale + 1);
  out.reserve(digits + 2);
  const { data } = out;
  if (value < 0) data[out.size++] = MINUS;
  let at = out.size += digits + Number(scale > 0);
  for (let written = 0; written < digits; written++) {
    if (written === scale && scale > 0) data[--at] = mark;
    const tens = Math.floor(rest / 10);
    data[--at] = 0x30 + (rest - 10 * tens);
    rest = tens;
  }
}
