// Tests of strings against a fixed pattern, a column at a time.
import type { Literal } from "../../regex/syntax.ts";
import { scratch } from "../../vector/allocator.ts";
import { type BooleanVector, booleanVector, type BytesVector } from "../../vector/vector.ts";
import { findBytes, hasBytesAt, MAX_SHORT_NEEDLE } from "./byte_search.ts";
import { Needle } from "./needle.ts";

/** A compiled pattern. */
export interface TextMatcher {
  /** Whether every text that has the required literal matches. */
  readonly isOnlyLiteral?: boolean;
  /** What every match contains. It may be empty. */
  required(): Literal;
  matches(data: Uint8Array, start: number, end: number): boolean;
}

const NO_BYTES = new Uint8Array(0);

/** Literal pieces with anything between them: the first begins the text, the last ends it, and either may be empty. */
export class PiecesMatcher implements TextMatcher {
  readonly isOnlyLiteral: boolean;
  readonly #hasFixedEnd: boolean;
  readonly #prefix: Uint8Array;
  readonly #middles: readonly Uint8Array[];
  /** Null where there is only one piece, which must then be the whole text. */
  readonly #suffix: Uint8Array | null;

  constructor(pieces: readonly Uint8Array[]) {
    this.#prefix = pieces[0];
    this.#middles = pieces.slice(1, -1).filter((piece) => piece.length > 0);
    this.#suffix = pieces.length > 1 ? pieces[pieces.length - 1] : null;
    this.#hasFixedEnd = this.#prefix.length > 0 || this.#suffix?.length !== 0;
    this.isOnlyLiteral = !this.#hasFixedEnd && this.#middles.length === 1;
  }

  required(): Literal {
    // A fixed end rules out most rows at less cost than any search.
    const middles = this.#hasFixedEnd ? [] : this.#middles;
    return { bytes: middles.reduce((a, b) => b.length > a.length ? b : a, NO_BYTES), ignoredBits: 0 };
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
  const { bytes, ignoredBits } = matcher.required();
  const isSettled = (matcher.isOnlyLiteral ?? false) && bytes.length <= MAX_SHORT_NEEDLE;
  if (bytes.length < MIN_NEEDLE_SIZE && !isSettled) {
    return (vector) => booleanVector(matchAll(matcher, vector), vector.nulls);
  }
  const needle = new Needle({ bytes: bytes.subarray(0, MAX_SHORT_NEEDLE), ignoredBits });
  return (vector) => {
    const { data, starts, ends, length, nulls } = vector;
    const { rows } = needle.findIn(vector);
    const values = scratch.uint8(length).fill(0);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      values[row] = isSettled || matcher.matches(data, starts[row], ends[row]) ? 1 : 0;
    }
    return booleanVector(values, nulls);
  };
}

function matchAll(matcher: TextMatcher, { data, starts, ends, length }: BytesVector): Uint8Array {
  const values = scratch.uint8(length);
  for (let row = 0; row < length; row++) values[row] = matcher.matches(data, starts[row], ends[row]) ? 1 : 0;
  return values;
}
