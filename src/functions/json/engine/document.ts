// One JSON text at a time, checked and indexed on a tape.
import { decodeUtf8 } from "../../../vector/utf8.ts";
import { QuernError } from "../../../common/errors.ts";
import {
  JsonFault,
  MAX_DEPTH,
  QUOTE,
  skipKey,
  skipSpace,
  unescape,
  unexpected,
} from "../../../formats/json/scanner.ts";
import { SimdTape } from "../../../formats/json/simd_tape.ts";
import { ARRAY, END, ENTRY_WORDS, KEY, kindAt, nodeAfter, OBJECT, START, Tape } from "../../../formats/json/tape.ts";
import { copyBytes } from "../../../vector/bytes_builder.ts";
import type { BytesVector } from "../../../vector/vector.ts";

/** The node of the whole text. */
export const ROOT = ENTRY_WORDS;

/** The kernel reads a little past the text. */
const PADDING = 64;

const SHOWN_BYTES = 60;

/** Texts are copied together up to this size, which stays in the cache, and across gaps up to the next. */
const COPY_BYTES = 2 ** 15;
const MAX_GAP = 1024;

export class JsonDocument {
  bytes: Uint8Array = new Uint8Array(0);
  entries: Int32Array = new Int32Array(0);
  readonly #quick: SimdTape | undefined;
  readonly #plain: Tape;
  #tape: Tape;
  /** The vector of which `bytes` holds a range, and that range. */
  #copied: BytesVector | undefined;
  #copyStart: number = 0;
  #copyEnd: number = 0;
  /** From a position in that vector to the same in `bytes`. */
  #shift: number = 0;
  #key: Uint8Array = new Uint8Array(0);

  /** Only values within at most `levels` others get nodes. It must be released. */
  constructor(levels: number) {
    this.#quick = SimdTape.acquire(levels);
    this.#plain = this.#tape = new Tape(this.bytes, levels);
  }

  release(): void {
    this.#quick?.release();
  }

  /** Takes a row's text. If that is no JSON, it gives the fault. */
  tryLoad(texts: BytesVector, row: number): JsonFault | undefined {
    const from = texts.starts[row];
    const to = texts.ends[row];
    if (texts !== this.#copied || from < this.#copyStart || to > this.#copyEnd) this.#copyFrom(texts, row);
    const { bytes } = this;
    const tape = this.#tape;
    const start = from + this.#shift;
    const end = to + this.#shift;
    const following = bytes[end];
    bytes[end] = 0;
    tape.reset(bytes);
    try {
      const reached = skipSpace(bytes, tape.add(skipSpace(bytes, start)));
      this.entries = tape.entries;
      if (reached !== end) throw unexpected(bytes, reached, "the end");
      bytes[end] = following;
      return undefined;
    } catch (fault) {
      bytes[end] = following;
      if (fault instanceof JsonFault) return new JsonFault(fault.at - start, fault.message);
      throw fault;
    }
  }

  load(texts: BytesVector, row: number): void {
    const fault = this.tryLoad(texts, row);
    if (fault === undefined) return;
    const start = texts.starts[row];
    const length = texts.ends[row] - start;
    const shown = decodeUtf8(texts.data, start, start + Math.min(length, SHOWN_BYTES));
    const reason = fault.at >= length ? "Invalid JSON: it ends too early" : `${fault.message} at byte ${fault.at + 1}`;
    throw new QuernError("execution", `${reason}, in '${shown}${length > SHOWN_BYTES ? "…" : ""}'`, {
      hint: "json_valid tells which texts are JSON.",
    });
  }

  kind(node: number): number {
    return kindAt(this.entries, node);
  }

  /** The nodes of an array's items or of an object's members. Any other value has none. */
  items(node: number): number[] {
    const { entries } = this;
    const end = nodeAfter(entries, node);
    const items: number[] = [];
    for (let item = node + ENTRY_WORDS; item < end; item = nodeAfter(entries, item)) items.push(item);
    return items;
  }

  isContainer(node: number): boolean {
    return this.kind(node) === OBJECT || this.kind(node) === ARRAY;
  }

  /** The value as it is written. */
  source(node: number): string {
    return decodeUtf8(this.bytes, this.entries[node + START], this.entries[node + END]);
  }

  /** The key of a member. */
  key(node: number): string {
    const start = this.entries[node + KEY];
    const end = skipKey(this.bytes, start);
    if (this.#key.length < end - start) this.#key = new Uint8Array(2 * (end - start));
    return decodeUtf8(this.#key, 0, unescape(this.bytes, start + 1, end - 1, this.#key, 0));
  }

  /** How many `items` a node has. */
  itemCount(node: number): number {
    const { entries } = this;
    const end = nodeAfter(entries, node);
    let count = 0;
    for (let item = node + ENTRY_WORDS; item < end; item = nodeAfter(entries, item)) count++;
    return count;
  }

  /** Whether a member's key is written as just these bytes, none of which needs an escape. */
  hasPlainKey(node: number, key: Uint8Array): boolean {
    const { bytes } = this;
    const start = this.entries[node + KEY] + 1;
    for (let i = 0; i < key.length; i++) if (bytes[start + i] !== key[i]) return false;
    return bytes[start + key.length] === QUOTE;
  }

  /** Copies a row's text to where a tape can read it, with those of the next rows that lie right behind it. */
  #copyFrom(texts: BytesVector, row: number): void {
    const { data, starts, ends, length } = texts;
    const start = starts[row];
    let end = ends[row];
    while (++row < length && starts[row] >= end && starts[row] < end + MAX_GAP && ends[row] < start + COPY_BYTES) {
      end = ends[row];
    }
    const size = end - start + PADDING;
    const tape = this.#tape = this.#quick && size <= this.#quick.bytes.length ? this.#quick : this.#plain;
    this.bytes = size <= tape.bytes.length ? tape.bytes : new Uint8Array(2 * size);
    // V8 copies shared memory byte by byte unless both sides are aligned alike.
    this.#shift = (data.byteOffset + start) % 8 - start;
    copyBytes(data, start, end, this.bytes, start + this.#shift);
    [this.#copied, this.#copyStart, this.#copyEnd] = [texts, start, end];
  }
}

/** Lends a document to some work. By default all its values get nodes. */
export function withDocument<Result>(work: (document: JsonDocument) => Result, levels: number = MAX_DEPTH): Result {
  const document = new JsonDocument(levels);
  try {
    return work(document);
  } finally {
    document.release();
  }
}
