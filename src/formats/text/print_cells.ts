// Values that are not nested, as the text that CSV and JSON share.
import { type DataType, isNumeric } from "../../types/data_type.ts";
import { displayValue, hexText } from "../../types/display.ts";
import { patternFormatter } from "../../types/strftime.ts";
import type { Exact, Interval, Value } from "../../types/value.ts";
import type { BytesBuilder } from "../../vector/bytes_builder.ts";
import { valueAt } from "../../vector/values.ts";
import type { FlatVector } from "../../vector/vector.ts";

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
  const scale = type.kind === "decimal" ? type.scale : 0;
  if (vector.kind === "number" && (type.kind === "int" || type.kind === "decimal") && scale >= 0) {
    const mark = (style.decimalComma ? "," : ".").charCodeAt(0);
    return (out, row) => appendDigits(out, vector.values[row], scale, mark);
  }
  const format = formatter(type, style);
  return (out, row) => out.appendText(format(valueAt(vector, row)));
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

/** Appends a safe integer, with a decimal mark before its last `scale` digits. */
function appendDigits(out: BytesBuilder, value: number, scale: number, mark: number): void {
  let rest = Math.abs(value);
  let digits = 1;
  for (let limit = 10; rest >= limit; limit *= 10) digits++;
  digits = Math.max(digits, scale + 1);
  out.reserve(digits + 2);
  const { data } = out;
  if (value < 0) data[out.size++] = 0x2d;
  let at = out.size += digits + Number(scale > 0);
  for (let written = 0; written < digits; written++) {
    if (written === scale && scale > 0) data[--at] = mark;
    const tens = Math.floor(rest / 10);
    data[--at] = 0x30 + (rest - 10 * tens);
    rest = tens;
  }
}
