// Values that are not nested, as the text that CSV and JSON share. The common types are printed without strings.
import { type DataType, isNumeric, Utf8 } from "../../types/data_type.ts";
import { displayValue, hexText } from "../../types/display.ts";
import { patternFormatter } from "../../types/strftime.ts";
import type { Exact, Interval, Value } from "../../types/value.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { POINT, scaledTexts } from "../../vector/cast/digits.ts";
import { asInt32 } from "../../vector/wide.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { valueAt } from "../../vector/values.ts";
import type { FlatVector, NumberVector, Vector } from "../../vector/vector.ts";
import { flatten } from "../../vector/take.ts";
import { type Cells, takeCells } from "../row_parts.ts";
import { momentCells } from "./print_moments.ts";
import { doubleCells, wideCells } from "./print_numbers.ts";

const COMMA = 0x2c;

const BOOLEANS: Cells = { data: encodeUtf8("falsetrue"), starts: Int32Array.of(0, 5), ends: Int32Array.of(5, 9) };

/** How a user wants values written. */
export interface Style {
  /** A strftime pattern, for a date, time or timestamp. */
  readonly pattern?: string;
  readonly decimalComma?: boolean;
}

/** The text of each row, which is of no account where the row is NULL. Binary values are hexadecimal. */
export function scalarCells(vector: FlatVector, type: DataType, style: Style = {}): Cells {
  return directCells(vector, type, style) ?? formattedCells(vector, formatter(type, style));
}

/** The cells of a vector. Where a dictionary has fewer entries than rows, only those are printed. */
export function printByEntry(vector: Vector, print: (values: FlatVector) => Cells): Cells {
  const isWorthwhile = vector.kind === "dictionary" && vector.entries.length < vector.length &&
    vector.entries.kind !== "list" && vector.entries.kind !== "struct";
  return isWorthwhile ? takeCells(print(vector.entries), vector.codes) : print(flatten(vector));
}

function directCells(vector: FlatVector, type: DataType, { pattern, decimalComma }: Style): Cells | undefined {
  const mark = decimalComma ? COMMA : POINT;
  if (vector.kind === "bytes") return type.kind === "string" ? vector : undefined;
  if (vector.kind === "boolean") return takeCells(BOOLEANS, asInt32(vector.values));
  if (type.kind === "float") return type.bits === 64 ? doubleCells(vector as NumberVector, mark) : undefined;
  if (type.kind === "date" || type.kind === "time" || type.kind === "timestamp") {
    return pattern === undefined ? momentCells(vector, type) : undefined;
  }
  const scale = type.kind === "decimal" ? type.scale : 0;
  if ((type.kind !== "int" && type.kind !== "decimal") || scale < 0) return undefined;
  return vector.kind === "wide"
    ? wideCells(vector, scale, mark)
    : scaledTexts(vector as NumberVector, scale, Utf8, mark);
}

function formattedCells(vector: FlatVector, format: (value: Value) => string): Cells {
  const texts = new BytesBuilder(vector.length);
  for (let row = 0; row < vector.length; row++) {
    const value = valueAt(vector, row);
    if (value !== null) texts.appendText(format(value));
    texts.endRow();
  }
  return texts.finish(Utf8);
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
