// The decoding tables of finite state entropy (FSE) and Huffman codes, from their descriptions in a block.
import { bitsAt, fail, Input, streamBits } from "./input.ts";

/** How many of the 2^`log` states each symbol has. */
export interface Distribution {
  readonly counts: readonly number[];
  readonly log: number;
}

export function readDistribution(input: Input, maxLog: number, symbolCount: number): Distribution {
  const bytes = input.rest;
  const log = bitsAt(bytes, 0, 4) + 5;
  if (log > maxLog) fail();
  const counts: number[] = [];
  let bit = 4;
  for (let left = 1 << log; left > 0;) {
    // A value is at most `left + 1`, and the lowest ones take a bit less.
    const width = 32 - Math.clz32(left + 1);
    const shortValues = (1 << width) - left - 2;
    let value = bitsAt(bytes, bit, width - 1);
    if (value >= shortValues && bitsAt(bytes, bit++ + width - 1, 1)) value += (1 << (width - 1)) - shortValues;
    bit += width - 1;
    counts.push(value - 1);
    left -= Math.abs(value - 1);
    for (let zeros = 3; value === 1 && zeros === 3 && counts.length <= symbolCount; bit += 2) {
      zeros = bitsAt(bytes, bit, 2);
      for (let i = 0; i < zeros; i++) counts.push(0);
    }
    if (counts.length > symbolCount) fail();
  }
  input.take((bit + 7) >> 3);
  return { counts, log };
}

/** The states of the last table built: each one's symbol, the bits that it reads, and what they are added to. */
export const STATES: { readonly symbols: Uint8Array; readonly bits: Uint8Array; readonly bases: Uint16Array } = {
  symbols: new Uint8Array(512),
  bits: new Uint8Array(512),
  bases: new Uint16Array(512),
};

/** By symbol, while a table is built. */
const nextRanks = new Uint16Array(256);

/** Fills `STATES`. */
export function buildStates({ counts, log }: Distribution): void {
  const { symbols, bits, bases } = STATES;
  const size = 1 << log;
  let spreadEnd = size;
  for (let symbol = 0; symbol < counts.length; symbol++) {
    if (counts[symbol] < 0) symbols[--spreadEnd] = symbol;
    nextRanks[symbol] = Math.abs(counts[symbol]);
  }
  const step = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, state = 0; symbol < counts.length; symbol++) {
    for (let i = 0; i < counts[symbol]; i++) {
      symbols[state] = symbol;
      do state = (state + step) & (size - 1); while (state >= spreadEnd);
    }
  }
  for (let state = 0; state < size; state++) {
    const rank = nextRanks[symbols[state]]++;
    bits[state] = log - (31 - Math.clz32(rank));
    bases[state] = (rank << bits[state]) - size;
  }
}

export const HUFFMAN_BITS = 11;
export const MAX_WEIGHT_LOG = 6;

/** Fills `table`, which the next 11 bits index, with each code's symbol in the high byte and length in the low. */
export function readHuffmanTable(input: Input, table: Uint16Array): void {
  const header = input.number(1);
  const weights = header < 128 ? compressedWeights(new Input(input.take(header))) : plainWeights(input, header - 127);
  if (weights.some((weight) => weight > HUFFMAN_BITS)) fail();
  // The last weight is whatever completes a power of two.
  const total = weights.reduce((sum, weight) => sum + ((1 << weight) >> 1), 0);
  const longest = 32 - Math.clz32(total);
  const lacking = (1 << longest) - total;
  if (total === 0 || longest > HUFFMAN_BITS || (lacking & (lacking - 1)) !== 0 || weights.length > 255) fail();
  weights.push(32 - Math.clz32(lacking));
  for (let weight = 1, at = 0; weight <= longest; weight++) {
    const length = longest + 1 - weight;
    for (let symbol = 0; symbol < weights.length; symbol++) {
      if (weights[symbol] !== weight) continue;
      for (const end = at + (1 << (HUFFMAN_BITS - length)); at < end; at++) table[at] = (symbol << 8) | length;
    }
  }
}

function plainWeights(input: Input, count: number): number[] {
  const bytes = input.take((count + 1) >> 1);
  return Array.from({ length: count }, (_, i) => i % 2 === 0 ? bytes[i >> 1] >> 4 : bytes[i >> 1] & 15);
}

/** Two states take turns, until one reads past the start of the stream. */
function compressedWeights(input: Input): number[] {
  const distribution = readDistribution(input, MAX_WEIGHT_LOG, HUFFMAN_BITS + 2);
  buildStates(distribution);
  const { symbols, bits, bases } = STATES;
  const stream = input.rest;
  let position = streamBits(stream);
  const read = (count: number): number => bitsAt(stream, position -= count, count);
  const states = [read(distribution.log), read(distribution.log)];
  const weights: number[] = [];
  for (let turn = 0; weights.length < 255; turn ^= 1) {
    const state = states[turn];
    weights.push(symbols[state]);
    states[turn] = bases[state] + read(bits[state]);
    if (position < 0) return [...weights, symbols[states[turn ^ 1]]];
  }
  return fail();
}
