// Turns the values of a key column into lanes of 32-bit integers that are equal exactly when the values are.
import { type DataType, isExact, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { floatWords } from "../../vector/hash.ts";
import { flatten } from "../../vector/take.ts";
import {
  type BooleanVector,
  booleanVector,
  type Nulls,
  type NumberVector,
  numberVector,
  type Vector,
  type WideVector,
  wideVector,
} from "../../vector/vector.ts";
import { asInt32, magnitude, narrow, widen, wordsFor } from "../../vector/wide.ts";
import { type KeyLane, valuesOfLane } from "./lane.ts";
import { NumberingCoder } from "./numbering_coder.ts";

/** Codes the values of one column, always in the same number of lanes. */
export interface KeyCoder {
  readonly width: number;
  encode(vector: Vector): KeyLane[];
  decode(lanes: readonly KeyLane[], length: number): Vector;
  /** Set on a coder that numbers values from 0 in the order in which they first come: how many there have been. */
  readonly count?: number;
  /** The memory that it holds outside its arena. */
  readonly heapBytes?: number;
}

/** The coder for a type, of which there may be up to about `expectedSize` values. */
export function keyCoder(logicalType: DataType, arena: Arena, expectedSize: number): KeyCoder {
  const type = valueType(logicalType);
  if (isExact(type) || type.kind === "null") return exactCoder(type);
  if (type.kind === "float") return floatCoder(type);
  return type.kind === "boolean" ? BOOLEAN_CODER : new NumberingCoder(type, arena, expectedSize);
}

/** The lanes of some values, which are 0 under a NULL, and then a lane that is 1 there. */
function withNullLane(lanes: readonly KeyLane[], nulls: Nulls): KeyLane[] {
  if (!nulls?.includes(1)) return [...lanes, 0];
  const cleared = lanes.map((lane) => typeof lane === "number" ? lane : { values: zeroWhere(nulls, lane.values) });
  return [...cleared, { values: asInt32(nulls), range: { min: 0, max: 1 } }];
}

function zeroWhere(nulls: Uint8Array, values: Int32Array): Int32Array {
  const cleared = scratch.int32(values.length);
  for (let row = 0; row < values.length; row++) cleared[row] = values[row] & (nulls[row] - 1);
  return cleared;
}

function nullsOfLanes(lanes: readonly KeyLane[], length: number): Nulls {
  const lane = lanes[lanes.length - 1];
  if (lane === 0) return null;
  const nulls = scratch.uint8(length);
  nulls.set(valuesOfLane(lane, length));
  return nulls;
}

/** A lane for each word, from the lowest. A word that only extends the sign of the one below becomes 0. */
function lanesOfWords(words: Int32Array, width: number): KeyLane[] {
  const lanes = Array.from({ length: width }, () => scratch.int32(words.length / width));
  return lanes.map((values, word): KeyLane => {
    if (word === 0) return { values };
    const usedBits = word === 1 ? readLowPair(words, width, lanes[0], values) : readWord(words, width, word, values);
    return usedBits === 0 ? 0 : { values };
  });
}

/** Fills the first two lanes. Returns the bits that the second uses. */
function readLowPair(words: Int32Array, width: number, low: Int32Array, high: Int32Array): number {
  let usedBits = 0;
  for (let row = 0, at = 0; row < low.length; row++, at += width) {
    const word = low[row] = words[at];
    usedBits |= high[row] = words[at + 1] ^ (word >> 31);
  }
  return usedBits;
}

/** Fills a further lane. Returns the bits that it uses. */
function readWord(words: Int32Array, width: number, word: number, lane: Int32Array): number {
  let usedBits = 0;
  for (let row = 0, at = word; row < lane.length; row++, at += width) {
    usedBits |= lane[row] = words[at] ^ (words[at - 1] >> 31);
  }
  return usedBits;
}

/** Undoes `lanesOfWords`, into `words`. */
function writeWords(lanes: readonly KeyLane[], width: number, words: Int32Array): Int32Array {
  const length = words.length / width;
  const low = valuesOfLane(lanes[0], length);
  for (let row = 0, at = 0; row < length; row++, at += width) words[at] = low[row];
  for (let word = 1; word < width; word++) {
    const high = valuesOfLane(lanes[word], length);
    for (let row = 0, at = word; row < length; row++, at += width) words[at] = high[row] ^ (words[at - 1] >> 31);
  }
  return words;
}

function exactCoder(type: DataType): KeyCoder {
  const wordCount = wordsFor(type);
  return {
    width: wordCount + 1,
    encode(vector) {
      const flat = flatten(vector) as NumberVector | WideVector;
      const lanes = significantLanes(flat);
      return withNullLane(Array.from({ length: wordCount }, (_, word) => lanes[word] ?? 0), flat.nulls);
    },
    decode(lanes, length) {
      const nulls = nullsOfLanes(lanes, length);
      if (lanes.slice(1, wordCount).every((lane) => lane === 0)) {
        const values = valuesOfLane(lanes[0], length);
        return numberVector(type, values, nulls, magnitude(values));
      }
      const words = writeWords(lanes, wordCount, scratch.int32(length * wordCount));
      return narrow(wideVector(type, wordCount, words, nulls));
    },
  };
}

function significantLanes(vector: NumberVector | WideVector): KeyLane[] {
  if (vector.kind === "wide") return lanesOfWords(vector.values, vector.words);
  const { values, bound } = vector;
  if (values instanceof Int32Array) return [{ values }];
  return bound < 2 ** 31 ? [{ values: asInt32(values) }] : lanesOfWords(widen(vector, 2).values, 2);
}

function floatCoder(type: DataType): KeyCoder {
  return {
    width: 3,
    encode(vector) {
      const { values, nulls } = flatten(vector) as NumberVector;
      return withNullLane(lanesOfWords(floatWords(values as Float64Array), 2), nulls);
    },
    decode(lanes, length) {
      const values = scratch.float64(length);
      writeWords(lanes, 2, new Int32Array(values.buffer, values.byteOffset, 2 * length));
      return numberVector(type, values, nullsOfLanes(lanes, length));
    },
  };
}

const BOOLEAN_CODER: KeyCoder = {
  width: 2,
  encode(vector) {
    const { values, nulls } = flatten(vector) as BooleanVector;
    return withNullLane([{ values: asInt32(values), range: { min: 0, max: 1 } }], nulls);
  },
  decode(lanes, length) {
    const values = scratch.uint8(length);
    values.set(valuesOfLane(lanes[0], length));
    return booleanVector(values, nullsOfLanes(lanes, length));
  },
};
