// One JSON text at a time, checked and indexed on a tape.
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

const DECODER = new TextDecoder("utf-8", { ignoreBOM: true });

export class JsonDocument {
  bytes: Uint8Array = new Uint8Array(0);
  entries: Int32Array = new Int32Array(0);
  readonly #quick: SimdTape | undefined;
  readonly #plain: Tape;

  /** Only values within at most `levels` others get nodes. It must be released. */
  constructor(levels: number) {
    this.#quick = SimdTape.acquire(levels);
    this.#plain = new Tape(this.bytes, levels);
  }

  release(): void {
    this.#quick?.release();
  }

  /** Takes a row's text. If that is no JSON, it gives the fault. */
  tryLoad({ data, starts, ends }: BytesVector, row: number): JsonFault | undefined {
    const length = ends[row] - starts[row];
    const tape = this.#tapeFor(length + PADDING);
    const bytes = this.bytes = tape.bytes;
    bytes[copyBytes(data, starts[row], ends[row], bytes, 0)] = 0;
    try {
      const end = skipSpace(bytes, tape.add(skipSpace(bytes, 0)));
      this.entries = tape.entries;
      return end === length ? undefined : unexpected(bytes, end, "the end");
    } catch (fault) {
      if (fault instanceof JsonFault) return fault;
      throw fault;
    }
  }

  load(texts: BytesVector, row: number): void {
    const fault = this.tryLoad(texts, row);
    if (fault === undefined) return;
    const length = texts.ends[row] - texts.starts[row];
    const shown = DECODER.decode(this.bytes.subarray(0, Math.min(length, SHOWN_BYTES)));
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
    return DECODER.decode(this.bytes.subarray(this.entries[node + START], this.entries[node + END]));
  }

  /** The key of a member. */
  key(node: number): string {
    const start = this.entries[node + KEY];
    const end = skipKey(this.bytes, start);
    const key = new Uint8Array(end - start);
    return DECODER.decode(key.subarray(0, unescape(this.bytes, start + 1, end - 1, key, 0)));
  }

  /** Whether a member's key is written as just these bytes, none of which needs an escape. */
  hasPlainKey(node: number, key: Uint8Array): boolean {
    const { bytes } = this;
    const start = this.entries[node + KEY] + 1;
    for (let i = 0; i < key.length; i++) if (bytes[start + i] !== key[i]) return false;
    return bytes[start + key.length] === QUOTE;
  }

  #tapeFor(size: number): Tape {
    const tape = this.#quick && size <= this.#quick.bytes.length ? this.#quick : this.#plain;
    tape.reset(size <= tape.bytes.length ? tape.bytes : new Uint8Array(2 * size));
    return tape;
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
