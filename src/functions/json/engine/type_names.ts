// The types of JSON values, by DuckDB's names and by the standard's.
import {
  ARRAY,
  BOOLEAN,
  END,
  kindAt,
  MISSING,
  NULL,
  NUMBER,
  OBJECT,
  START,
  type Tape,
} from "../../../formats/json/tape.ts";
import { Utf8 } from "../../../types/data_type.ts";
import { scratch } from "../../../vector/allocator.ts";
import { decodeUtf8 } from "../../../vector/utf8.ts";
import { vectorOf } from "../../../vector/values.ts";
import { dictionaryVector, type Vector } from "../../../vector/vector.ts";

/** The two lists go in step. Each type of number holds the values of those before it. */
export const SQL_TYPES = ["NULL", "UBIGINT", "BIGINT", "DOUBLE", "BOOLEAN", "OBJECT", "ARRAY", "VARCHAR"] as const;
export const STANDARD_TYPES = ["null", "number", "number", "number", "boolean", "object", "array", "string"] as const;

const [NULL_TYPE, UBIGINT, BIGINT, DOUBLE, BOOLEAN_TYPE, OBJECT_TYPE, ARRAY_TYPE, VARCHAR] = SQL_TYPES.keys();

const [MINUS, ZERO, NINE] = [0x2d, 0x30, 0x39];

/** Any integer of so many digits fits 64 bits. */
const SAFE_DIGITS = 18;

/** The position of a value's type in the lists of names. */
export function typeCode(tape: Tape, node: number): number {
  switch (kindAt(tape.entries, node)) {
    case NULL:
      return NULL_TYPE;
    case NUMBER:
      return numberTypeCode(tape, node);
    case BOOLEAN:
      return BOOLEAN_TYPE;
    case OBJECT:
      return OBJECT_TYPE;
    case ARRAY:
      return ARRAY_TYPE;
    default:
      return VARCHAR;
  }
}

/** Whether a number is written with no fraction and no exponent. */
export function isInteger({ bytes, entries }: Tape, node: number): boolean {
  const end = entries[node + END];
  let at = entries[node + START] + Number(bytes[entries[node + START]] === MINUS);
  while (at < end && bytes[at] >= ZERO && bytes[at] <= NINE) at++;
  return at === end;
}

function numberTypeCode(tape: Tape, node: number): number {
  if (!isInteger(tape, node)) return DOUBLE;
  const start = tape.entries[node + START];
  const end = tape.entries[node + END];
  const code = tape.bytes[start] === MINUS ? BIGINT : UBIGINT;
  if (end - start <= SAFE_DIGITS) return code;
  if (end - start > SAFE_DIGITS + 2) return DOUBLE;
  const value = BigInt(decodeUtf8(tape.bytes, start, end));
  return value >= -(2n ** 63n) && value < 2n ** 64n ? code : DOUBLE;
}

/** The name of each node's type, and NULL for one that is missing. */
export function typeNamesOf(tape: Tape, nodes: Int32Array, names: readonly string[]): Vector {
  const codes = scratch.int32(nodes.length);
  for (let row = 0; row < nodes.length; row++) {
    codes[row] = nodes[row] === MISSING ? names.length : typeCode(tape, nodes[row]);
  }
  return dictionaryVector(codes, vectorOf(Utf8, [...names, null]));
}
