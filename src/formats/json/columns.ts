// JSON values into vectors, a column at a time. A nested value is split into its parts, which are columns in turn.
import { QuernError } from "../../common/errors.ts";
import { type DataType, itemType, memberTypes, type TypeOf, Utf8, valueType } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { typeName } from "../../types/type_name.ts";
import { scratch } from "../../vector/allocator.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import { type Nulls, packedListVector, structVector, type Vector } from "../../vector/vector.ts";
import { parseCells } from "../text/cells.ts";
import { NOT_UTF8 } from "../text/encoding.ts";
import { PLAIN_SPELLING } from "../text/spelling.ts";
import { isFloatWord } from "./infer_types.ts";
import { MemberIndexer, type Spans } from "./members.ts";
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  firstItem,
  JsonFault,
  LETTER_F,
  LETTER_N,
  LETTER_T,
  nextItem,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  skipColon,
  skipKey,
  skipValue,
  unescape,
} from "./scanner.ts";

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

/** Throws a `JsonFault` at a value that does not fit. Text takes any value: what is no string stays JSON. */
export function parseValues(spans: Spans, logicalType: DataType, strictness: Strictness): Vector {
  const type = valueType(logicalType);
  const nulls = nullsAmong(spans);
  const misfit = (row: number): JsonFault => badValue(spans, row, type, strictness);
  const expect = (fits: (first: number, row: number) => boolean): void => {
    const { data, starts } = spans;
    for (let row = 0; row < starts.length; row++) if (!nulls?.[row] && !fits(data[starts[row]], row)) throw misfit(row);
  };
  switch (type.kind) {
    case "struct":
      expect((first) => first === OPEN_BRACE);
      return structs(spans, nulls, type, strictness);
    case "list":
    case "map":
      expect((first) => first === (type.kind === "map" ? OPEN_BRACE : OPEN_BRACKET));
      return lists(spans, nulls, type, strictness, misfit);
    case "union":
      throw new QuernError("not_implemented", "A union cannot be read from JSON");
  }
  if (strictness.isInferred && type.kind === "boolean") {
    expect((first) => first === LETTER_T || first === LETTER_F);
  } else if (strictness.isInferred && type.kind !== "string") {
    expect((first, row) => first !== QUOTE || isFloatWord(spans.data, spans.starts[row], spans.ends[row]));
  }
  const spelling = { ...PLAIN_SPELLING, isInferred: strictness.isInferred, countsTicks: true };
  return parseCells({ ...withoutQuotes(spans, nulls), nulls, isAscii: false }, type, spelling, misfit);
}

function badValue({ data, starts, ends }: Spans, row: number, type: DataType, { isInferred }: Strictness): JsonFault {
  if (type.kind === "string") return new JsonFault(starts[row], NOT_UTF8.reason, NOT_UTF8);
  const text = decodeUtf8(data, starts[row], Math.min(ends[row], starts[row] + 200));
  const hint = 'Set the option "schema_infer_max_rec" to infer the type from more rows, or declare the columns.';
  const advice = isInferred ? { option: "schema_infer_max_rec", hint } : {};
  return new JsonFault(starts[row], `Cannot read ${describeValue(text, Utf8)} as ${typeName(type)}`, advice);
}

function nullsAmong({ data, starts, ends }: Spans): Nulls {
  let nulls: Nulls = null;
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] < ends[row] && data[starts[row]] !== LETTER_N) continue;
    (nulls ??= scratch.uint8(starts.length).fill(0))[row] = 1;
  }
  return nulls;
}

/** The text of each value. Strings point into the data, unless one of them has an escape. */
function withoutQuotes(spans: Spans, nulls: Nulls): Spans {
  const { data } = spans;
  const starts = scratch.int32(spans.starts.length);
  const ends = scratch.int32(starts.length);
  let hasEscapes = false;
  let size = 0;
  for (let row = 0; row < starts.length; row++) {
    const quotes = data[spans.starts[row]] === QUOTE ? 1 : 0;
    const start = starts[row] = spans.starts[row] + quotes;
    const end = ends[row] = nulls !== null && nulls[row] !== 0 ? start : spans.ends[row] - quotes;
    if (quotes === 1) {
      for (let at = start; at < end && !hasEscapes; at++) hasEscapes = data[at] === BACKSLASH;
    }
    size += end - start;
  }
  if (!hasEscapes) return { data, starts, ends };
  const copy = scratch.uint8(size);
  for (let row = 0, at = 0; row < starts.length; row++) {
    const start = starts[row];
    starts[row] = at;
    if (start > spans.starts[row]) at = unescape(data, start, ends[row], copy, at);
    else for (let from = start; from < ends[row]; from++) copy[at++] = data[from];
    ends[row] = at;
  }
  return { data: copy, starts, ends };
}

function structs({ data, starts }: Spans, nulls: Nulls, type: TypeOf<"struct">, strictness: Strictness): Vector {
  const names = type.fields.map(({ name }) => name);
  const indexer = new MemberIndexer(names, strictness.ignoreUnknownFields ? undefined : names);
  const { length } = starts;
  const index = scratch.int32(length * indexer.stride).fill(0);
  for (let row = 0; row < length; row++) if (!nulls?.[row]) indexer.index(data, starts[row], index, row);
  const members = type.fields.map((member, i) =>
    parseValues(indexer.spans(data, index, i, length, null), member.type, strictness)
  );
  return structVector(type, length, members, nulls);
}

function lists(
  { data, starts }: Spans,
  nulls: Nulls,
  type: TypeOf<"list" | "map">,
  strictness: Strictness,
  misfit: (row: number) => JsonFault,
): Vector {
  const closer = type.kind === "map" ? CLOSE_BRACE : CLOSE_BRACKET;
  const size = type.kind === "list" ? type.size : null;
  const offsets = scratch.int32(starts.length + 1);
  const keys = new SpanList();
  const items = new SpanList();
  offsets[0] = 0;
  for (let row = 0; row < starts.length; row++) {
    for (let at = nulls?.[row] ? -1 : firstItem(data, starts[row], closer); at >= 0; at = nextItem(data, at, closer)) {
      if (type.kind === "map") at = skipColon(data, keys.add(at, skipKey(data, at)));
      at = items.add(at, skipValue(data, at, 1));
    }
    offsets[row + 1] = items.length;
    if (size !== null && !nulls?.[row] && items.length - offsets[row] !== size) throw misfit(row);
  }
  const item = itemType(type);
  if (items.length * leafCount(item) > MAX_ITEM_CELLS) {
    throw new QuernError(
      "resources",
      `The lists in a batch of JSON take more than the limit of ${MAX_ITEM_CELLS} cells`,
      {
        hint: "Declare the column as text, or with fewer members.",
      },
    );
  }
  if (type.kind === "list") {
    return packedListVector(type, parseValues(items.spans(data), item, strictness), offsets, nulls);
  }
  const [keyType, mappedType] = memberTypes(item);
  const entries = [
    parseValues(keys.spans(data), keyType, { ...strictness, isInferred: false }),
    parseValues(items.spans(data), mappedType, strictness),
  ];
  return packedListVector(type, structVector(item, items.length, entries), offsets, nulls);
}

class SpanList {
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];

  get length(): number {
    return this.#starts.length;
  }

  /** Returns `end`. */
  add(start: number, end: number): number {
    this.#starts.push(start);
    this.#ends.push(end);
    return end;
  }

  spans(data: Uint8Array): Spans {
    return { data, starts: new Int32Array(this.#starts), ends: new Int32Array(this.#ends) };
  }
}
