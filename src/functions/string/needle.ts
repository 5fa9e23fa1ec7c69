// Searching a whole column for one literal.
import type { Literal } from "../../regex/syntax.ts";
import { instantiate, memoryOf } from "../../runtime/wasm.ts";
import { scratch } from "../../vector/allocator.ts";
import { isContinuation } from "../../vector/code_points.ts";
import { viewOf } from "../../vector/utf8.ts";
import type { BytesVector } from "../../vector/vector.ts";
import { WASM } from "./needle_wasm.ts";

/** Where the literal first lies from `from` up to `to`, or -1. */
type Find = (from: number, to: number) => number;

/** The rows of a column that hold a literal, whether or not they are NULL, and where it first is in the data of each. */
export interface Occurrences {
  readonly rows: Int32Array;
  readonly positions: Int32Array;
}

export class Needle {
  readonly #literal: Literal;
  #sampler: GramSampler | undefined;

  /** The literal has from 1 to `MAX_SHORT_NEEDLE` bytes. */
  constructor({ bytes, ignoredBits }: Literal) {
    this.#literal = { bytes: bytes.map((byte) => byte | ignoredBits), ignoredBits };
  }

  findIn(vector: BytesVector): Occurrences {
    const { data, starts, ends, length } = vector;
    const find = simdFinder(this.#literal, data) ?? (this.#sampler ??= new GramSampler(this.#literal)).finder(data);
    const size = this.#literal.bytes.length;
    const rows = scratch.int32(length);
    const positions = scratch.int32(length);
    // Values that lie close together, as in a page, are searched as one text.
    const runEnd = endOfDenseRun(vector);
    let count = 0;
    for (let row = 0; row < length;) {
      const isAlone = runEnd < 0 || starts[row] === ends[row];
      const at = find(starts[row], isAlone ? ends[row] : runEnd);
      if (at < 0) {
        row = isAlone ? row + 1 : length;
        continue;
      }
      while (ends[row] < at + size || starts[row] === ends[row]) row++;
      // A match that begins before the row does is none, and the search goes on from the row's start.
      if (at < starts[row]) continue;
      rows[count] = row++;
      positions[count++] = at;
    }
    return { rows: rows.subarray(0, count), positions: positions.subarray(0, count) };
  }
}

/** The literal's own bytes have its ignored bits set. */
function isAt({ bytes, ignoredBits }: Literal, data: Uint8Array, at: number): boolean {
  for (let i = 0; i < bytes.length; i++) if ((data[at + i] | ignoredBits) !== bytes[i]) return false;
  return true;
}

interface Exports {
  next_candidate(at: number, last: number, probes: number, second: number, third: number, ignored: number): number;
}

const SIMD_OVERRUN = 32;

const instances = new WeakMap<WebAssembly.Memory, Exports | undefined>();

/** Undefined unless the data lies in a WebAssembly memory, as the pages of a Parquet file do. */
function simdFinder(literal: Literal, data: Uint8Array): Find | undefined {
  const memory = memoryOf(data.buffer);
  if (memory === undefined || data.byteOffset + data.length + SIMD_OVERRUN > data.buffer.byteLength) return undefined;
  if (!instances.has(memory)) instances.set(memory, instantiate<Exports>(WASM, memory));
  const nextCandidate = instances.get(memory)?.next_candidate;
  if (nextCandidate === undefined) return undefined;

  const { bytes, ignoredBits } = literal;
  const first = endOfCharacter(bytes, 0);
  const second = endOfCharacter(bytes, bytes.length >> 1);
  const third = bytes.length - 1;
  const probes = bytes[first] | (bytes[second] << 8) | (bytes[third] << 16);
  const origin = data.byteOffset + first;
  return (from, to) => {
    const last = to - bytes.length;
    for (let at = from; at <= last; at++) {
      at = nextCandidate(origin + at, origin + last, probes, second - first, third - first, ignoredBits) - origin;
      if (at <= last && isAt(literal, data, at)) return at;
    }
    return -1;
  };
}

/** The letters of an alphabet share their first bytes, so a character's last byte is its rarest. */
function endOfCharacter(bytes: Uint8Array, at: number): number {
  while (at + 1 < bytes.length && isContinuation(bytes[at + 1])) at++;
  return at;
}

const HASH_SHIFT = 21;
const HASH_FACTOR = 0x9e3779b1 | 0;

/**
 * Searches by sampling. Every occurrence covers one of the grams (runs of up to four bytes) that lie a stride apart in
 * the text, so only those are read, and looked up among the literal's own. Unlike the skips of Boyer and Moore, the
 * reads do not wait for each other.
 */
class GramSampler {
  readonly #literal: Literal;
  /** The bits of a word that count: those of a gram, less the ignored ones. */
  readonly #gramMask: number;
  readonly #stride: number;
  /** For each hash of a gram, a bit for each offset at which the literal has such a gram. */
  readonly #offsets: Int32Array = new Int32Array(2 ** (32 - HASH_SHIFT));

  constructor(literal: Literal) {
    const { bytes, ignoredBits } = this.#literal = literal;
    const gramSize = Math.min(4, (bytes.length >> 1) + 1);
    this.#gramMask = (-1 >>> (32 - 8 * gramSize)) & ~Math.imul(ignoredBits, 0x01010101);
    this.#stride = bytes.length - gramSize + 1;
    for (let offset = 0; offset < this.#stride; offset++) {
      let gram = 0;
      for (let i = 0; i < gramSize; i++) gram |= bytes[offset + i] << 8 * i;
      this.#offsets[hashOf(gram & this.#gramMask)] |= 1 << offset;
    }
  }

  finder(data: Uint8Array): Find {
    const words = viewOf(data);
    return (from, to) => this.#find(data, words, from, to);
  }

  #find(data: Uint8Array, words: DataView, from: number, to: number): number {
    const literal = this.#literal;
    const stride = this.#stride;
    const last = to - literal.bytes.length;
    const lastSample = Math.min(last + stride - 1, data.length - 4);
    let sample = from + stride - 1;
    while (
      (sample = nextLikelySample(words, sample, lastSample, stride, this.#gramMask, this.#offsets)) <= lastSample
    ) {
      let offsets = this.#offsets[hashOf(words.getInt32(sample, true) & this.#gramMask)];
      while (offsets !== 0) {
        const offset = 31 - Math.clz32(offsets);
        const at = sample - offset;
        if (at <= last && isAt(literal, data, at)) return at;
        offsets ^= 1 << offset;
      }
      sample += stride;
    }
    for (let at = sample - stride + 1; at <= last; at++) if (isAt(literal, data, at)) return at;
    return -1;
  }
}

function hashOf(gram: number): number {
  return Math.imul(gram, HASH_FACTOR) >>> HASH_SHIFT;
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
  while (at <= last && offsets[hashOf(words.getInt32(at, true) & mask)] === 0) {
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
