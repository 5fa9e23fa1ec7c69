// JSON values into vectors, a column at a time. A nested value is split into its parts, which are columns in turn.
import { QuernError } from "../../common/errors.ts";
import { type DataType, itemType, memberTypes, type TypeOf, Utf8, valueType } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import type { Members } from "../../types/members.ts";
import { typeName } from "../../types/type_name.ts";
import { scratch } from "../../vector/allocator.ts";
import { copyBytes } from "../../vector/bytes_builder.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import { bytesVector, constantVector, packedListVector, structVector, type Vector } from "../../vector/vector.ts";
import { type Cells, parseCells } from "../text/cells.ts";
import { isUtf8, NOT_UTF8 } from "../text/encoding.ts";
import { PLAIN_SPELLING } from "../text/spelling.ts";
import { LATE_VALUE } from "../text/storage.ts";
import { isFloatWord } from "./infer_types.ts";
import { MemberIndexer } from "./members.ts";
import { JsonFault, unescape } from "./scanner.ts";
import {
  ARRAY,
  BOOLEAN,
  END,
  HAS_ESCAPES,
  itemsOf,
  KEY,
  kindAt,
  MISSING,
  NOT_ASCII,
  NULL,
  OBJECT,
  START,
  STRING,
  Tape,
} from "./tape.ts";

/** How strictly values are held to their types. Plain data. */
export interface Strictness {
  /** Under an inferred type a value must be of the sample's kind. Under a declared one, `"12"` is a number too. */
  readonly isInferred: boolean;
  readonly ignoreUnknownFields: boolean;
}

/** Each member of a struct takes a cell in every item, even where it is missing, so a little text can take many. */
const MAX_ITEM_CELLS = 2 ** 25;

/** The cells that one value takes, not counting the items of lists. */
export function leafCount(type: DataType): number {
  return memberTypes(valueType(type)).reduce((count, member) => count + leafCount(member), 0) || 1;
}

/** How many objects and arrays, at most, lie around the values that are parsed for a type. */
export function nestingOf(logicalType: DataType): number {
  const type = valueType(logicalType);
  if (type.kind === "list") return 1 + nestingOf(type.item.type);
  if (type.kind === "map") return nestingOf(itemType(type));
  return type.kind === "struct" ? type.fields.reduce((most, field) => Math.max(most, 1 + nestingOf(field.type)), 1) : 0;
}

/** Values on a tape, one a row. As cells they are without their quotes, but still have their escapes. */
interface Column extends Cells {
  readonly tape: Tape;
  readonly nodes: Int32Array;
  readonly kinds: Uint8Array;
  /** A bit for each kind that is among them. */
  readonly kindSet: number;
  readonly strictness: Strictness;
}

const ESCAPED_STRINGS = 1 << (STRING | HAS_ESCAPES) | 1 << (STRING | HAS_ESCAPES | NOT_ASCII);
const ASCII_STRINGS = 1 << STRING | 1 << (STRING | HAS_ESCAPES);
const ALL_STRINGS = -1 << STRING;

/**
 * Throws a `JsonFault` at a value that does not fit. Text takes any value: what is no string stays JSON. The members of
 * structs that are not `wanted` are NULL.
 */
export function parseValues(
  tape: Tape,
  nodes: Int32Array,
  logicalType: DataType,
  strictness: Strictness,
  wanted: Members = "all",
): Vector {
  const type = valueType(logicalType);
  const column = gather(tape, nodes, strictness);
  switch (type.kind) {
    case "struct":
      expectKind(column, type, OBJECT);
      return structs(column, type, wanted);
    case "list":
    case "map":
      expectKind(column, type, type.kind === "map" ? OBJECT : ARRAY);
      return lists(column, type, wanted);
    case "union":
      throw new QuernError("not_implemented", "A union cannot be read from JSON");
    case "string":
      return strings(column, type);
  }
  const isDated = type.kind === "date" || type.kind === "timestamp";
  if (strictness.isInferred && type.kind === "boolean") expectKind(column, type, BOOLEAN);
  else if (strictness.isInferred && !isDated) expectNoStrings(column, type);
  const spelling = { ...PLAIN_SPELLING, isInferred: strictness.isInferred, countsTicks: !strictness.isInferred };
  return parseCells(unescaped(column), type, spelling, (row) => misfit(column, row, type));
}

function gather(tape: Tape, nodes: Int32Array, strictness: Strictness): Column {
  const { bytes, entries } = tape;
  const starts = scratch.int32(nodes.length);
  const ends = scratch.int32(nodes.length);
  const kinds = scratch.uint8(nodes.length);
  const isNull = scratch.uint8(nodes.length);
  let kindSet = 0;
  for (let row = 0; row < nodes.length; row++) {
    const node = nodes[row];
    const kind = kinds[row] = kindAt(entries, node);
    const quotes = kind >= STRING ? 1 : 0;
    const start = starts[row] = entries[node + START] + quotes;
    ends[row] = kind === NULL ? start : entries[node + END] - quotes;
    isNull[row] = kind === NULL ? 1 : 0;
    kindSet |= 1 << kind;
  }
  const nulls = kindSet & 1 << NULL ? isNull : null;
  return { data: bytes, starts, ends, nulls, isAscii: false, tape, nodes, kinds, kindSet, strictness };
}

