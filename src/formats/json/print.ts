// Values of any type as JSON. Numbers keep every digit; what JSON has no form for is a string.
import { type DataType, isNumeric, itemType, memberTypes, type TypeOf, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { usedItems } from "../../vector/concat.ts";
import { flatten, nullsOf } from "../../vector/take.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import type { FlatVector, ListVector, NumberVector, StructVector, Vector } from "../../vector/vector.ts";
import { type Cells, joinParts, listCells, onlyWhere, orWhereNull, type Part, unionParts } from "../row_parts.ts";
import { Escaper } from "../text/byte_set.ts";
import { printByEntry, scalarCells } from "../text/print_cells.ts";

/** The choices that JSON leaves to a writer. */
export interface JsonStyle {
  /** False leaves out the members of objects that are NULL. */
  readonly explicitNulls?: boolean;
  readonly decimalsAsStrings?: boolean;
  /** Checks texts whose type is JSON, which then go in as they are. Without it they are strings like any others. */
  readonly embed?: (texts: Vector) => Cells;
}

const [QUOTE, COMMA, COLON, OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = [...'",:{}[]'].map(encodeUtf8);
const NULL = encodeUtf8("null");
const NOT_FINITE: readonly number[] = [NaN, Infinity, -Infinity];

const ESCAPER: Escaper = new Escaper(
  new Map(
    [...Array(0x20).keys(), ...encodeUtf8('"\\')]
      .map((byte) => [byte, encodeUtf8(JSON.stringify(String.fromCharCode(byte)).slice(1, -1))]),
  ),
);

export function jsonParts(vector: Vector, type: DataType, style: JsonStyle): Part[] {
  return orWhereNull(valueParts(vector, valueType(type), style), nullsOf(vector), NULL);
}

/** Columns as the members of objects. */
export function objectParts(columns: readonly Vector[], { fields }: TypeOf<"struct">, style: JsonStyle): Part[] {
  const members = fields.map(({ name, type }, i) => [
    encodeUtf8(`${JSON.stringify(name)}:`),
    ...jsonParts(columns[i], type, style),
  ]);
  const shown = style.explicitNulls === false && columns.length > 0
    ? withoutNullMembers(members, columns)
    : members.flatMap((parts, i) => i === 0 ? parts : [COMMA, ...parts]);
  return [OPEN_BRACE, ...shown, CLOSE_BRACE];
}

function withoutNullMembers(members: readonly Part[][], columns: readonly Vector[]): Part[] {
  const { length } = columns[0];
  const hasBegun = scratch.uint8(length).fill(0);
  return members.flatMap((parts, i) => {
    const nulls = nullsOf(columns[i]);
    const shown = orWhereNull([onlyWhere(COMMA, hasBegun, 1), ...parts], nulls, new Uint8Array(0));
    if (nulls === null) hasBegun.fill(1);
    else for (let row = 0; row < length; row++) hasBegun[row] |= nulls[row] ^ 1;
    return shown;
  });
}

function valueParts(vector: Vector, type: DataType, style: JsonStyle): Part[] {
  switch (type.kind) {
    case "struct":
      return objectParts((flatten(vector) as StructVector).members, type, style);
    case "list":
    case "map":
      return listParts(flatten(vector) as ListVector, type, style);
    case "union":
      return unionParts(flatten(vector) as StructVector, (member, i) => jsonParts(member, type.fields[i].type, style));
    case "float":
      return [printByEntry(vector, (values) => floatCells(values, type))];
    case "string":
      if (type.isJson && style.embed) return [style.embed(vector)];
      return [QUOTE, printByEntry(vector, (values) => ESCAPER.escape(scalarCells(values, type))), QUOTE];
  }
  const cells = printByEntry(vector, (values) => scalarCells(values, type));
  const isBare = type.kind === "decimal" ? !style.decimalsAsStrings : type.kind === "boolean" || isNumeric(type);
  return isBare ? [cells] : [QUOTE, cells, QUOTE];
}

function floatCells(vector: FlatVector, type: DataType): Cells {
  const { values, length } = vector as NumberVector;
  const cells = scalarCells(vector, type);
  let finiteCount = 0;
  while (finiteCount < length && Number.isFinite(values[finiteCount])) finiteCount++;
  if (finiteCount === length) return cells;
  let parts: Part[] = [cells];
  for (const special of NOT_FINITE) {
    const isSpecial = Uint8Array.from(values, (value) => Number(Object.is(value, special)));
    parts = orWhereNull(parts, isSpecial, encodeUtf8(`"${special}"`));
  }
  return joinParts(parts, length);
}

function listParts(list: ListVector, type: TypeOf<"list" | "map">, style: JsonStyle): Part[] {
  const isMap = type.kind === "map";
  const items = usedItems(list);
  const parts = (isMap ? entryParts : jsonParts)(items, itemType(type), style);
  const cells = listCells(list, joinParts([...parts, COMMA], items.length), COMMA.length);
  return isMap ? [OPEN_BRACE, cells, CLOSE_BRACE] : [OPEN_BRACKET, cells, CLOSE_BRACKET];
}

function entryParts(entries: Vector, type: DataType, style: JsonStyle): Part[] {
  const { members } = flatten(entries) as StructVector;
  const [key, value] = memberTypes(type).map((member, i) => jsonParts(members[i], member, style));
  return [...asStrings(joinParts(key, entries.length)), COLON, ...value];
}

/** Puts each value that is no string in one. */
function asStrings(values: Cells): Part[] {
  const { data, starts } = values;
  const isString = scratch.uint8(starts.length);
  for (let row = 0; row < starts.length; row++) isString[row] = Number(data[starts[row]] === QUOTE[0]);
  if (!isString.includes(0)) return [values];
  const quote = onlyWhere(QUOTE, isString, 0);
  return [onlyWhere(values, isString, 1), quote, ESCAPER.escape(onlyWhere(values, isString, 0)), quote];
}
