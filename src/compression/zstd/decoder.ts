// Zstandard (RFC 8878) decompression within a WebAssembly memory, so that a Parquet page needs no copy and no fresh
// memory. The memory must be a `fixedMemory` of 1 MiB or more, whose bytes from 16 KiB to 176 KiB are kept for this.
// Input and output may be overrun by 64 bytes. A frame's own checksum is not checked.
import type { IncrementalDecoder, StoredBytes } from "../incremental.ts";
import { BlockDecoder, type FrameState, MAX_BLOCK_BYTES, RUN } from "./block_decoder.ts";
import { fail, Input } from "./input.ts";

const FRAME_MAGIC = 0xfd2fb528;
/** The magic numbers of skippable frames, less their last four bits. */
const SKIPPABLE_MAGIC = 0x184d2a5;
const BLOCK_HEADER_BYTES = 3;

/** Fills `output` exactly. */
export function decodeZstd(input: Uint8Array, output: Uint8Array): void {
  const frames = new Frames(input.length, (offset, count) => input.subarray(offset, offset + count));
  const blocks = BlockDecoder.in(output.buffer);
  let filled = 0;
  while (!frames.isDone) filled = frames.step(blocks, output, filled);
  if (filled !== output.length) fail();
}

/** Decodes `storedSize` bytes a block at a time. Several such decoders may take turns in one memory. */
export class ZstdSteps implements IncrementalDecoder {
  readonly #frames: Frames;
  #staging: Uint8Array = new Uint8Array(0);
  #state: FrameState | undefined;

  constructor(source: StoredBytes, storedSize: number) {
    this.#frames = new Frames(storedSize, (offset, count) => {
      const bytes = this.#staging.subarray(0, count);
      source(offset, bytes);
      return bytes;
    });
  }

  get isDone(): boolean {
    return this.#frames.isDone;
  }

  get history(): number {
    return this.#frames.history;
  }

  step(output: Uint8Array, filled: number, staging: Uint8Array): number {
    const blocks = BlockDecoder.in(output.buffer);
    this.#staging = staging;
    if (this.#state) blocks.restore(this.#state);
    const end = this.#frames.step(blocks, output, filled);
    this.#state = blocks.save(this.#state);
    return end;
  }
}

/** Walks the headers of frames and of their blocks. */
class Frames {
  readonly #storedSize: number;
  readonly #read: (offset: number, count: number) => Uint8Array;
  #offset: number = 0;
  /** That of the next block; undefined between frames. */
  #blockHeader: number | undefined;
  #checksumBytes: number = 0;
  #windowBytes: number = 0;
  /** What the current frame has given so far. */
  #frameBytes: number = 0;

  constructor(storedSize: number, read: (offset: number, count: number) => Uint8Array) {
    this.#storedSize = storedSize;
    this.#read = read;
  }

  get isDone(): boolean {
    return this.#offset === this.#storedSize && this.#blockHeader === undefined;
  }

  get history(): number {
    return Math.min(this.#windowBytes, this.#frameBytes);
  }

  /** Takes a frame's header or one block, and returns where the output now ends. */
  step(blocks: BlockDecoder, output: Uint8Array, filled: number): number {
    const header = this.#blockHeader;
    if (header === undefined) {
      this.#enterFrame();
      blocks.startFrame();
      return filled;
    }
    const isLast = (header & 1) === 1;
    const type = (header >> 1) & 3;
    const size = header >> 3;
    if (size > MAX_BLOCK_BYTES) fail();
    const storedSize = type === RUN ? 1 : size;
    // What follows the block comes with it, which halves the reads.
    const input = this.#take(storedSize + (isLast ? this.#checksumBytes : BLOCK_HEADER_BYTES));
    const room = output.subarray(filled, filled + MAX_BLOCK_BYTES);
    const count = blocks.decode(
      type,
      size,
      new Input(input.take(storedSize)),
      room,
      Math.min(filled, this.#frameBytes),
    );
    this.#blockHeader = isLast ? undefined : input.number(BLOCK_HEADER_BYTES);
    this.#frameBytes += count;
    return filled + count;
  }

  #enterFrame(): void {
    const magic = this.#take(4).number(4);
    if (magic >>> 4 === SKIPPABLE_MAGIC) {
      const size = this.#take(4).number(4);
      if ((this.#offset += size) > this.#storedSize) fail();
      return;
    }
    if (magic !== FRAME_MAGIC) fail();
    const flags = this.#take(1).number(1);
    const singleSegment = (flags >> 5) & 1;
    const dictionaryBytes = [0, 1, 2, 4][flags & 3];
    const contentSizeBytes = [singleSegment, 2, 4, 8][flags >> 6];
    const input = this.#take(1 - singleSegment + dictionaryBytes + contentSizeBytes + BLOCK_HEADER_BYTES);
    this.#windowBytes = singleSegment ? Infinity : windowSize(input.number(1));
    if (input.number(dictionaryBytes) !== 0 || (flags & 8) !== 0) fail();
    input.take(contentSizeBytes);
    this.#blockHeader = input.number(BLOCK_HEADER_BYTES);
    this.#checksumBytes = flags & 4;
    this.#frameBytes = 0;
  }

  #take(count: number): Input {
    const offset = this.#offset;
    if ((this.#offset += count) > this.#storedSize) fail();
    return new Input(this.#read(offset, count));
  }
}

/** A descriptor is an exponent, and three bits of eighths. */
function windowSize(descriptor: number): number {
  return 2 ** (7 + (descriptor >> 3)) * (8 + (descriptor & 7));
}
