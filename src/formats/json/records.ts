// Walks the records of a JSON file: objects one after another, or the items of an array.
import type { TextWindow } from "../text/text_window.ts";
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  isSpace,
  JsonFault,
  OPEN_BRACE,
  OPEN_BRACKET,
  skipSpace,
  skipValue,
  unexpected,
} from "./scanner.ts";
import { Wrapper } from "./wrapper.ts";

/** Checks the object at `at`, takes from it what it wants, and returns the position after it. */
export type RecordVisitor = (bytes: Uint8Array, at: number, row: number) => number;

/** Where the walk is: among bare objects, or before, at the start of, within or after a comma of an array. */
type Place = "lines" | "outside" | "start" | "afterItem" | "afterComma";

export class RecordWalker {
  /** Where the next record is looked for in the window. */
  at: number = 0;
  readonly #window: TextWindow;
  readonly #wrapper: Wrapper | undefined;
  #place: Place;

  /** `root` has the keys that lead to the array, if objects wrap it. */
  constructor(window: TextWindow, isArray: boolean, root: readonly string[]) {
    this.#wrapper = root.length > 0 ? new Wrapper(root) : undefined;
    this.#window = window;
    this.#place = isArray ? "outside" : "lines";
  }

  /**
   * Visits up to `maxRows` records that are all in the window at once, and returns their count: 0 at the end. A
   * record that the window's end cuts short is visited again, with the same row number.
   */
  async visit(visitor: RecordVisitor, maxRows: number): Promise<number> {
    const window = this.#window;
    for (;;) {
      const count = this.#visitWindow(visitor, maxRows);
      if (count > 0) return count;
      if (window.atEnd) break;
      await window.advance(this.at);
      this.at = 0;
    }
    if (this.at < window.size) throw window.error(this.at, "Invalid JSON: the text ends within a record");
    if (this.#place === "outside" && this.#wrapper?.isOpen) {
      throw window.error(this.at, "Invalid JSON: the text ends before its object is closed");
    }
    if (this.#place === "lines" || this.#place === "outside") return 0;
    throw window.error(this.at, "Invalid JSON: the text ends before its array is closed");
  }

  #visitWindow(visitor: RecordVisitor, maxRows: number): number {
    const window = this.#window;
    const { bytes, size } = window;
    bytes[size] = 0;
    let count = 0;
    try {
      while (count < maxRows && (this.at = skipSpace(bytes, this.at)) < size) {
        if (this.#passPunctuation(bytes)) continue;
        if (bytes[this.at] !== OPEN_BRACE) throw this.#notAnObject(bytes);
        const end = visitor(bytes, this.at, count);
        window.checkRecordSize(this.at, end);
        this.at = end;
        count++;
        if (this.#place !== "lines") this.#place = "afterItem";
      }
    } catch (error) {
      if (!(error instanceof JsonFault)) throw error;
      // The sound records before a fault are handed over first. It is met again on the next visit.
      if (error.at < size && count === 0) throw window.error(error.at, error.message, error.details);
    }
    return count;
  }

  /** Steps over a bracket or a comma of the outer array, or part of what wraps it, if one is due. */
  #passPunctuation(bytes: Uint8Array): boolean {
    const byte = bytes[this.at];
    const place = this.#place;
    if (place === "lines" || place === "afterComma" || (place === "start" && byte !== CLOSE_BRACKET)) return false;
    if (place === "outside" && this.#wrapper) {
      this.at = this.#wrapper.step(bytes, this.at);
      if (!this.#wrapper.isAtRows) return true;
    } else if (place === "outside" && byte !== OPEN_BRACKET) throw unexpected(bytes, this.at, "an array of objects");
    if (place !== "outside" && byte !== COMMA && byte !== CLOSE_BRACKET) throw unexpected(bytes, this.at, "',' or ']'");
    if (place === "outside") this.#place = "start";
    else this.#place = byte === COMMA ? "afterComma" : "outside";
    this.at++;
    return true;
  }

  #notAnObject(bytes: Uint8Array): JsonFault {
    skipValue(bytes, this.at, 0);
    const isOuterArray = this.#place === "lines" && bytes[this.at] === OPEN_BRACKET;
    const hint = 'If the file is one array of objects, set the option "newline_delimited" to false.';
    const advice = isOuterArray ? { option: "newline_delimited", hint } : {};
    return new JsonFault(this.at, "Each JSON record must be an object", advice);
  }
}

/**
 * Where a record begins among bare objects. No string holds a raw line end, and within a value a comma would come
 * between `}` and `{`, so this is never wrong, even for objects that span lines.
 */
export function findBoundary(probe: Uint8Array): number | undefined {
  for (let lineEnd = probe.indexOf(0x0a); lineEnd >= 0;) {
    let before = lineEnd;
    while (isSpace(probe[before])) before--;
    const after = skipSpace(probe, lineEnd);
    if (probe[before] === CLOSE_BRACE && probe[after] === OPEN_BRACE) return after;
    lineEnd = probe.indexOf(0x0a, after);
  }
  return undefined;
}
