// A small Zstandard encoder for runtimes without one: greedy matches, raw literals and the predefined sequence tables.
// A higher level searches longer for matches, but all compress less than the reference encoder does.
import type { Pausing } from "../../common/pausing.ts";
import { type BlockEncoder, joinBytes, littleEndianBytes } from "../codec.ts";
import { findMatches, type Matches } from "../match_finder.ts";
import { LITERAL_LENGTHS, MATCH_LENGTHS, OFFSETS, type SequenceCoding } from "./sequence_codes.ts";

/** The magic number, no flags, and a window of two blocks. */
const FRAME_HEADER = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 8 << 3);
const RAW_BLOCK = 0;
const COMPRESSED_BLOCK = 2;
/** After some literals, this offset value means the distance of the match before. */
const LAST_OFFSET = 1;

/** Writes one frame. */
export class ZstdEncoder implements BlockEncoder {
  readonly blockSize: number = 2 ** 17;
  readonly #literalLengths: SequenceCode = new SequenceCode(LITERAL_LENGTHS);
  readonly #matchLengths: SequenceCode = new SequenceCode(MATCH_LENGTHS);
  readonly #offsets: SequenceCode = new SequenceCode(OFFSETS);
  readonly #attempts: number;
  /** The block before, in which all levels but the first look for matches too. */
  #history: Uint8Array = new Uint8Array(0);
  #header: Uint8Array = FRAME_HEADER;

  constructor(level: number) {
    this.#attempts = Math.ceil(level ** 1.4);
  }

  *encode(block: Uint8Array, isLast: boolean): Pausing<Uint8Array> {
    const matches = findMatches(joinBytes([this.#history, block]), 2 ** 16, this.#attempts, this.#history.length);
    if (this.#attempts > 1) this.#history = block;
    yield;
    const packed = matches.starts.length > 0 ? joinBytes([literals(block, matches), this.#sequences(matches)]) : block;
    const [type, body] = packed.length < block.length ? [COMPRESSED_BLOCK, packed] : [RAW_BLOCK, block];
    const output = joinBytes([this.#header, littleEndianBytes((body.length << 3) | (type << 1) | +isLast, 3), body]);
    this.#header = new Uint8Array(0);
    return output;
  }

  /** The decoder reads the bits backwards, so the last sequence is written first. */
  #sequences({ starts, lengths, distances }: Matches): Uint8Array {
    const count = starts.length;
    const bits = new BitWriter(10 * count + 8);
    if (count < 0x80) bits.write(count, 8);
    else if (count < 0x7f00) bits.write((0x80 + (count >> 8)) | ((count & 0xff) << 8), 16);
    else bits.write(0xff | ((count - 0x7f00) << 8), 24);
    bits.write(0, 8); // Each of the three tables is the predefined one.
    const [literalLengths, matchLengths, offsets] = [this.#literalLengths, this.#matchLengths, this.#offsets];
    for (let i = count - 1; i >= 0; i--) {
      const isLast = i === count - 1;
      const literalCount = starts[i] - (i === 0 ? 0 : starts[i - 1] + lengths[i - 1]);
      const isRepeat = i > 0 && literalCount > 0 && distances[i] === distances[i - 1];
      offsets.select(isRepeat ? LAST_OFFSET : distances[i] + 3, isLast, bits);
      matchLengths.select(lengths[i], isLast, bits);
      literalLengths.select(literalCount, isLast, bits);
      literalLengths.writeExtraBits(bits);
      matchLengths.writeExtraBits(bits);
      offsets.writeExtraBits(bits);
    }
    for (const code of [matchLengths, offsets, literalLengths]) code.writeState(bits);
    return bits.finish();
  }
}

/** The bytes that no match covers, as a raw literals section. */
function literals(block: Uint8Array, { starts, lengths }: Matches): Uint8Array {
  const section = new Uint8Array(3 + block.length);
  let size = 3;
  for (let i = 0, from = 0; i <= starts.length; i++) {
    const end = i < starts.length ? starts[i] : block.length;
    while (from < end) section[size++] = block[from++];
    if (i < starts.length) from += lengths[i];
  }
  section.set(littleEndianBytes(((size - 3) << 4) | 0b1100, 3));
  return section.subarray(0, size);
}

/** One of a sequence's three numbers: a code through a finite state entropy table, and extra bits. */
class SequenceCode {
  readonly #tableBits: number;
  readonly #extraBits: readonly number[];
  readonly #baselines: number[];
  /** For each code, the states that decode to it, in ascending order. */
  readonly #states: number[][];
  #state: number = 0;
  #code: number = 0;
  #value: number = 0;

  constructor({ defaultLog: tableBits, defaultCounts: counts, extraBits, firstValue }: SequenceCoding) {
    this.#tableBits = tableBits;
    this.#extraBits = extraBits;
    this.#baselines = [firstValue];
    extraBits.forEach((bits, code) => this.#baselines.push(this.#baselines[code] + 2 ** bits));
    const size = 1 << tableBits;
    let highest = size - 1;
    this.#states = counts.map((count) => count < 0 ? [highest--] : []);
    let state = 0;
    counts.forEach((count, code) => {
      for (let i = 0; i < count; i++) {
        this.#states[code].push(state);
        do state = (state + (size >> 1) + (size >> 3) + 3) & (size - 1); while (state > highest);
      }
      this.#states[code].sort((a, b) => a - b);
    });
  }

  /** Moves to a state that decodes `value`, and writes the bits that lead from it to the state before. */
  select(value: number, isLast: boolean, bits: BitWriter): void {
    let code = 0;
    while (this.#baselines[code + 1] <= value) code++;
    const states = this.#states[code];
    this.#code = code;
    this.#value = value;
    if (isLast) {
      this.#state = states[0];
      return;
    }
    const next = this.#state + (1 << this.#tableBits);
    let count = 0;
    while (next >> count >= 2 * states.length) count++;
    bits.write(next & ((1 << count) - 1), count);
    this.#state = states[(next >> count) - states.length];
  }

  writeExtraBits(bits: BitWriter): void {
    bits.write(this.#value - this.#baselines[this.#code], this.#extraBits[this.#code]);
  }

  writeState(bits: BitWriter): void {
    bits.write(this.#state, this.#tableBits);
  }
}

/** Packs up to 24 bits at a time, lowest first. */
class BitWriter {
  readonly #bytes: Uint8Array;
  #size: number = 0;
  #pending: number = 0;
  #pendingCount: number = 0;

  constructor(capacity: number) {
    this.#bytes = new Uint8Array(capacity);
  }

  write(value: number, count: number): void {
    this.#pending |= value << this.#pendingCount;
    for (this.#pendingCount += count; this.#pendingCount >= 8; this.#pendingCount -= 8) {
      this.#bytes[this.#size++] = this.#pending;
      this.#pending >>>= 8;
    }
  }

  /** A single 1 marks where the bits end. */
  finish(): Uint8Array {
    this.write(1, 8);
    return this.#bytes.subarray(0, this.#size);
  }
}
