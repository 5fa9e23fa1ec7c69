// Values of any type as JSON. Numbers keep every digit; what JSON has no form for is a string.
import { type DataType, isNumeric, itemType, memberTypes, type TypeOf, valueType } from "../../types/data_type.ts";
import type { BytesBuilder } from "../../vector/bytes_builder.ts";
import { flatten } from "../../vector/take.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import type { FlatVector, ListVector, NumberVector, StructVector, Vector } from "../../vector/vector.ts";
import { appendByte, type Printer, scalarPrinter } from "../text/print_cells.ts";
import { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "./scanner.ts";

/** The choices that JSON leaves to a writer. */
export interface JsonStyle {
  /** False leaves out the members of objects that are NULL. */
  readonly explicitNulls?: boolean;
  readonly decimalsAsStrings?: boolean;
}

export function jsonPrinter(vector: Vector, type: DataType, style: JsonStyle): Printer {
  const flat = flatten(vector);
  const print = valuePrinter(flat, valueType(type), style);
  const { nulls } = flat;
  if (nulls === null) return print;
  return (out, row) => nulls[row] === 0 ? print(out, row) : out.appendText("null");
}

function valuePrinter(vector: FlatVector, type: DataType, style: JsonStyle): Printer {
  switch (type.kind) {
    case "struct":
      return objectPrinter((vector as StructVector).members, type, style);
    case "list":
    case "map":
      return listPrinter(vector as ListVector, type, style);
    case "union": {
      const [chosen, ...members] = (vector as StructVector).members;
      const { values } = flatten(chosen) as NumberVector;
      const printers = members.map((member, i) => jsonPrinter(member, type.fields[i].type, style));
      return (out, row) => printers[values[row]](out, row);
    }
  }
  const print = scalarPrinter(vector, type);
  if (type.kind === "float") {
    const { values } = vector as NumberVector;
    return (out, row) => Number.isFinite(values[row]) ? print(out, row) : out.appendText(`"${values[row]}"`);
  }
  if (type.kind === "decimal" && style.decimalsAsStrings) return asString(print);
  return type.kind === "boolean" || isNumeric(type) ? print : asString(print);
}

/** Prints columns as the members of objects. */
export function objectPrinter(
  columns: readonly Vector[],
  { fields }: TypeOf<"struct">,
  style: JsonStyle,
): Printer {
  const members = columns.map((column) => flatten(column));
  const keys = fields.map(({ name }) => encodeUtf8(`${JSON.stringify(name)}:`));
  const printers = members.map((member, i) => jsonPrinter(member, fields[i].type, style));
  return (out, row) => {
    appendByte(out, OPEN_BRACE);
    const start = out.size;
    for (let i = 0; i < members.length; i++) {
      if (style.explicitNulls === false && members[i].nulls?.[row]) continue;
      if (out.size > start) appendByte(out, COMMA);
      out.appendBytes(keys[i]);
      printers[i](out, row);
    }
    appendByte(out, CLOSE_BRACE);
  };
}

function listPrinter(list: ListVector, type: TypeOf<"list" | "map">, style: JsonStyle): Printer {
  const isMap = type.kind === "map";
  const printItem = (isMap ? entryPrinter : jsonPrinter)(list.items, itemType(type), style);
  return (out, row) => {
    appendByte(out, isMap ? OPEN_BRACE : OPEN_BRACKET);
    for (let item = list.starts[row]; item < list.ends[row]; item++) {
      if (item > list.starts[row]) appendByte(out, COMMA);
      printItem(out, item);
    }
    appendByte(out, isMap ? CLOSE_BRACE : CLOSE_BRACKET);
  };
}

/** A key that is no string is put in one. */
function entryPrinter(entries: Vector, type: DataType, style: JsonStyle): Printer {
  const { members } = flatten(entries) as StructVector;
  const [printKey, printValue] = memberTypes(type).map((member, i) => jsonPrinter(members[i], member, style));
  const printKeyAsString = asString(printKey);
  return (out, row) => {
    const start = out.size;
    printKey(out, row);
    if (out.data[start] !== QUOTE) {
      out.size = start;
      printKeyAsString(out, row);
    }
    appendByte(out, COLON);
    printValue(out, row);
  };
}

function asString(print: Printer): Printer {
  return (out, row) => {
    appendByte(out, QUOTE);
    let at = out.size;
    print(out, row);
    const { data, size } = out;
    while (at < size && !needsEscape(data[at])) at++;
    if (at < size) escapeFrom(out, at);
    appendByte(out, QUOTE);
  };
}

function needsEscape(byte: number): boolean {
  return byte < 0x20 || byte === QUOTE || byte === BACKSLASH;
}

function escapeFrom(out: BytesBuilder, start: number): void {
  const text = out.data.slice(start, out.size);
  out.size = start;
  for (const byte of text) {
    if (needsEscape(byte)) out.appendText(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
    else appendByte(out, byte);
  }
}
