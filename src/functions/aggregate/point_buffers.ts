import { grown } from "./groups.ts";

const CHUNK_BITS = 4;
const CHUNK_POINTS = 1 << CHUNK_BITS;
const SLAB_BITS = 13;
const SLAB_POINTS = 1 << SLAB_BITS;

/** Ends a chain of chunks. */
const NO_CHUNK = -1;

/**
 * A buffer of doubles for each group. Each is a chain of small chunks, so a point is written once, to its own group,
 * and a buffer that is emptied gives its chunks to the others.
 */
export class PointBuffers {
  readonly #slabs: Float64Array[] = [];
  /** For each chunk, the one before it in its group, or the next that is free. */
  #links: Int32Array = new Int32Array(0);
  #chunkCount: number = 0;
  #firstFree: number = NO_CHUNK;
  #sizes: Int32Array = new Int32Array(0);
  #lastChunks: Int32Array = new Int32Array(0);
  readonly #capacity: number;
  readonly #onFull: (group: number) => void;

  /** `onFull` must `clear` the buffer of a group that has reached about `capacity` points. */
  constructor(capacity: number, onFull: (group: number) => void) {
    this.#capacity = capacity;
    this.#onFull = onFull;
  }

  get bytes(): number {
    return 8 * SLAB_POINTS * this.#slabs.length + this.#links.byteLength + 2 * this.#sizes.byteLength;
  }

  resize(groupCount: number): void {
    this.#sizes = grown(this.#sizes, groupCount);
    this.#lastChunks = grown(this.#lastChunks, groupCount, NO_CHUNK);
  }

  size(group: number): number {
    return this.#sizes[group];
  }

  add(group: number, point: number): void {
    const offset = this.#sizes[group] & (CHUNK_POINTS - 1);
    if (offset === 0) this.#addChunk(group);
    const at = (this.#lastChunks[group] << CHUNK_BITS) + offset;
    this.#slabs[at >>> SLAB_BITS][at & (SLAB_POINTS - 1)] = point;
    this.#sizes[group]++;
  }

  /** Copies a group's points into `target`, from `start` on. Returns where they end. */
  copy(group: number, target: Float64Array, start: number): number {
    let size = this.#sizes[group];
    for (let chunk = this.#lastChunks[group]; chunk !== NO_CHUNK; chunk = this.#links[chunk]) {
      const slab = this.#slabs[chunk >>> (SLAB_BITS - CHUNK_BITS)];
      const from = (chunk << CHUNK_BITS) & (SLAB_POINTS - 1);
      const before = (size - 1) & -CHUNK_POINTS;
      for (let i = 0; i < size - before; i++) target[start + before + i] = slab[from + i];
      size = before;
    }
    return start + this.#sizes[group];
  }

  clear(group: number): void {
    for (let chunk = this.#lastChunks[group]; chunk !== NO_CHUNK;) {
      const previous = this.#links[chunk];
      this.#links[chunk] = this.#firstFree;
      this.#firstFree = chunk;
      chunk = previous;
    }
    this.#lastChunks[group] = NO_CHUNK;
    this.#sizes[group] = 0;
  }

  #addChunk(group: number): void {
    if (this.#sizes[group] >= this.#capacity) this.#onFull(group);
    let chunk = this.#firstFree;
    if (chunk === NO_CHUNK) chunk = this.#newChunk();
    else this.#firstFree = this.#links[chunk];
    this.#links[chunk] = this.#lastChunks[group];
    this.#lastChunks[group] = chunk;
  }

  #newChunk(): number {
    if (this.#chunkCount * CHUNK_POINTS === this.#slabs.length * SLAB_POINTS) {
      this.#slabs.push(new Float64Array(SLAB_POINTS));
      this.#links = grown(this.#links, this.#slabs.length * SLAB_POINTS / CHUNK_POINTS);
    }
    return this.#chunkCount++;
  }
}
