// Recognises the keys of objects without making strings, on the bet that they come in the order in which they did.
import { decodeUtf8, viewOf } from "../../vector/utf8.ts";
import { isUtf8, NOT_UTF8 } from "../text/encoding.ts";
import { JsonFault, skipKey, unescape } from "./scanner.ts";

/** Where in an object a key is looked for: at its opening, or after another key. */
interface Place<Target> {
  /** The key that last came there. */
  next: Key<Target> | undefined;
}

/** A key that has been met. */
export interface Key<Target> extends Place<Target> {
  /** The bytes that it takes as it was written, in its quotes. */
  readonly length: number;
  /** Those bytes, four at a time. The last word is padded with zeros, which `lastMask` covers. */
  readonly words: Int32Array;
  readonly lastMask: number;
  readonly target: Target;
}

/** Beyond this many, keys are data rather than names, and are not remembered. */
const MAX_REMEMBERED_KEYS = 2 ** 16;

const RECENT_BITS = 10;

const NO_TEXT = new Uint8Array(0);

/** The keys of the objects at one place in a file's records. */
export class KeyTable<Target> {
  /** What comes before the first key of an object. */
  readonly opening: Place<Target> = { next: undefined };
  readonly #known: Map<string, Key<Target>> = new Map();
  /** By a hash of their bytes, for objects that leave keys out or change their order. */
  readonly #recent: Map<number, Key<Target>> = new Map();
  readonly #resolve: (name: string, at: number) => Target;
  /** The text that was last looked at. */
  #bytes: Uint8Array = NO_TEXT;
  #view: DataView = viewOf(NO_TEXT);

  /** `resolve` says what a name stands for when it is first met. */
  constructor(resolve: (name: string, at: number) => Target) {
    this.#resolve = resolve;
  }

  /** The key at `at`, which follows `previous`. */
  match(bytes: Uint8Array, at: number, previous: Place<Target>): Key<Target> {
    if (bytes !== this.#bytes) this.#view = viewOf(this.#bytes = bytes);
    const view = this.#view;
    const expected = previous.next;
    if (expected !== undefined && at + expected.length + 3 <= bytes.length && isAt(expected, view, at)) return expected;
    return this.#find(bytes, view, at, previous);
  }

  #find(bytes: Uint8Array, view: DataView, at: number, previous: Place<Target>): Key<Target> {
    const end = skipKey(bytes, at);
    let hash = 0;
    for (let i = at; i < end; i++) hash = Math.imul(hash ^ bytes[i], 0x9e3779b1);
    const slot = hash >>> (32 - RECENT_BITS);
    const recent = this.#recent.get(slot);
    if (recent?.length === end - at && end + 3 <= bytes.length && isAt(recent, view, at)) return previous.next = recent;
    const key = this.#bySpelling(bytes, at, end);
    if (this.#known.size >= MAX_REMEMBERED_KEYS) return key;
    this.#recent.set(slot, key);
    return previous.next = key;
  }

  #bySpelling(bytes: Uint8Array, at: number, end: number): Key<Target> {
    if (!isUtf8(bytes, at, end)) throw new JsonFault(at, NOT_UTF8.reason, NOT_UTF8);
    const spelling = decodeUtf8(bytes, at, end);
    const known = this.#known.get(spelling);
    if (known !== undefined) return known;
    const length = end - at;
    const name = new Uint8Array(length);
    const target = this.#resolve(decodeUtf8(name, 0, unescape(bytes, at + 1, end - 1, name, 0)), at);
    const words = new Int32Array(Math.ceil(length / 4));
    for (let i = 0; i < length; i++) words[i >> 2] |= bytes[at + i] << 8 * (i & 3);
    const key = { next: undefined, length, words, lastMask: -1 >>> 8 * (-length & 3) | 0, target };
    if (this.#known.size < MAX_REMEMBERED_KEYS) this.#known.set(spelling, key);
    return key;
  }
}

/** It may read three bytes past the key. */
function isAt({ words, lastMask }: Key<unknown>, view: DataView, at: number): boolean {
  const last = words.length - 1;
  for (let i = 0; i < last; i++) if (view.getInt32(at + 4 * i, true) !== words[i]) return false;
  return (view.getInt32(at + 4 * last, true) & lastMask) === words[last];
}
