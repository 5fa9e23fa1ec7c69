// Finds the repeats in a stream, a block at a time. Matching is greedy, through two tables of the latest places: one by
// eight bytes, for long matches, and one by five. Higher levels also follow chains of the earlier places.

/** A block as matches, each after some literals. More literals may follow the last. */
export interface Sequences {
  readonly literals: Uint8Array;
  readonly literalLengths: Int32Array;
  readonly matchLengths: Int32Array;
  readonly distances: Int32Array;
}

export const BLOCK_BYTES = 2 ** 17;
export const WINDOW_LOG = 20;
const WINDOW_BYTES = 1 << WINDOW_LOG;

const WORD_BYTES = 4;
const MIN_MATCH = 4;
/** A match this long ends the search for a longer one. */
const GOOD_MATCH = 256;
/** A place is hashed by this many bytes, and the search looks one place ahead. */
const MARGIN = 9;
const MAX_HASH_BITS = 16;
const LAST_UNCHAINED_LEVEL = 3;

const GOLDEN = 0x9e3779b1 | 0;
const MIXER = 0x21f0aaad;

export class Matcher {
  /** The window, and then the block. */
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #literals: Uint8Array;
  #size: number = 0;
  readonly #shift: number;
  /** An entry that was never set names place 0, and is tested like any other. */
  readonly #latestLong: Int32Array;
  readonly #latestShort: Int32Array;
  /** By place within the window, how far back the one before it with the same short hash is. */
  readonly #chain: Int32Array | undefined;
  readonly #attempts: number;
  readonly #findsLong: boolean;
  readonly #found: Omit<Sequences, "literals">;
  #lastDistance: number = 1;

  /** `size` is that of the stream, if it is known. */
  constructor(level: number, size: number = 2 * WINDOW_BYTES + BLOCK_BYTES) {
    this.#bytes = new Uint8Array(size + WORD_BYTES);
    this.#view = new DataView(this.#bytes.buffer);
    this.#literals = new Uint8Array(Math.min(size, BLOCK_BYTES) + WORD_BYTES);
    const hashBits = Math.min(MAX_HASH_BITS, 32 - Math.clz32(size + 1));
    this.#shift = 32 - hashBits;
    this.#latestLong = new Int32Array(1 << hashBits);
    this.#latestShort = new Int32Array(1 << hashBits);
    this.#attempts = Math.ceil(Math.max(0, level - LAST_UNCHAINED_LEVEL) ** 1.5);
    this.#chain = this.#attempts > 0 ? new Int32Array(Math.min(size, WINDOW_BYTES)) : undefined;
    this.#findsLong = level > 1;
    const list = (): Int32Array => new Int32Array(Math.ceil(Math.min(size, BLOCK_BYTES) / MIN_MATCH));
    this.#found = { literalLengths: list(), matchLengths: list(), distances: list() };
  }

  /** The result lasts until the next call. */
  next(block: Uint8Array): Sequences {
    this.#append(block);
    const found = this.#found;
    const count = this.#search(this.#size - block.length, found);
    const literalLengths = found.literalLengths.subarray(0, count);
    const matchLengths = found.matchLengths.subarray(0, count);
    const literals = this.#gatherLiterals(this.#size - block.length, literalLengths, matchLengths);
    return { literals, literalLengths, matchLengths, distances: found.distances.subarray(0, count) };
  }

