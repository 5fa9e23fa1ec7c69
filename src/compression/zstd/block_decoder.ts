// One block of a Zstandard frame. Headers and tables are read here, and the loops over literals and sequences are in
// zstd.wat.
import { QuernError } from "../../common/errors.ts";
import { instantiate, memoryOf } from "../../runtime/wasm.ts";
import { buildStates, type Distribution, readDistribution, readHuffmanTable, STATES } from "./entropy_tables.ts";
import { fail, Input, streamBits } from "./input.ts";
import { LITERAL_LENGTHS, MATCH_LENGTHS, OFFSETS, type SequenceCoding } from "./sequence_codes.ts";
import { WASM } from "./zstd_wasm.ts";

interface Exports {
  decode_stream(from: number, bits: number, output: number, outputEnd: number): number;
  decode_four(
    from: number,
    bits1: number,
    bits2: number,
    bits3: number,
    bits4: number,
    size: number,
    last: number,
  ): number;
  streams_left(stream: number): number;
  run_sequences(
    from: number,
    bits: number,
    count: number,
    logs: number,
    literals: number,
    historyStart: number,
    to: number,
    end: number,
  ): number;
}

// Addresses that zstd.wat shares.
const HUFFMAN_TABLE = 16384;
const SEQUENCE_TABLES = 20480;
const SEQUENCE_TABLE_BYTES = 4096;
const RECENT_OFFSETS = 32768;
const STATE_END = 32784;
const LITERALS = 33792;

export const MAX_BLOCK_BYTES = 2 ** 17;

/** In the order that a block describes them. */
const CODINGS = [LITERAL_LENGTHS, OFFSETS, MATCH_LENGTHS];

/** For each of those, the least value of each code. */
const BASE_VALUES: readonly Int32Array[] = CODINGS.map(({ firstValue, extraBits }) => {
  const values = new Int32Array(extraBits.length).fill(firstValue);
  for (let code = 1; code < values.length; code++) values[code] = values[code - 1] + (1 << extraBits[code - 1]);
  return values;
});

/** The types of blocks, and of their literals. */
const RAW = 0;
export const RUN = 1;
const COMPRESSED = 2;

/** What a block may take over from the earlier ones of its frame. */
export interface FrameState {
  readonly tables: Uint8Array;
  readonly hasHuffmanTable: boolean;
  readonly logs: readonly number[];
}

const decoders = new WeakMap<ArrayBufferLike, BlockDecoder>();

export class BlockDecoder {
  readonly #exports: Exports;
  readonly #memory: Uint8Array;
  readonly #huffmanTable: Uint16Array;
  readonly #sequenceTables: readonly Int32Array[];
  readonly #recentOffsets: Int32Array;
  #hasHuffmanTable: boolean = false;
  /** The size of each sequence table. A log of -1 is no table. */
  #logs: number[] = [-1, -1, -1];

