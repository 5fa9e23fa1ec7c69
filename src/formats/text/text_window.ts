// A buffer that slides over a file's text, so that memory follows the longest record and not the file.
import { type ErrorDetails, QuernError } from "../../common/errors.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import type { ScanCounters } from "../format.ts";
import { Pool } from "../pool.ts";
import { isSeekable, openText, type Storage, type TextStream } from "./storage.ts";

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;

/** The text that a window holds at a time: about a batch of rows, and little enough to stay in the cache. */
export const WINDOW_BYTES = 2 ** 20;

/** The bytes past the text in a window's buffer, where a reader may put a last line end or padding. */
export const SLACK_BYTES = 128;

/** Files up to this size get a buffer of their own size. Larger ones draw on a pool. */
const SMALL_FILE_BYTES = 2 ** 17;

/** A range of a file's text that begins where a record does. */
export interface TextRange {
  readonly file: ReadableFile;
  readonly storage: Storage;
  readonly start: number;
  /** `Infinity` for the end of the file. */
  readonly end: number;
  readonly maxRecordBytes: number;
  readonly counters?: ScanCounters;
}

const buffers = new Pool<Uint8Array>();

export function isSmall({ file, storage }: TextRange): boolean {
  return file.size <= SMALL_FILE_BYTES && isSeekable(storage);
}

export class TextWindow {
  bytes: Uint8Array;
  /** How much of `bytes` is text. */
  size: number = 0;
  /** The offset of `bytes[0]` in the file's text. */
  offset: number;
  /** Whether the range's last byte is in the window. */
  atEnd: boolean = false;
  readonly #range: TextRange;
  readonly #stream: TextStream;
  readonly #pooled: Uint8Array | undefined;
  /** A pipe cannot be read again, so its lines are counted as they go. */
  #linesDropped: number = 0;
  #lastDropped: number = 0;

  constructor(range: TextRange, buffer?: Uint8Array) {
    if (!buffer && !isSmall(range)) this.#pooled = buffers.take() ?? new Uint8Array(WINDOW_BYTES + SLACK_BYTES);
    this.bytes = buffer ?? this.#pooled ?? new Uint8Array(range.file.size + 1 + SLACK_BYTES);
    this.offset = range.start;
    this.#range = range;
    this.#stream = openText(range.file, range.storage, range.start, range.end, range.counters);
  }

  /** Drops the first `consumed` bytes and reads on. A full window of which nothing was consumed grows. */
  async advance(consumed: number): Promise<void> {
    const { chunks } = this.#range.file;
    if (chunks && consumed > 0) {
      this.#linesDropped += countLineEnds(this.bytes.subarray(0, consumed), this.#lastDropped);
      this.#lastDropped = this.bytes[consumed - 1];
    }
    this.bytes.copyWithin(0, consumed, this.size);
    this.size -= consumed;
    this.offset += consumed;
    this.checkRecordSize(0, this.size);
    if (this.size === this.bytes.length - SLACK_BYTES) {
      const grown = new Uint8Array(2 * this.size + SLACK_BYTES);
      grown.set(this.bytes);
      this.bytes = grown;
    }
    // Text with no records in it, such as blank lines, gives nothing else a chance to let timers run.
    await yieldToEventLoop(this.#range.file.signal);
    const room = this.bytes.subarray(this.size, -SLACK_BYTES);
    const count = await this.#stream.read(room);
    this.size += count;
    this.atEnd = chunks ? count === 0 : count < room.length;
  }

  /** Where the text ends, once the range's last line has been given a line end if it has none. */
  endWithLineEnd(lineEnd: number): number {
    if (!this.atEnd || this.bytes[this.size - 1] === lineEnd) return this.size;
    this.bytes[this.size] = lineEnd;
    return this.size + 1;
  }

  /** Refuses a record, or the beginning of one, that is over the limit. */
  checkRecordSize(start: number, end: number): void {
    const { maxRecordBytes } = this.#range;
    if (end - start <= maxRecordBytes) return;
    throw this.error(start, `A record is longer than the limit of ${maxRecordBytes} bytes`, {
      option: "max_record_bytes",
      hint: 'Look for a quote that is never closed, or raise the option "max_record_bytes".',
    });
  }

  /** A `data` error at a position in the window. Far into a file, its line is left for `locate` to count. */
  error(at: number, reason: string, details: ErrorDetails = {}): QuernError {
    const { file, storage } = this.#range;
    const place = this.offset === 0 || file.chunks
      ? { line: 1 + this.#linesDropped + countLineEnds(this.bytes.subarray(0, at), this.#lastDropped) }
      : { locate: locator(file, storage, this.offset + at) };
    return new QuernError("data", reason, { ...details, file: file.path, ...place });
  }

  async close(): Promise<void> {
    await this.#stream.close();
    if (this.#pooled) buffers.give(this.#pooled);
  }
}

function locator(file: ReadableFile, storage: Storage, offset: number): () => Promise<ErrorDetails> {
  return async () => {
    const stream = openText(file, storage, 0, offset);
    const buffer = new Uint8Array(WINDOW_BYTES);
    let line = 1;
    try {
      for (let previous = 0, count; (count = await stream.read(buffer)) > 0; previous = buffer[count - 1]) {
        line += countLineEnds(buffer.subarray(0, count), previous);
        await yieldToEventLoop(file.signal);
      }
    } finally {
      await stream.close();
    }
    return { line };
  };
}

/** Tells the lines of positions that come in order. It must be shown the end of all text that a window drops. */
export class LineCounter {
  #offset: number;
  #line: number;
  #last: number = 0;

  constructor(offset: number, line: number) {
    this.#offset = offset;
    this.#line = line;
  }

  lineAt({ bytes, offset }: TextWindow, at: number): number {
    const from = Math.max(0, this.#offset - offset);
    this.#line += countLineEnds(bytes.subarray(from, at), from > 0 ? bytes[from - 1] : this.#last);
    this.#offset = offset + at;
    this.#last = bytes[at - 1];
    return this.#line;
  }
}

/** LF, CRLF and a lone CR each end one line. */
export function countLineEnds(bytes: Uint8Array, previous: number): number {
  let count = 0;
  for (let at = 0; at < bytes.length; previous = bytes[at++]) {
    if (bytes[at] === CARRIAGE_RETURN || (bytes[at] === LINE_FEED && previous !== CARRIAGE_RETURN)) count++;
  }
  return count;
}

export function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN;
}
