import { scratch } from "../../vector/allocator.ts";
import { NO_ROW } from "../keys/row_index.ts";

/** Pairs of a probe row and a build row, in the order of the probe rows. */
export interface Pairs {
  readonly probeRows: Int32Array;
  readonly buildRows: Int32Array;
}

/** Gives the pairs that may match for a batch's rows, a block at a time, in one or more passes over those rows. */
export interface Candidates {
  /** Setting a probe row's to `NO_ROW` ends its candidates. */
  readonly cursors: Int32Array;
  /** The probe rows before this one have given all the pairs of the current pass. */
  readonly row: number;
  readonly passIsOver: boolean;
  /** Starts another pass, if any row may have more. */
  restart(): boolean;
  /** The next block of pairs, with at most `quota` for each probe row. */
  nextBlock(quota: number): Pairs;
}

/** Walks the index chains of a batch's rows. */
export class ChainCandidates implements Candidates {
  /** For each probe row, the next build row to pair it with. */
  readonly cursors: Int32Array;
  readonly #next: Int32Array | null;
  readonly #capacity: number;
  #row: number = 0;

  constructor(firstRows: Int32Array, next: Int32Array | null, blockSize: number) {
    this.cursors = firstRows;
    this.#next = next !== null && anyChainGoesOn(firstRows, next) ? next : null;
    this.#capacity = this.#next === null ? firstRows.length : blockSize;
  }

  get row(): number {
    return this.#row;
  }

  get passIsOver(): boolean {
    return this.#row === this.cursors.length;
  }

  restart(): boolean {
    if (this.#next === null) return false;
    const first = this.cursors.findIndex((cursor) => cursor !== NO_ROW);
    if (first >= 0) this.#row = first;
    return first >= 0;
  }

  nextBlock(quota: number): Pairs {
    const probeRows = scratch.int32(this.#capacity);
    const buildRows = scratch.int32(this.#capacity);
    const count = this.#next === null
      ? this.#pairUnique(probeRows, buildRows)
      : this.#pairChains(this.#next, quota, probeRows, buildRows);
    return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
  }

  #pairUnique(probeRows: Int32Array, buildRows: Int32Array): number {
    const { cursors } = this;
    let count = 0;
    for (let row = 0; row < cursors.length; row++) {
      probeRows[count] = row;
      buildRows[count] = cursors[row];
      count += ~cursors[row] >>> 31;
    }
    this.#row = cursors.length;
    return count;
  }

  #pairChains(next: Int32Array, quota: number, probeRows: Int32Array, buildRows: Int32Array): number {
    const { cursors } = this;
    const capacity = probeRows.length;
    let count = 0;
    let row = this.#row;
    for (; row < cursors.length; row++) {
      let cursor = cursors[row];
      const allowed = count + quota;
      const stop = Math.min(capacity, allowed);
      for (; cursor !== NO_ROW && count < stop; cursor = next[cursor]) {
        probeRows[count] = row;
        buildRows[count++] = cursor;
      }
      cursors[row] = cursor;
      if (count < allowed && cursor !== NO_ROW) break;
    }
    this.#row = row;
    return count;
  }
}

/** It reads every link, with no branch, so the cache misses overlap and the walk that follows finds them at hand. */
function anyChainGoesOn(firstRows: Int32Array, next: Int32Array): boolean {
  let all = NO_ROW;
  for (let i = 0; i < firstRows.length; i++) {
    const absent = firstRows[i] >> 31;
    all &= next[firstRows[i] & ~absent] | absent;
  }
  return all !== NO_ROW;
}
