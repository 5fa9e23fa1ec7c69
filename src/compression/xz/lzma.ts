// LZMA, the compression inside xz. One model serves both directions: each step codes a value and returns it, and a
// decoding range coder ignores the value that it is given.
import { findMatches } from "./match_finder.ts";

const PROBABILITY_BITS = 11;
const ADAPT_SHIFT = 5;
const RANGE_FLOOR = 2 ** 24;
const MIN_LENGTH = 2;
const MAX_LENGTH = 273;
/** States from this one up follow a match. */
const AFTER_MATCH = 7;

// Where each group of probabilities starts.
const IS_MATCH = 0;
const IS_REPEAT = IS_MATCH + 12 * 16;
const IS_OLDER_REPEAT = IS_REPEAT + 12;
const IS_LONG_REPEAT = IS_OLDER_REPEAT + 3 * 12;
const DISTANCE_SLOT = IS_LONG_REPEAT + 12 * 16;
const DISTANCE_BITS = DISTANCE_SLOT + 4 * 64;
const DISTANCE_ALIGN = DISTANCE_BITS + 128;
const MATCH_LENGTH = DISTANCE_ALIGN + 16;
const REPEAT_LENGTH = MATCH_LENGTH + 514;
const LITERAL = REPEAT_LENGTH + 514;

interface RangeCoder {
  /** Codes a bit whose chance of being 0 is `chance` in 2048. */
  bit(chance: number, bit: number): number;
  /** Codes a bit that is as likely 0 as 1. */
  evenBit(bit: number): number;
}

/** The adaptive state of a stream. */
export class LzmaModel {
  readonly #chances: Uint16Array;
  readonly #contextBits: number;
  readonly #literalPositionMask: number;
  readonly #positionMask: number;
  /** The last four distances, latest first. */
  readonly #distances: number[] = [1, 1, 1, 1];
  #coder!: RangeCoder;
  #state: number = 0;

  constructor(properties: number) {
    const literalPositionBits = Math.floor(properties / 9) % 5;
    this.#contextBits = properties % 9;
    if (properties >= 225 || this.#contextBits + literalPositionBits > 4) throw new Error("its properties are invalid");
    this.#literalPositionMask = (1 << literalPositionBits) - 1;
    this.#positionMask = (1 << Math.floor(properties / 45)) - 1;
    this.#chances = new Uint16Array(LITERAL + (0x300 << (this.#contextBits + literalPositionBits)));
    this.#chances.fill(1 << (PROBABILITY_BITS - 1));
  }

  /** Fills `window` from `at` up to `end`. What lies before is history, at positions that are right modulo 16. */
  decode(input: Uint8Array, window: Uint8Array, at: number, end: number): void {
    const decoder = this.#coder = new RangeDecoder(input);
    const distances = this.#distances;
    while (at < end) {
      const position = at & this.#positionMask;
      if (this.#bit(IS_MATCH + 16 * this.#state + position, 0) === 0) {
        window[at] = this.#literal(window, at);
        at++;
        continue;
      }
      const length = this.#bit(IS_REPEAT + this.#state, 0) === 0 ? this.#match(position, 0, 0) : this.#repeat(position);
      const distance = distances[0];
      if (distance > at || at + length > end) throw new Error("a match is out of range");
      for (const stop = at + length; at < stop; at++) window[at] = window[at - distance];
    }
    if (decoder.position !== input.length) throw new Error("a chunk is not of its stated size");
  }

  /** Encodes a block that has no history. */
  encode(block: Uint8Array): Uint8Array {
    const encoder = this.#coder = new RangeEncoder();
    const { starts, lengths, distances } = findMatches(block, MAX_LENGTH);
    for (let at = 0, next = 0; at < block.length;) {
      const position = at & this.#positionMask;
      if (this.#bit(IS_MATCH + 16 * this.#state + position, Number(starts[next] === at)) === 0) {
        this.#literal(block, at++);
      } else {
        this.#bit(IS_REPEAT + this.#state, 0);
        at += this.#match(position, lengths[next], distances[next++]);
      }
    }
    return encoder.finish();
  }

  #literal(window: Uint8Array, at: number): number {
    const previous = at > 0 ? window[at - 1] >> (8 - this.#contextBits) : 0;
    const base = LITERAL + 0x300 * (((at & this.#literalPositionMask) << this.#contextBits) + previous);
    const state = this.#state;
    this.#state = Math.max(0, state - (state < 10 ? 3 : 6));
    if (state < AFTER_MATCH) return this.#tree(base, 8, window[at]);
    // The byte that the last match would have gone on with is context, for as long as their bits agree.
    const expected = window[at - this.#distances[0]];
    let node = 1;
    for (let shift = 7, agrees = true; shift >= 0; shift--) {
      const expectedBit = (expected >> shift) & 1;
      const bit = this.#bit(base + (agrees ? (1 + expectedBit) << 8 : 0) + node, (window[at] >> shift) & 1);
      agrees &&= bit === expectedBit;
      node = 2 * node + bit;
    }
    return node & 0xff;
  }

  /** Codes a match at a new distance, and returns its length. */
  #match(position: number, length: number, distance: number): number {
    length = this.#length(MATCH_LENGTH, position, length);
    this.#promote(3, 1 + this.#distance(length, distance - 1));
    this.#state = this.#state < AFTER_MATCH ? 7 : 10;
    return length;
  }

  /** Decodes a match at a recent distance, and returns its length. */
  #repeat(position: number): number {
    const state = this.#state;
    let age = 0;
    while (age < 3 && this.#bit(IS_OLDER_REPEAT + 12 * age + state, 0) === 1) age++;
    if (age === 0 && this.#bit(IS_LONG_REPEAT + 16 * state + position, 0) === 0) {
      this.#state = state < AFTER_MATCH ? 9 : 11;
      return 1;
    }
    this.#promote(age, this.#distances[age]);
    this.#state = state < AFTER_MATCH ? 8 : 11;
    return this.#length(REPEAT_LENGTH, position, 0);
  }

  #promote(age: number, distance: number): void {
    for (let i = age; i > 0; i--) this.#distances[i] = this.#distances[i - 1];
    this.#distances[0] = distance;
  }

  #length(base: number, position: number, length: number): number {
    const value = length - MIN_LENGTH;
    if (this.#bit(base, Number(value >= 8)) === 0) return MIN_LENGTH + this.#tree(base + 2 + 8 * position, 3, value);
    if (this.#bit(base + 1, Number(value >= 16)) === 0) {
      return MIN_LENGTH + 8 + this.#tree(base + 130 + 8 * position, 3, value - 8);
    }
    return MIN_LENGTH + 16 + this.#tree(base + 258, 8, value - 16);
  }

  /** A distance, less one, is a slot for its two highest bits and their place, then the rest. */
  #distance(length: number, value: number): number {
    const top = 31 - Math.clz32(value);
    const wanted = value < 4 ? value : 2 * top + ((value >> (top - 1)) & 1);
    const slot = this.#tree(DISTANCE_SLOT + 64 * Math.min(length - MIN_LENGTH, 3), 6, wanted);
    if (slot < 4) return slot;
    const restBits = (slot >> 1) - 1;
    let distance = ((2 | (slot & 1)) << restBits) >>> 0;
    if (slot < 14) return distance + this.#reversedTree(DISTANCE_BITS + distance - slot, restBits, value);
    for (let shift = restBits - 1; shift >= 4; shift--) distance += this.#coder.evenBit((value >> shift) & 1) << shift;
    return distance + this.#reversedTree(DISTANCE_ALIGN, 4, value);
  }

  #tree(base: number, bits: number, value: number): number {
    let node = 1;
    for (let shift = bits - 1; shift >= 0; shift--) node = 2 * node + this.#bit(base + node, (value >> shift) & 1);
    return node - (1 << bits);
  }

  #reversedTree(base: number, bits: number, value: number): number {
    let coded = 0;
    for (let shift = 0, node = 1; shift < bits; shift++) {
      const bit = this.#bit(base + node, (value >> shift) & 1);
      node = 2 * node + bit;
      coded |= bit << shift;
    }
    return coded;
  }