function misfit({ tape: { bytes, entries }, nodes, strictness }: Column, row: number, type: DataType): JsonFault {
  const start = entries[nodes[row] + START];
  const text = decodeUtf8(bytes, start, Math.min(entries[nodes[row] + END], start + 200));
  const advice = strictness.isInferred ? LATE_VALUE : {};
  return new JsonFault(start, `Cannot read ${describeValue(text, Utf8)} as ${typeName(type)}`, advice);
}

/** Whether any value that is not null is of a kind outside the set. */
function hasOthers({ kindSet }: Column, kinds: number): boolean {
  return (kindSet & ~(kinds | 1 << NULL)) !== 0;
}

function expectKind(column: Column, type: DataType, wanted: number): void {
  if (!hasOthers(column, 1 << wanted)) return;
  throw misfit(column, column.kinds.findIndex((kind) => kind !== wanted && kind !== NULL), type);
}

/** Only the floats that JSON has no numbers for may be in quotes. */
function expectNoStrings(column: Column, type: DataType): void {
  const { data, starts, ends, kinds, kindSet } = column;
  if ((kindSet & ALL_STRINGS) === 0) return;
  const row = kinds.findIndex((kind, row) => kind >= STRING && !isFloatWord(data, starts[row] - 1, ends[row] + 1));
  if (row >= 0) throw misfit(column, row, type);
}

function strings(column: Column, type: DataType): Vector {
  if (hasOthers(column, ASCII_STRINGS)) checkEncoding(column);
  const { data, starts, ends, nulls } = unescaped(column);
  return bytesVector(type, data, starts, ends, nulls);
}

function checkEncoding({ data, starts, ends, kinds }: Column): void {
  for (let row = 0; row < kinds.length; row++) {
    if (ASCII_STRINGS & 1 << kinds[row] || isUtf8(data, starts[row], ends[row])) continue;
    throw new JsonFault(starts[row], NOT_UTF8.reason, NOT_UTF8);
  }
}

/** The cells point into the tape's text, unless one of them has an escape. */
function unescaped(column: Column): Cells {
  if ((column.kindSet & ESCAPED_STRINGS) === 0) return column;
  const { data, starts, ends, nulls, kinds } = column;
  let size = 0;
  for (let row = 0; row < kinds.length; row++) size += ends[row] - starts[row];
  const copy = scratch.uint8(size);
  const offsets = scratch.int32(kinds.length + 1);
  offsets[0] = 0;
  for (let row = 0; row < kinds.length; row++) {
    offsets[row + 1] = ESCAPED_STRINGS & 1 << kinds[row]
      ? unescape(data, starts[row], ends[row], copy, offsets[row])
      : copyBytes(data, starts[row], ends[row], copy, offsets[row]);
  }
  return { data: copy, starts: offsets.subarray(0, -1), ends: offsets.subarray(1), nulls, isAscii: false };
}

function structs({ tape, nodes, nulls, strictness }: Column, type: TypeOf<"struct">, wanted: Members): Vector {
  const names = type.fields.map(({ name }) => name);
  const indexer = new MemberIndexer(names, strictness.ignoreUnknownFields ? undefined : names);
  const { length } = nodes;
  const index = scratch.int32(length * names.length).fill(MISSING);
  for (let row = 0; row < length; row++) indexer.index(tape, nodes[row], index, length, row);
  const members = type.fields.map((member, i) => {
    const inner = wanted === "all" ? wanted : wanted.get(member.name);
    if (inner === undefined) return constantVector(member.type, null, length);
    return parseValues(tape, index.subarray(i * length, (i + 1) * length), member.type, strictness, inner);
  });
  return structVector(type, length, members, nulls);
}

function lists(column: Column, type: TypeOf<"list" | "map">, wanted: Members): Vector {
  const { tape, nodes, nulls, strictness } = column;
  const { offsets, items } = itemsOf(tape, nodes);
  if (type.kind === "list" && type.size !== null) {
    const row = nodes.findIndex((_, row) => !nulls?.[row] && offsets[row + 1] - offsets[row] !== type.size);
    if (row >= 0) throw misfit(column, row, type);
  }
  const item = itemType(type);
  if (items.length * leafCount(item) > MAX_ITEM_CELLS) {
    const reason = `The lists in a batch of JSON take more than the limit of ${MAX_ITEM_CELLS} cells`;
    throw new QuernError("resources", reason, { hint: "Declare the column as text, or with fewer members." });
  }
  if (type.kind === "list") {
    return packedListVector(type, parseValues(tape, items, item, strictness, wanted), offsets, nulls);
  }
  const [keyType, mappedType] = memberTypes(item);
  const entries = [keysOf(tape, items, keyType, strictness), parseValues(tape, items, mappedType, strictness)];
  return packedListVector(type, structVector(item, items.length, entries), offsets, nulls);
}

/** The keys of members as values, which are in quotes whatever their type. */
function keysOf({ bytes, entries }: Tape, members: Int32Array, type: DataType, strictness: Strictness): Vector {
  const keys = new Tape(bytes, 0);
  const nodes = scratch.int32(members.length);
  for (let i = 0; i < members.length; i++) {
    nodes[i] = keys.size;
    keys.add(entries[members[i] + KEY]);
  }
  return parseValues(keys, nodes, type, { ...strictness, isInferred: false });
}