  /** Returns the number of sequences. */
  #search(start: number, { literalLengths, matchLengths, distances }: Omit<Sequences, "literals">): number {
    const bytes = this.#bytes;
    const last = this.#size - MARGIN;
    let count = 0;
    for (let at = Math.max(1, start), pending = start; at <= last;) {
      let distance = this.#distanceAt(at);
      if (this.#repeats(at + 1, this.#lastDistance) && (distance === 0 || this.#chain === undefined)) {
        distance = this.#lastDistance;
        at++;
      } else if (distance === 0) {
        // The stride grows, so that bytes which do not compress cost little.
        at += 1 + ((at - pending) >> 8);
        continue;
      }
      const found = at;
      const end = at + this.#matchLength(at, distance);
      while (at > pending && at > distance && bytes[at - 1] === bytes[at - 1 - distance]) at--;
      literalLengths[count] = at - pending;
      matchLengths[count] = end - at;
      distances[count++] = this.#lastDistance = distance;
      if (end <= last) this.#enterMatch(found, end);
      at = pending = end;
    }
    return count;
  }

  /** Enters a place in the tables, and gives how far back it has a match, or 0. */
  #distanceAt(at: number): number {
    const long = this.#findsLong ? this.#enterLong(at) : 0;
    const short = this.#enterShort(at);
    const best = this.#repeats(at, long) && this.#repeats(at + 4, long) ? long : this.#repeats(at, short) ? short : 0;
    return this.#chain === undefined ? best : this.#bestInChain(at, short, best);
  }

  #bestInChain(at: number, distance: number, best: number): number {
    let bestSaving = best === 0 ? 0 : this.#saving(at, best);
    for (let left = this.#attempts; left > 0 && bestSaving < 4 * GOOD_MATCH; left--) {
      if (distance >= Math.min(at, WINDOW_BYTES)) break;
      distance += this.#chain![(at - distance) & (WINDOW_BYTES - 1)];
      const saving = this.#repeats(at, distance) ? this.#saving(at, distance) : 0;
      if (saving > bestSaving) [best, bestSaving] = [distance, saving];
    }
    return best;
  }

  /** A farther place takes more bits to name, so it must be longer to be better. */
  #saving(at: number, distance: number): number {
    return 4 * this.#matchLength(at, distance) + Math.clz32(distance);
  }

  /** Chains take every place within a match, and the quicker search a few. */
  #enterMatch(start: number, end: number): void {
    if (this.#chain !== undefined) {
      for (let at = start + 1; at < end; at++) {
        this.#enterLong(at);
        this.#enterShort(at);
      }
      return;
    }
    this.#enterShort(start + 1);
    this.#enterShort(end - 1);
    if (!this.#findsLong) return;
    this.#enterLong(start + 1);
    this.#enterLong(end - 2);
  }

  /** These two return how far back the place that was replaced is. */
  #enterLong(at: number): number {
    const view = this.#view;
    const slot = Math.imul(view.getInt32(at, true) ^ Math.imul(view.getInt32(at + 4, true), MIXER), GOLDEN) >>>
      this.#shift;
    const distance = at - this.#latestLong[slot];
    this.#latestLong[slot] = at;
    return distance;
  }

  #enterShort(at: number): number {
    const slot = Math.imul(this.#view.getInt32(at, true) ^ Math.imul(this.#bytes[at + 4], MIXER), GOLDEN) >>>
      this.#shift;
    const distance = at - this.#latestShort[slot];
    this.#latestShort[slot] = at;
    if (this.#chain !== undefined) this.#chain[at & (WINDOW_BYTES - 1)] = distance;
    return distance;
  }

  /** Whether the word at a place is also that far back, within the window. */
  #repeats(at: number, distance: number): boolean {
    return distance > 0 && distance < WINDOW_BYTES && distance <= at &&
      this.#view.getInt32(at, true) === this.#view.getInt32(at - distance, true);
  }

  #matchLength(start: number, distance: number): number {
    const view = this.#view;
    let at = start + MIN_MATCH;
    for (; at + 4 <= this.#size; at += 4) {
      const difference = view.getInt32(at, true) ^ view.getInt32(at - distance, true);
      // The lowest bit that is set lies in the first byte that differs.
      if (difference !== 0) return at - start + ((31 - Math.clz32(difference & (~difference + 1))) >> 3);
    }
    while (at < this.#size && this.#bytes[at] === this.#bytes[at - distance]) at++;
    return at - start;
  }

  #gatherLiterals(start: number, literalLengths: Int32Array, matchLengths: Int32Array): Uint8Array {
    const from = this.#view;
    const to = new DataView(this.#literals.buffer);
    let at = start;
    let size = 0;
    for (let i = 0; i < literalLengths.length; i++) {
      const length = literalLengths[i];
      copyWords(from, at, to, size, length);
      size += length;
      at += length + matchLengths[i];
    }
    this.#literals.set(this.#bytes.subarray(at, this.#size), size);
    return this.#literals.subarray(0, size + this.#size - at);
  }

  #append(block: Uint8Array): void {
    if (this.#size >= 2 * WINDOW_BYTES) this.#slide();
    this.#bytes.set(block, this.#size);
    this.#size += block.length;
  }

  /** Drops one window's length of bytes, which leaves each place's entry in the chain where it is. */
  #slide(): void {
    this.#bytes.copyWithin(0, WINDOW_BYTES, this.#size);
    this.#size -= WINDOW_BYTES;
    for (const table of [this.#latestLong, this.#latestShort]) {
      for (let slot = 0; slot < table.length; slot++) table[slot] = Math.max(0, table[slot] - WINDOW_BYTES);
    }
  }
}

/** The last word may pass the end. */
function copyWords(from: DataView, start: number, to: DataView, at: number, length: number): void {
  for (let done = 0; done < length; done += WORD_BYTES) to.setInt32(at + done, from.getInt32(start + done, true), true);
}
