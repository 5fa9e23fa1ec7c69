// The records of one window, indexed. A column's text is picked out only when it is asked for.
import type { Dfa } from "../../regex/dfa.ts";
import { scratch } from "../../vector/allocator.ts";
import { compareBytes, encodeUtf8 } from "../../vector/utf8.ts";
import type { Nulls } from "../../vector/vector.ts";
import type { Cells } from "../text/cells.ts";
import { isUtf8 } from "../text/encoding.ts";
import type { TextWindow } from "../text/text_window.ts";
import type { CsvShape } from "./layout.ts";
import { nullMatcher } from "./null_pattern.ts";
import { type Dialect, SPACE, unquote } from "./tokenizer.ts";

/** Field `f` of row `r` lies after position `bounds[r * stride + f]` and before the one that follows it there. */
export interface Block {
  readonly window: TextWindow;
  readonly bounds: Int32Array;
  readonly stride: number;
  readonly length: number;
  /** The position after the last record. */
  readonly end: number;
  readonly hasQuotes: boolean;
  readonly isAscii: boolean;
}

/** The rows from `start` up to `end`. */
export function sliceBlock(block: Block, start: number, end: number): Block {
  return { ...block, bounds: block.bounds.subarray(start * block.stride), length: end - start };
}

/** Where a field begins in the window. */
export function fieldStart({ bounds, stride }: Block, row: number, field: number): number {
  return bounds[row * stride + field] + 1;
}

/** The text of one field at `rows`, or at every row. */
export function fieldCells(block: Block, field: number, rows: Int32Array | null, shape: CsvShape): Cells {
  const length = rows === null ? block.length : rows.length;
  const starts = scratch.int32(length);
  const ends = scratch.int32(length);
  let data = block.window.bytes;
  let hasEmpty = rows === null ? gatherAll(block, field, starts, ends) : gatherRows(block, field, rows, starts, ends);
  if (shape.dialect.trimLeadingSpace) {
    for (let row = 0; row < length; row++) while (starts[row] < ends[row] && data[starts[row]] === SPACE) starts[row]++;
    hasEmpty = true;
  }
  let nulls = hasEmpty ? markEmpty(starts, ends, null) : null;
  // Quotes are how a writer tells the text of the NULL marker from NULL.
  if (shape.nullValue) nulls = markEqual(data, starts, ends, encodeUtf8(shape.nullValue), nulls);
  if (block.hasQuotes) {
    data = removeQuotes(data, starts, ends, shape.dialect);
    if (shape.quotedNulls) nulls = markEmpty(starts, ends, nulls);
  }
  if (shape.nullRegex !== undefined) nulls = markMatching(data, starts, ends, nullMatcher(shape.nullRegex), nulls);
  return { data, starts, ends, nulls, isAscii: block.isAscii };
}

/** Returns whether any field is empty. */
function gatherAll({ bounds, stride }: Block, field: number, starts: Int32Array, ends: Int32Array): boolean {
  let signs = 0;
  for (let row = 0, at = field; row < starts.length; row++, at += stride) {
    const start = starts[row] = bounds[at] + 1;
    const end = ends[row] = bounds[at + 1];
    signs |= end - start - 1;
  }
  return signs < 0;
}

function gatherRows(block: Block, field: number, rows: Int32Array, starts: Int32Array, ends: Int32Array): boolean {
  const { bounds, stride } = block;
  let signs = 0;
  for (let i = 0; i < rows.length; i++) {
    const at = rows[i] * stride + field;
    const start = starts[i] = bounds[at] + 1;
    const end = ends[i] = bounds[at + 1];
    signs |= end - start - 1;
  }
  return signs < 0;
}

/** Makes a row NULL, in a mask that is made if need be, and its range empty. */
function markNull(row: number, starts: Int32Array, ends: Int32Array, nulls: Nulls): Nulls {
  nulls ??= scratch.uint8(starts.length).fill(0);
  nulls[row] = 1;
  starts[row] = ends[row];
  return nulls;
}

function markEmpty(starts: Int32Array, ends: Int32Array, nulls: Nulls): Nulls {
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] >= ends[row]) nulls = markNull(row, starts, ends, nulls);
  }
  return nulls;
}

function markEqual(data: Uint8Array, starts: Int32Array, ends: Int32Array, text: Uint8Array, nulls: Nulls): Nulls {
  for (let row = 0; row < starts.length; row++) {
    if (compareBytes(data, starts[row], ends[row], text, 0, text.length) !== 0) continue;
    nulls = markNull(row, starts, ends, nulls);
  }
  return nulls;
}

function markMatching(data: Uint8Array, starts: Int32Array, ends: Int32Array, matcher: Dfa, nulls: Nulls): Nulls {
  for (let row = 0; row < starts.length; row++) {
    // Bytes that are no text are left for the column's reader to refuse.
    const isNull = matcher.matches(data, starts[row], ends[row]) && isUtf8(data, starts[row], ends[row]);
    if (isNull) nulls = markNull(row, starts, ends, nulls);
  }
  return nulls;
}

/** Narrows the ranges to what the quotes enclose. If any field has an escape, the ranges move to a copy. */
function removeQuotes(data: Uint8Array, starts: Int32Array, ends: Int32Array, dialect: Dialect): Uint8Array {
  const quote = dialect.quote ?? -1;
  const escape = dialect.escape ?? quote;
  for (let row = 0; row < starts.length; row++) {
    const last = ends[row] - 1;
    let at = starts[row];
    if (at > last || data[at] !== quote) continue;
    for (at++; at < last && data[at] !== quote && data[at] !== escape;) at++;
    if (at !== last || data[last] !== quote) return copyUnquoted(data, starts, ends, dialect);
    starts[row]++;
    ends[row]--;
  }
  return data;
}

/** Ranges that were narrowed already hold no quote, so they are copied as they are. */
function copyUnquoted(data: Uint8Array, starts: Int32Array, ends: Int32Array, dialect: Dialect): Uint8Array {
  let capacity = 0;
  for (let row = 0; row < starts.length; row++) capacity += ends[row] - starts[row];
  const copy = scratch.uint8(capacity);
  for (let row = 0, size = 0; row < starts.length; row++) {
    const start = starts[row];
    starts[row] = size;
    ends[row] = size = unquote(data, start, ends[row], dialect, copy, size);
  }
  return copy;
}
