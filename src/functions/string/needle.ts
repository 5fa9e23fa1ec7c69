// Searching a whole column for one literal.
import { scratch } from "../../vector/allocator.ts";
import type { BytesVector } from "../../vector/vector.ts";
import { findBytes, hasBytesAt, MAX_SHORT_NEEDLE } from "./byte_search.ts";
import { wordsOf } from "../../vector/code_points.ts";

const HASH_SHIFT = 21;
const HASH_FACTOR = 0x9e3779b1 | 0;

/**
 * A literal that is searched for by sampling. Every occurrence covers one of the grams (runs of up to four bytes) that
 * lie a stride apart in the text, so only those are read, and looked up among the needle's own. Unlike the skips of
 * Boyer and Moore, the reads do not wait for each other.
 */
export class Needle {
  readonly #bytes: Uint8Array;
  readonly #gramMask: number;
  readonly #stride: number;
  /** For each hash of a gram, a bit for each offset at which the needle has such a gram. */
  readonly #offsets: Int32Array = new Int32Array(2 ** (32 - HASH_SHIFT));

  /** `bytes` may not be empty. */
  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    const gramSize = Math.min(4, (bytes.length >> 1) + 1);
    this.#gramMask = -1 >>> (32 - 8 * gramSize) | 0;
    this.#stride = Math.min(bytes.length, MAX_SHORT_NEEDLE) - gramSize + 1;
    for (let offset = 0; offset < this.#stride; offset++) {
      let gram = 0;
      for (let i = 0; i < gramSize; i++) gram |= bytes[offset + i] << 8 * i;
      this.#offsets[Math.imul(gram, HASH_FACTOR) >>> HASH_SHIFT] |= 1 << offset;
    }
  }

  /** The rows that contain the needle, whether or not they are NULL. */
  rowsContaining(vector: BytesVector): Int32Array {
    const { data, starts, ends, length } = vector;
    const words = wordsOf(data);
    const rows = scratch.int32(length);
    let count = 0;
    const runEnd = endOfDenseRun(vector);
    if (runEnd < 0) {
      for (let row = 0; row < length; row++) {
        rows[count] = row;
        if (this.#find(data, words, starts[row], ends[row]) >= 0) count++;
      }
      return rows.subarray(0, count);
    }
    for (let row = 0, from = 0; row < length;) {
      while (row < length && starts[row] === ends[row]) row++;
      const at = row < length ? this.#find(data, words, Math.max(from, starts[row]), runEnd) : -1;
      if (at < 0) break;
      while (ends[row] < at + this.#bytes.length || starts[row] === ends[row]) row++;
      // A match that begins before the row does is none, and the search goes on from the row's start.
      from = starts[row];
      if (at >= from) rows[count++] = row++;
    }
    return rows.subarray(0, count);
  }

  #find(data: Uint8Array, words: DataView, from: number, to: number): number {
    const bytes = this.#bytes;
    const size = bytes.length;
    if (size > MAX_SHORT_NEEDLE) return findBytes(data, from, to, bytes, 0, size);
    const stride = this.#stride;
    const lastSample = Math.min(to - size + stride - 1, data.length - 4);
    let sample = from + stride - 1;
    while (
      (sample = nextLikelySample(words, sample, lastSample, stride, this.#gramMask, this.#offsets)) <= lastSample
    ) {
      let offsets = this.#offsets[Math.imul(words.getInt32(sample, true) & this.#gramMask, HASH_FACTOR) >>> HASH_SHIFT];
      while (offsets !== 0) {
        const offset = 31 - Math.clz32(offsets);
        const at = sample - offset;
        if (at + size <= to && hasBytesAt(data, at, bytes, 0, size)) return at;
        offsets ^= 1 << offset;
      }
      sample += stride;
    }
    return findBytes(data, sample - stride + 1, to, bytes, 0, size);
  }
}

/** The first sample whose gram may be in the needle, or the first beyond `last`. */
function nextLikelySample(
  words: DataView,
  first: number,
  last: number,
  stride: number,
  mask: number,
  offsets: Int32Array,
): number {
  let at = first;
  while (at <= last && offsets[Math.imul(words.getInt32(at, true) & mask, HASH_FACTOR) >>> HASH_SHIFT] === 0) {
    at += stride;
  }
  return at;
}

/** Where the ranges end, if they ascend and fill at least half of the buffer that they span; else -1. */
function endOfDenseRun({ starts, ends, length }: BytesVector): number {
  let first = -1;
  let end = 0;
  let size = 0;
  for (let row = 0; row < length; row++) {
    if (starts[row] === ends[row]) continue;
    if (starts[row] < end) return -1;
    if (first < 0) first = starts[row];
    end = ends[row];
    size += end - starts[row];
  }
  return 2 * size >= end - first ? end : -1;
}
