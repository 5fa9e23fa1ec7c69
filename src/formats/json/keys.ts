// Recognises the keys of objects without making strings, on the bet that they come in the order in which they did.
import { decodeUtf8 } from "../../vector/utf8.ts";
import { isUtf8, NOT_UTF8 } from "../text/encoding.ts";
import { JsonFault, skipKey, unescape } from "./scanner.ts";

/** A key that has been met. */
export interface Key<Target> {
  /** As it was written, in its quotes. */
  readonly written: Uint8Array;
  readonly target: Target;
  /** The key that last came after it. */
  next: Key<Target> | undefined;
}

/** Beyond this many, keys are data rather than names, and are not remembered. */
const MAX_REMEMBERED_KEYS = 2 ** 16;

/** The keys of the objects at one place in a file's records. */
export class KeyTable<Target> {
  /** What comes before the first key of an object. */
  readonly opening: { next: Key<Target> | undefined } = { next: undefined };
  readonly #known: Map<string, Key<Target>> = new Map();
  readonly #resolve: (name: string, at: number) => Target;

  /** `resolve` says what a name stands for when it is first met. */
  constructor(resolve: (name: string, at: number) => Target) {
    this.#resolve = resolve;
  }

  /** The key at `at`, which follows `previous`. */
  match(bytes: Uint8Array, at: number, previous: { next: Key<Target> | undefined }): Key<Target> {
    const expected = previous.next;
    if (expected !== undefined && isAt(expected.written, bytes, at)) return expected;
    const end = skipKey(bytes, at);
    if (!isUtf8(bytes, at, end)) throw new JsonFault(at, NOT_UTF8.reason, NOT_UTF8);
    const spelling = decodeUtf8(bytes, at, end);
    let key = this.#known.get(spelling);
    if (key === undefined) {
      const name = new Uint8Array(end - at);
      const target = this.#resolve(decodeUtf8(name, 0, unescape(bytes, at + 1, end - 1, name, 0)), at);
      key = { written: bytes.slice(at, end), target, next: undefined };
      if (this.#known.size >= MAX_REMEMBERED_KEYS) return key;
      this.#known.set(spelling, key);
    }
    return previous.next = key;
  }
}

function isAt(written: Uint8Array, bytes: Uint8Array, at: number): boolean {
  for (let i = 0; i < written.length; i++) if (bytes[at + i] !== written[i]) return false;
  return true;
}
