// A small HyperLogLog, good to about a tenth: enough to order joins, and cheap to merge across chunks.
import { vectorOf } from "../../vector/values.ts";
import type { BytesVector, Vector } from "../../vector/vector.ts";

/** For each bucket of hashes, the longest run of leading zeros seen, plus one. */
export type Sketch = Uint8Array;

const BUCKET_BITS = 8;
const BUCKETS = 1 << BUCKET_BITS;
/** A long string is told from others by its length and by this many bytes at each end. */
const BYTES_HASHED = 12;

/** Undefined for a nested type. What lies under NULLs is counted too, which adds about one value. */
export function sketchOf(vector: Vector): Sketch | undefined {
  switch (vector.kind) {
    case "constant":
      return sketchOf(vectorOf(vector.type, [vector.value]));
    case "dictionary":
      return sketchOf(vector.entries);
    case "boolean":
      return sketchWords(Int32Array.of(0, 1), 1);
    case "number": {
      const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT } = vector.values;
      return sketchWords(new Int32Array(buffer, byteOffset, byteLength / 4), BYTES_PER_ELEMENT / 4);
    }
    case "wide":
      return sketchWords(vector.values, vector.words);
    case "bytes":
      return sketchBytes(vector);
    default:
      return undefined;
  }
}

/** About how many distinct values the sketches have seen between them. */
export function estimateDistinct(sketches: readonly Sketch[]): number {
  let harmonicSum = 0;
  let emptyBuckets = 0;
  for (let bucket = 0; bucket < BUCKETS; bucket++) {
    let rank = 0;
    for (const sketch of sketches) rank = Math.max(rank, sketch[bucket]);
    harmonicSum += 1 / (1 << rank);
    if (rank === 0) emptyBuckets++;
  }
  const estimate = 0.7213 / (1 + 1.079 / BUCKETS) * BUCKETS ** 2 / harmonicSum;
  const isSmall = estimate <= 2.5 * BUCKETS && emptyBuckets > 0;
  return Math.round(isSmall ? BUCKETS * Math.log(BUCKETS / emptyBuckets) : estimate);
}

function sketchWords(words: Int32Array, wordsPerValue: number): Sketch {
  const sketch = new Uint8Array(BUCKETS);
  for (let at = 0; at < words.length; at += wordsPerValue) {
    let hash = 1;
    for (let i = 0; i < wordsPerValue; i++) hash = mix(hash ^ words[at + i]);
    record(sketch, hash);
  }
  return sketch;
}

function sketchBytes({ data, starts, ends }: BytesVector): Sketch {
  const sketch = new Uint8Array(BUCKETS);
  for (let row = 0; row < starts.length; row++) {
    const end = ends[row];
    const headEnd = Math.min(end, starts[row] + BYTES_HASHED);
    let hash = end - starts[row];
    for (let i = starts[row]; i < headEnd; i++) hash = Math.imul(hash ^ data[i], 0x01000193);
    for (let i = Math.max(headEnd, end - BYTES_HASHED); i < end; i++) hash = Math.imul(hash ^ data[i], 0x01000193);
    record(sketch, mix(hash));
  }
  return sketch;
}

function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

function record(sketch: Sketch, hash: number): void {
  const bucket = hash & (BUCKETS - 1);
  const rank = Math.clz32(hash | (BUCKETS - 1)) + 1;
  if (rank > sketch[bucket]) sketch[bucket] = rank;
}
