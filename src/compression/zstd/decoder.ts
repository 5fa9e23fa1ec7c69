// Zstandard (RFC 8878) decompression within one WebAssembly memory, so that a Parquet page needs no copy and no fresh
// memory. Headers and tables are read here, and the loops over literals and sequences are in zstd.wat.
import { instantiate } from "../../runtime/wasm.ts";
import { buildStates, type Distribution, readDistribution, readHuffmanTable, STATES } from "./entropy_tables.ts";
import { fail, Input, streamBits } from "./input.ts";
import { LITERAL_LENGTHS, MATCH_LENGTHS, OFFSETS, type SequenceCoding } from "./sequence_codes.ts";
import { WASM } from "./zstd_wasm.ts";

interface Exports {
  start_frame(output: number): void;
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
    to: number,
    end: number,
  ): number;
}

// Addresses that zstd.wat shares.
const HUFFMAN_TABLE = 16384;
const SEQUENCE_TABLES = 20480;
const SEQUENCE_TABLE_BYTES = 4096;
const LITERALS = 33792;

const MAX_BLOCK_BYTES = 2 ** 17;
const FRAME_MAGIC = 0xfd2fb528;
/** The magic numbers of skippable frames, less their last four bits. */
const SKIPPABLE_MAGIC = 0x184d2a5;

/** In the order that a block describes them. */
const CODINGS = [LITERAL_LENGTHS, OFFSETS, MATCH_LENGTHS];

const [RAW, RUN, COMPRESSED] = [0, 1, 2];

/**
 * A decoder for views of `memory`, which must be 1 MiB or more. It keeps the bytes from 16 KiB to 176 KiB for itself,
 * and may overrun the input and the output by 64 bytes. A frame's own checksum is not checked.
 */
export function zstdDecoderIn(
  memory: WebAssembly.Memory,
): ((input: Uint8Array, output: Uint8Array) => void) | undefined {
  const exports = instantiate<Exports>(WASM, memory);
  const decoder = exports && new Decoder(exports, memory.buffer);
  return decoder && ((input, output) => decoder.decode(new Input(input), output));
}

class Decoder {
  readonly #exports: Exports;
  readonly #memory: Uint8Array;
  readonly #huffmanTable: Uint16Array;
  readonly #sequenceTables: readonly Int32Array[];
  /** Where the next byte goes, and where the output ends. */
  #to: number = 0;
  #end: number = 0;
  /** A block may reuse the tables of an earlier one in its frame. A log of -1 is no table. */
  #hasHuffmanTable: boolean = false;
  readonly #logs: number[] = [-1, -1, -1];

  constructor(exports: Exports, buffer: ArrayBufferLike) {
    this.#exports = exports;
    this.#memory = new Uint8Array(buffer);
    this.#huffmanTable = new Uint16Array(buffer, HUFFMAN_TABLE, 2048);
    this.#sequenceTables = CODINGS.map((_, i) =>
      new Int32Array(buffer, SEQUENCE_TABLES + i * SEQUENCE_TABLE_BYTES, 1024)
    );
  }

  decode(input: Input, output: Uint8Array): void {
    this.#to = output.byteOffset;
    this.#end = output.byteOffset + output.length;
    while (!input.isEmpty) {
      const magic = input.number(4);
      if (magic === FRAME_MAGIC) this.#frame(input);
      else if (magic >>> 4 === SKIPPABLE_MAGIC) input.take(input.number(4));
      else fail();
    }
    if (this.#to !== this.#end) fail();
  }

  #frame(input: Input): void {
    const flags = input.number(1);
    const singleSegment = (flags >> 5) & 1;
    // The window's size and the content's are of no account when the whole output is at hand.
    input.take(1 - singleSegment);
    const dictionary = input.number([0, 1, 2, 4][flags & 3]);
    input.take([singleSegment, 2, 4, 8][flags >> 6]);
    if (dictionary !== 0 || (flags & 8) !== 0) fail();

    this.#exports.start_frame(this.#to);
    this.#hasHuffmanTable = false;
    this.#logs.fill(-1);
    for (let header = 0; (header & 1) === 0;) {
      header = input.number(3);
      const type = (header >> 1) & 3;
      const size = header >> 3;
      if (size > MAX_BLOCK_BYTES) fail();
      if (type === COMPRESSED) this.#compressedBlock(new Input(input.take(size)));
      else if (type > COMPRESSED || this.#to + size > this.#end) fail();
      else this.#to = this.#uncompressed(type, input, size, this.#to);
    }
    input.take(flags & 4);
  }

  /** Writes raw bytes or a run, and returns where they end. */
  #uncompressed(type: number, input: Input, size: number, to: number): number {
    if (type === RAW) this.#memory.set(input.take(size), to);
    else this.#memory.fill(input.number(1), to, to + size);
    return to + size;
  }

  #compressedBlock(input: Input): void {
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
    this.#to = this.#exports.run_sequences(stream.byteOffset, bits, count, logs, literalCount, this.#to, this.#end);
    if (this.#to === 0) fail();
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
    const values = [coding.firstValue];
    extraBits.forEach((extra, code) => values.push((values[code] + (1 << extra)) | 0));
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
