// The objects that wrap a file's rows, as in `{"status": "ok", "data": [...]}`.
import { decodeUtf8 } from "../../vector/utf8.ts";
import {
  CLOSE_BRACE,
  firstItem,
  JsonFault,
  nextItem,
  OPEN_BRACE,
  OPEN_BRACKET,
  skipColon,
  skipKey,
  skipValue,
  unexpected,
} from "./scanner.ts";

/** So many of an object's keys are shown when it lacks the one that is wanted. */
const MAX_KEYS_SHOWN = 12;

/**
 * Steps through what lies around the array at a path of keys, in one document after another. A step that the text
 * cuts short throws and changes nothing, so it can be tried again.
 */
export class Wrapper {
  readonly #path: readonly string[];
  /** How many of the path's objects are open. */
  #depth: number = 0;
  #isAtKey: boolean = false;
  #hasRows: boolean = false;
  #keys: string[] = [];
  /** Whether the last step ended before the array's bracket. */
  isAtRows: boolean = false;

  constructor(path: readonly string[]) {
    this.#path = path;
  }

  get isOpen(): boolean {
    return this.#depth > 0;
  }

  /** Passes a brace, a comma or a member, and returns the position after it. */
  step(bytes: Uint8Array, at: number): number {
    this.isAtRows = false;
    if (this.#depth === 0) {
      if (bytes[at] !== OPEN_BRACE) throw this.#fault(at, unexpected(bytes, at, "an object").message);
      this.#hasRows = false;
      return this.#open(bytes, at);
    }
    if (!this.#isAtKey) return this.#passItem(nextItem(bytes, at, CLOSE_BRACE), at);
    const keyEnd = skipKey(bytes, at);
    const key: string = JSON.parse(decodeUtf8(bytes, at, keyEnd));
    const value = skipColon(bytes, keyEnd);
    if (key !== this.#path[this.#depth - 1] || this.#hasRows) {
      const next = nextItem(bytes, skipValue(bytes, value, 0), CLOSE_BRACE);
      if (this.#keys.length < MAX_KEYS_SHOWN) this.#keys.push(key);
      return this.#passItem(next, at);
    }
    const isLast = this.#depth === this.#path.length;
    if (bytes[value] !== (isLast ? OPEN_BRACKET : OPEN_BRACE)) {
      throw this.#fault(value, `The key "${key}" does not hold ${isLast ? "an array" : "an object"}`);
    }
    if (!isLast) return this.#open(bytes, value);
    this.#isAtKey = false;
    this.isAtRows = this.#hasRows = true;
    return value;
  }

  #open(bytes: Uint8Array, at: number): number {
    const next = firstItem(bytes, at, CLOSE_BRACE);
    if (next >= 0 && bytes[next] === 0) throw unexpected(bytes, next, "a key in double quotes");
    this.#depth++;
    this.#keys = [];
    return this.#passItem(next, at);
  }

  /** `next` is the next key's position, or the complement of that after the closing brace. */
  #passItem(next: number, at: number): number {
    if (next < 0 && !this.#hasRows) {
      const keys = this.#keys.map((key) => `"${key}"`).join(", ") || "none";
      throw this.#fault(at, `The object has no key "${this.#path[this.#depth - 1]}". Its keys are ${keys}`);
    }
    this.#isAtKey = next >= 0;
    if (next < 0) this.#depth--;
    return next < 0 ? ~next : next;
  }

  #fault(at: number, reason: string): JsonFault {
    const hint = 'Set the option "root" to the keys that lead to the rows, or to empty text for the whole document.';
    return new JsonFault(at, reason, { option: "root", hint });
  }
}
