// The sequences section of a block. Each of a sequence's three numbers is a code, through a table, and extra bits.
import { littleEndianBytes } from "../codec.ts";
import { BitWriter } from "./bit_writer.ts";
import { describeDistribution, distributionOf, FseEncoder, histogram } from "./fse_encoder.ts";
import type { Sequences } from "./matcher.ts";
import { LITERAL_LENGTHS, MATCH_LENGTHS, OFFSETS, type SequenceCoding } from "./sequence_codes.ts";

const PREDEFINED_MODE = 0;
const RUN_MODE = 1;
const DESCRIBED_MODE = 2;

/** Fewer sequences than this do not repay a table's description. */
const LEAST_DESCRIBED = 64;
const MAX_SEQUENCE_BYTES = 11;

/** The last three distances, which the offset values 1 to 3 stand for. */
export type RecentOffsets = [number, number, number];

/** It brings `recent` up to date. */
export function encodeSequences(sequences: Sequences, recent: RecentOffsets): Uint8Array[] {
  const count = sequences.distances.length;
  if (count === 0) return [Uint8Array.of(0)];
  const literals = new CodedNumbers(sequences.literalLengths, LITERAL_LENGTHS);
  const offsets = new CodedNumbers(offsetValues(sequences, recent), OFFSETS);
  const matches = new CodedNumbers(sequences.matchLengths, MATCH_LENGTHS);
  const modes = Uint8Array.of((literals.mode << 6) | (offsets.mode << 4) | (matches.mode << 2));
  const bits = new BitWriter(MAX_SEQUENCE_BYTES * (count + 1));
  for (let i = count - 1; i >= 0; i--) {
    if (i < count - 1) {
      offsets.writeCode(i, bits);
      matches.writeCode(i, bits);
      literals.writeCode(i, bits);
    }
    literals.writeExtraBits(i, bits);
    matches.writeExtraBits(i, bits);
    offsets.writeExtraBits(i, bits);
  }
  for (const numbers of [matches, offsets, literals]) numbers.writeState(bits);
  return [countBytes(count), modes, literals.description, offsets.description, matches.description, bits.finish()];
}

function countBytes(count: number): Uint8Array {
  if (count < 0x80) return Uint8Array.of(count);
  if (count < 0x7f00) return Uint8Array.of(0x80 + (count >> 8), count);
  return littleEndianBytes(0xff | ((count - 0x7f00) << 8), 3);
}

function offsetValues({ literalLengths, distances }: Sequences, recent: RecentOffsets): Int32Array {
  const values = new Int32Array(distances.length);
  let [first, second, third] = recent;
  for (let i = 0; i < values.length; i++) {
    const distance = distances[i];
    // With no literals before it, a match cannot have the last distance, so the values stand for those after that.
    const shift = literalLengths[i] === 0 ? 1 : 0;
    if (distance === first && shift === 0) {
      values[i] = 1;
      continue;
    }
    values[i] = distance === second ? 2 - shift : distance === third ? 3 - shift : distance + 3;
    if (distance !== second) third = second;
    second = first;
    first = distance;
  }
  recent.splice(0, 3, first, second, third);
  return values;
}

/** One of the three numbers, of every sequence. */
class CodedNumbers {
  readonly mode: number;
  readonly description: Uint8Array;
  readonly #values: Int32Array;
  readonly #codes: Uint8Array;
  readonly #extraBits: readonly number[];
  readonly #baselines: Int32Array;
  readonly #encoder: FseEncoder;
  #state: number;

  constructor(values: Int32Array, coding: SequenceCoding) {
    let next = coding.firstValue;
    this.#values = values;
    this.#extraBits = coding.extraBits;
    this.#baselines = Int32Array.from(coding.extraBits, (bits) => (next += 2 ** bits) - 2 ** bits);
    this.#codes = coding === OFFSETS ? offsetCodes(values) : lengthCodes(values, this.#baselines);
    const frequencies = histogram(this.#codes);
    if (frequencies.at(-1) === values.length) {
      this.mode = RUN_MODE;
      this.description = this.#codes.subarray(0, 1);
      this.#encoder = new FseEncoder({ counts: Array.from(frequencies, Math.sign), log: 0 });
    } else if (values.length < LEAST_DESCRIBED) {
      this.mode = PREDEFINED_MODE;
      this.description = new Uint8Array(0);
      this.#encoder = new FseEncoder({ counts: coding.defaultCounts, log: coding.defaultLog });
    } else {
      const distribution = distributionOf(frequencies, coding.maxLog);
      this.mode = DESCRIBED_MODE;
      this.description = describeDistribution(distribution);
      this.#encoder = new FseEncoder(distribution);
    }
    this.#state = this.#encoder.start(this.#codes[values.length - 1]);
  }

  writeCode(i: number, bits: BitWriter): void {
    this.#state = this.#encoder.step(this.#codes[i], this.#state, bits);
  }

  writeExtraBits(i: number, bits: BitWriter): void {
    bits.write(this.#values[i] - this.#baselines[this.#codes[i]], this.#extraBits[this.#codes[i]]);
  }

  writeState(bits: BitWriter): void {
    bits.write(this.#state, this.#encoder.log);
  }
}

function offsetCodes(values: Int32Array): Uint8Array {
  const codes = new Uint8Array(values.length);
  for (let i = 0; i < codes.length; i++) codes[i] = 31 - Math.clz32(values[i]);
  return codes;
}

/** Each length has at least this many codes that stand for one value. */
const SINGLE_CODES = 16;

function lengthCodes(values: Int32Array, baselines: Int32Array): Uint8Array {
  const codes = new Uint8Array(values.length);
  for (let i = 0; i < codes.length; i++) {
    let code = Math.min(values[i] - baselines[0], SINGLE_CODES);
    while (code + 1 < baselines.length && baselines[code + 1] <= values[i]) code++;
    codes[i] = code;
  }
  return codes;
}