  private constructor(buffer: ArrayBufferLike) {
    const memory = memoryOf(buffer);
    const exports = memory && instantiate<Exports>(WASM, memory);
    if (exports === undefined) throw new QuernError("resources", "There is no WebAssembly memory left for zstd");
    this.#exports = exports;
    this.#memory = new Uint8Array(buffer);
    this.#huffmanTable = new Uint16Array(buffer, HUFFMAN_TABLE, 2048);
    this.#sequenceTables = CODINGS.map((_, i) =>
      new Int32Array(buffer, SEQUENCE_TABLES + i * SEQUENCE_TABLE_BYTES, 1024)
    );
    this.#recentOffsets = new Int32Array(buffer, RECENT_OFFSETS, 3);
  }

  /** The one decoder of a memory. */
  static in(buffer: ArrayBufferLike): BlockDecoder {
    if (!decoders.has(buffer)) decoders.set(buffer, new BlockDecoder(buffer));
    return decoders.get(buffer)!;
  }

  startFrame(): void {
    this.#recentOffsets.set([1, 4, 8]);
    this.#hasHuffmanTable = false;
    this.#logs.fill(-1);
  }

  /** It reuses the memory of an `earlier` state. */
  save(earlier: FrameState | undefined): FrameState {
    const tables = earlier?.tables ?? new Uint8Array(STATE_END - HUFFMAN_TABLE);
    tables.set(this.#memory.subarray(HUFFMAN_TABLE, STATE_END));
    return { tables, hasHuffmanTable: this.#hasHuffmanTable, logs: [...this.#logs] };
  }

  restore({ tables, hasHuffmanTable, logs }: FrameState): void {
    this.#memory.set(tables, HUFFMAN_TABLE);
    this.#hasHuffmanTable = hasHuffmanTable;
    this.#logs = [...logs];
  }

  /** Decodes a block into `room`, before which lie `history` bytes of its frame. Returns how many bytes it gives. */
  decode(type: number, size: number, input: Input, room: Uint8Array, history: number): number {
    const start = room.byteOffset;
    if (type === COMPRESSED) return this.#compressedBlock(input, start - history, start, start + room.length) - start;
    if (type > COMPRESSED || size > room.length) fail();
    return this.#uncompressed(type, input, size, start) - start;
  }

  /** Writes raw bytes or a run, and returns where they end. */
  #uncompressed(type: number, input: Input, size: number, to: number): number {
    if (type === RAW) this.#memory.set(input.take(size), to);
    else this.#memory.fill(input.number(1), to, to + size);
    return to + size;
  }

  #compressedBlock(input: Input, historyStart: number, to: number, end: number): number {
    const literalCount = this.#literals(input);
    let count = input.number(1);
    if (count === 255) count = input.number(2) + 0x7f00;
    else if (count >= 128) count = ((count - 128) << 8) + input.number(1);
    if (count > 0) {
      const modes = input.number(1);
      CODINGS.forEach((coding, i) => this.#sequenceTable(input, i, coding, (modes >> (6 - 2 * i)) & 3));
    }
    const stream = input.rest;
    const bits = count > 0 ? streamBits(stream) : 0;
    const logs = this.#logs[0] | (this.#logs[1] << 8) | (this.#logs[2] << 16);
    return this.#exports.run_sequences(stream.byteOffset, bits, count, logs, literalCount, historyStart, to, end) ||
      fail();
  }

  /** Decodes a block's literals to their place, and returns how many there are. */
  #literals(input: Input): number {
    const first = input.number(1);
    const type = first & 3;
    const format = (first >> 2) & 3;
    if (type === RAW || type === RUN) {
      const size = format % 2 === 0 ? first >> 3 : (first >> 4) + (input.number(format === 1 ? 1 : 2) << 4);
      if (size > MAX_BLOCK_BYTES) fail();
      return this.#uncompressed(type, input, size, LITERALS) - LITERALS;
    }
    const sizes = (first >> 4) + 16 * input.number(Math.max(2, format + 1));
    const sizeLimit = 2 ** [10, 10, 14, 18][format];
    const size = sizes % sizeLimit;
    const body = new Input(input.take(Math.floor(sizes / sizeLimit)));
    if (size > MAX_BLOCK_BYTES || (type !== COMPRESSED && !this.#hasHuffmanTable)) fail();
    if (type === COMPRESSED) readHuffmanTable(body, this.#huffmanTable);
    this.#hasHuffmanTable = true;
    if (format === 0) this.#finishStream(body.rest, streamBits(body.rest), LITERALS, LITERALS + size);
    else this.#fourStreams(body, size);
    return size;
  }

  #fourStreams(body: Input, size: number): void {
    const lengths = [body.number(2), body.number(2), body.number(2)];
    const streams = [...lengths.map((length) => body.take(length)), body.rest];
    const quarter = (size + 3) >> 2;
    if (3 * quarter > size) fail();
    // The four are decoded side by side as far as the shortest goes, with their bits counted from one origin.
    const origin = streams[0].byteOffset;
    const starts = streams.map((stream) => 8 * (stream.byteOffset - origin));
    const [a, b, c, d] = streams.map((stream, i) => starts[i] + streamBits(stream));
    const done = this.#exports.decode_four(origin, a, b, c, d, quarter, size - 3 * quarter);
    streams.forEach((stream, i) => {
      const to = LITERALS + i * quarter;
      this.#finishStream(
        stream,
        this.#exports.streams_left(i) - starts[i],
        to + done,
        Math.min(to + quarter, LITERALS + size),
      );
    });
  }

  #finishStream(stream: Uint8Array, bits: number, to: number, end: number): void {
    if (this.#exports.decode_stream(stream.byteOffset, bits, to, end) !== 0) fail();
  }

  /** A state is two words: its code's base value; then the extra bits, the state's bits and the next state's base. */
  #sequenceTable(input: Input, index: number, coding: SequenceCoding, mode: number): void {
    const distribution = distributionFor(input, coding, mode);
    if (distribution === undefined) return this.#logs[index] < 0 ? fail() : undefined;
    buildStates(distribution);
    const { symbols, bits, bases } = STATES;
    const { extraBits } = coding;
    const values = BASE_VALUES[index];
    const table = this.#sequenceTables[index];
    for (let state = 0; state < 1 << distribution.log; state++) {
      table[2 * state] = values[symbols[state]];
      table[2 * state + 1] = extraBits[symbols[state]] | (bits[state] << 8) | (bases[state] << 16);
    }
    this.#logs[index] = distribution.log;
  }
}

/** The modes are: predefined, a single code, described here, and the same as last time (undefined). */
function distributionFor(input: Input, coding: SequenceCoding, mode: number): Distribution | undefined {
  if (mode === 0) return { counts: coding.defaultCounts, log: coding.defaultLog };
  if (mode === 2) return readDistribution(input, coding.maxLog, coding.extraBits.length);
  if (mode === 3) return undefined;
  const code = input.number(1);
  if (code >= coding.extraBits.length) fail();
  return { counts: Array.from({ length: code + 1 }, (_, i) => Number(i === code)), log: 0 };
}
