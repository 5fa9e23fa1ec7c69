// Tests of strings against a fixed pattern, a column at a time.
import { scratch } from "../../vector/allocator.ts";
import { type BooleanVector, booleanVector, type BytesVector } from "../../vector/vector.ts";
import { findBytes, hasBytesAt } from "./byte_search.ts";
import { Needle } from "./needle.ts";

/** A compiled pattern. */
export interface TextMatcher {
  /** Bytes that every match contains. They may be none. */
  readonly required: Uint8Array;
  matches(data: Uint8Array, start: number, end: number): boolean;
}

const NO_BYTES = new Uint8Array(0);

/** Literal pieces with anything between them: the first begins the text, the last ends it, and either may be empty. */
export class PiecesMatcher implements TextMatcher {
  readonly required: Uint8Array;
  readonly #prefix: Uint8Array;
  readonly #middles: readonly Uint8Array[];
  /** Null where there is only one piece, which must then be the whole text. */
  readonly #suffix: Uint8Array | null;

  constructor(pieces: readonly Uint8Array[]) {
    this.#prefix = pieces[0];
    this.#middles = pieces.slice(1, -1).filter((piece) => piece.length > 0);
    this.#suffix = pieces.length > 1 ? pieces[pieces.length - 1] : null;
    // A fixed end rules out most rows at less cost than any search.
    const hasFixedEnd = this.#prefix.length > 0 || this.#suffix?.length !== 0;
    this.required = hasFixedEnd ? NO_BYTES : this.#middles.reduce((a, b) => b.length > a.length ? b : a, NO_BYTES);
  }

  matches(data: Uint8Array, start: number, end: number): boolean {
    const prefix = this.#prefix;
    const suffix = this.#suffix;
    let from = start + prefix.length;
    if (suffix === null) return from === end && hasBytesAt(data, start, prefix, 0, prefix.length);
    const to = end - suffix.length;
    if (from > to || !hasBytesAt(data, start, prefix, 0, prefix.length)) return false;
    if (!hasBytesAt(data, to, suffix, 0, suffix.length)) return false;
    for (let i = 0; i < this.#middles.length; i++) {
      const middle = this.#middles[i];
      const at = findBytes(data, from, to, middle, 0, middle.length);
      if (at < 0) return false;
      from = at + middle.length;
    }
    return true;
  }
}

/** A shorter literal is in so many rows that searching for it first saves nothing. */
const MIN_NEEDLE_SIZE = 3;

/** Applies a matcher to columns. Only the rows that hold its required bytes are put to the matcher itself. */
export function columnMatcher(matcher: TextMatcher): (vector: BytesVector) => BooleanVector {
  const needle = matcher.required.length >= MIN_NEEDLE_SIZE ? new Needle(matcher.required) : null;
  return (vector) => {
    const values = needle ? matchSome(matcher, vector, needle.rowsContaining(vector)) : matchAll(matcher, vector);
    return booleanVector(values, vector.nulls);
  };
}

function matchAll(matcher: TextMatcher, { data, starts, ends, length }: BytesVector): Uint8Array {
  const values = scratch.uint8(length);
  for (let row = 0; row < length; row++) values[row] = matcher.matches(data, starts[row], ends[row]) ? 1 : 0;
  return values;
}

function matchSome(matcher: TextMatcher, { data, starts, ends, length }: BytesVector, rows: Int32Array): Uint8Array {
  const values = scratch.uint8(length).fill(0);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    values[row] = matcher.matches(data, starts[row], ends[row]) ? 1 : 0;
  }
  return values;
}
