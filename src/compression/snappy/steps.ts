import { type IncrementalDecoder, MAX_STEP_BYTES, type StoredBytes } from "../incremental.ts";
import { littleEndian } from "../codec.ts";
import { decodeSnappy, elementDecoderIn, fail, skipLength } from "./mod.ts";

/** Nearly every encoder copies from no further back than this. */
const HISTORY_BYTES = 2 ** 16;

/** The input is read in the first size, and given to a step in the second. */
const READ_BYTES = 2 ** 17;
const STEP_INPUT_BYTES = 2 ** 15;

/** A step begins no element this near the end of its input, so that only a long literal can be cut. */
const INPUT_MARGIN = 128;

/** Decodes one block, of `storedSize` bytes that give `size`, a part at a time, within a WebAssembly memory. */
export class SnappySteps implements IncrementalDecoder {
  readonly history: number = HISTORY_BYTES;
  readonly #source: StoredBytes;
  readonly #storedSize: number;
  readonly #size: number;
  readonly #buffer: Uint8Array = new Uint8Array(READ_BYTES);
  /** What has been read and not yet used, and where it ends in the block. */
  #input: Uint8Array = new Uint8Array(0);
  #inputEnd: number = 0;
  #produced: number = 0;
  /** What is left of a literal that is too long for one step. */
  #literalBytes: number = 0;
  /** All the output, if the block has proved to copy from further back than is kept. */
  #whole: Uint8Array | undefined;

  constructor(source: StoredBytes, storedSize: number, size: number) {
    this.#source = source;
    this.#storedSize = storedSize;
    this.#size = size;
    this.#refill();
    this.#consume(skipLength(this.#input, size));
  }

  get isDone(): boolean {
    return this.#whole
      ? this.#produced === this.#size
      : this.#inputEnd === this.#storedSize && this.#input.length === 0;
  }

  step(output: Uint8Array, filled: number, staging: Uint8Array): number {
    const room = output.subarray(filled, filled + MAX_STEP_BYTES);
    if (room.length === 0) fail();
    this.#refill();
    let count: number;
    if (this.#whole) count = copySome(this.#whole.subarray(this.#produced), room);
    else if (this.#literalBytes > 0) count = this.#continueLiteral(room);
    else count = this.#decodeElements(room, Math.min(filled, this.#produced), staging);
    this.#produced += count;
    return filled + count;
  }

  #decodeElements(room: Uint8Array, history: number, staging: Uint8Array): number {
    const input = staging.subarray(0, copySome(this.#input, staging.subarray(0, STEP_INPUT_BYTES)));
    const isLast = input.length < STEP_INPUT_BYTES;
    // The decoder looks at its limits once in 2 KB of input, which gives less than half a step.
    const limits = {
      input: input.length - (isLast ? 0 : INPUT_MARGIN),
      output: Math.min(room.length, MAX_STEP_BYTES / 2),
    };
    const progress = elementDecoderIn(room.buffer)?.(input, room, history, limits);
    if (progress === undefined) {
      this.#decodeWhole();
      return 0;
    }
    if (progress.input > input.length || progress.output > room.length) fail();
    if (progress.input === 0) this.#beginLiteral();
    this.#consume(progress.input);
    return progress.output;
  }

  /** Its tag says in how many bytes its length, less one, follows. */
  #beginLiteral(): void {
    const width = (this.#input[0] >> 2) - 59;
    if (width >= this.#input.length) fail();
    this.#literalBytes = littleEndian(this.#input, 1, width) + 1;
    this.#consume(1 + width);
    if (this.#literalBytes > this.#storedSize - this.#inputEnd + this.#input.length) fail();
  }

  #continueLiteral(room: Uint8Array): number {
    const count = copySome(this.#input.subarray(0, this.#literalBytes), room);
    this.#literalBytes -= count;
    this.#consume(count);
    return count;
  }

  /** This also tells damage from a distant copy. */
  #decodeWhole(): void {
    const input = new Uint8Array(this.#storedSize);
    this.#source(0, input);
    decodeSnappy(input, this.#whole = new Uint8Array(this.#size));
  }

  #refill(): void {
    const kept = this.#input.length;
    const count = Math.min(READ_BYTES - kept, this.#storedSize - this.#inputEnd);
    if (kept >= STEP_INPUT_BYTES || count === 0) return;
    this.#buffer.set(this.#input);
    this.#input = this.#buffer.subarray(0, kept + count);
    this.#source(this.#inputEnd, this.#input.subarray(kept));
    this.#inputEnd += count;
  }

  #consume(count: number): void {
    this.#input = this.#input.subarray(count);
  }
}

/** Copies as much as fits, and returns how much that is. */
function copySome(from: Uint8Array, to: Uint8Array): number {
  to.set(from.subarray(0, to.length));
  return Math.min(from.length, to.length);
}