  #bit(index: number, bit: number): number {
    const chance = this.#chances[index];
    bit = this.#coder.bit(chance, bit);
    this.#chances[index] += bit === 0 ? ((1 << PROBABILITY_BITS) - chance) >> ADAPT_SHIFT : -(chance >> ADAPT_SHIFT);
    return bit;
  }
}

class RangeDecoder implements RangeCoder {
  readonly #input: Uint8Array;
  position: number = 1;
  #range: number = 2 ** 32 - 1;
  #code: number = 0;

  constructor(input: Uint8Array) {
    this.#input = input;
    while (this.position < 5) this.#code = 256 * this.#code + input[this.position++];
  }

  bit(chance: number): number {
    const bound = (this.#range >>> PROBABILITY_BITS) * chance;
    return this.#choose(bound, this.#range - bound);
  }

  evenBit(): number {
    return this.#choose(this.#range >>> 1, this.#range >>> 1);
  }

  #choose(zeroRange: number, oneRange: number): number {
    const bit = this.#code < zeroRange ? 0 : 1;
    this.#code -= bit * zeroRange;
    this.#range = bit === 0 ? zeroRange : oneRange;
    if (this.#range < RANGE_FLOOR) {
      this.#range *= 256;
      this.#code = 256 * this.#code + this.#input[this.position++];
    }
    return bit;
  }
}

class RangeEncoder implements RangeCoder {
  readonly #output: number[] = [0];
  #range: number = 2 ** 32 - 1;
  #low: number = 0;

  bit(chance: number, bit: number): number {
    const bound = (this.#range >>> PROBABILITY_BITS) * chance;
    return this.#choose(bound, this.#range - bound, bit);
  }

  evenBit(bit: number): number {
    return this.#choose(this.#range >>> 1, this.#range >>> 1, bit);
  }

  finish(): Uint8Array {
    for (let i = 0; i < 4; i++) this.#shift();
    return Uint8Array.from(this.#output);
  }

  #choose(zeroRange: number, oneRange: number, bit: number): number {
    this.#low += bit * zeroRange;
    this.#range = bit === 0 ? zeroRange : oneRange;
    if (this.#range < RANGE_FLOOR) {
      this.#range *= 256;
      this.#shift();
    }
    return bit;
  }

  /** Writes the highest byte of `low`, after carrying into those already written. */
  #shift(): void {
    const output = this.#output;
    if (this.#low >= 2 ** 32) {
      for (let at = output.length - 1; ++output[at] === 256;) output[at--] = 0;
    }
    output.push(this.#low >>> 24);
    this.#low = (this.#low << 8) >>> 0;
  }
}
