// What the functions that take a path make of the value that it leads to.
import { BACKSLASH, isSpace, QUOTE, unescape } from "../../../formats/json/scanner.ts";
import {
  ARRAY,
  BOOLEAN,
  END,
  HAS_ESCAPES,
  MISSING,
  NULL,
  NUMBER,
  OBJECT,
  START,
  STRING,
} from "../../../formats/json/tape.ts";
import type { Value } from "../../../types/value.ts";
import type { BytesBuilder } from "../../../vector/bytes_builder.ts";
import type { JsonDocument } from "./document.ts";

/** Appends a value's text, or returns false for NULL. */
export type TextReading = (document: JsonDocument, node: number, output: BytesBuilder) => boolean;

export type ValueReading = (document: JsonDocument, node: number) => Value;

const [POINT, ZERO, NINE] = [0x2e, 0x30, 0x39];

/** The value as JSON, without spaces and without the final zeros of a fraction. */
const json: TextReading = ({ bytes, entries }, node, output) => {
  if (node === MISSING) return false;
  const end = entries[node + END];
  output.reserve(end - entries[node + START]);
  const { data } = output;
  let { size } = output;
  for (let at = entries[node + START]; at < end;) {
    const byte = data[size++] = bytes[at++];
    if (byte === QUOTE) {
      while (bytes[at] !== QUOTE) if ((data[size++] = bytes[at++]) === BACKSLASH) data[size++] = bytes[at++];
      data[size++] = bytes[at++];
    } else if (byte === POINT) {
      while (at < end && bytes[at] >= ZERO && bytes[at] <= NINE) data[size++] = bytes[at++];
      while (data[size - 1] === ZERO && data[size - 2] !== POINT) size--;
    } else if (isSpace(byte)) {
      size--;
    }
  }
  output.size = size;
  return true;
};

/** A string without its quotes and escapes, and any other value as JSON. */
const text: TextReading = (document, node, output) => {
  const kind = document.kind(node);
  if (kind < STRING) return kind !== NULL && json(document, node, output);
  const { bytes, entries } = document;
  const start = entries[node + START] + 1;
  const end = entries[node + END] - 1;
  if (kind & HAS_ESCAPES) {
    output.reserve(end - start);
    output.size = unescape(bytes, start, end, output.data, output.size);
  } else {
    output.appendBytes(bytes, start, end);
  }
  return true;
};

const scalar: TextReading = (document, node, output) =>
  document.kind(node) !== NULL && !document.isContainer(node) && json(document, node, output);

export const TEXT_READINGS = { json, text, scalar } as const;

const TYPE_NAMES: ReadonlyMap<number, string> = new Map([
  [NULL, "null"],
  [NUMBER, "number"],
  [BOOLEAN, "boolean"],
  [OBJECT, "object"],
  [ARRAY, "array"],
]);

function standardType(document: JsonDocument, node: number): string {
  return TYPE_NAMES.get(document.kind(node)) ?? "string";
}

/** DuckDB's name for a value's type. */
export function sqlType(document: JsonDocument, node: number): string {
  const name = standardType(document, node);
  if (name !== "number") return name === "string" ? "VARCHAR" : name.toUpperCase();
  const source = document.source(node);
  if (!/^-?\d{1,20}$/.test(source)) return "DOUBLE";
  if (source[0] === "-") return BigInt(source) >= -(2n ** 63n) ? "BIGINT" : "DOUBLE";
  return BigInt(source) < 2n ** 64n ? "UBIGINT" : "DOUBLE";
}

function ifPresent(reading: ValueReading): ValueReading {
  return (document, node) => node === MISSING ? null : reading(document, node);
}

export const VALUE_READINGS = {
  exists: (_, node) => node !== MISSING,
  sqlType: ifPresent(sqlType),
  standardType: ifPresent(standardType),
  length: ifPresent((document, node) => document.kind(node) === ARRAY ? document.itemCount(node) : 0),
  keys: ifPresent((document, node) =>
    document.kind(node) === OBJECT ? document.items(node).map((member) => document.key(member)) : []
  ),
} as const satisfies Record<string, ValueReading>;
