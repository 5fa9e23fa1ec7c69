import { scratch } from "../../vector/allocator.ts";
import { NO_ROW } from "../keys/row_index.ts";
import type { Candidates, Pairs } from "./candidates.ts";
import type { SearchRanges } from "./search_ranges.ts";

/** Walks each probe row's ranges, one search after another. A pair that an earlier search gave is not given again. */
export class SearchCandidates implements Candidates {
  /** For each probe row, the next place to try. */
  readonly cursors: Int32Array;
  /** For each probe row, the search in which that place is. */
  readonly #current: Uint8Array;
  readonly #searches: readonly SearchRanges[];
  readonly #settled: Uint8Array | null;
  readonly #capacity: number;
  #row: number = 0;

  /** `settled` flags the build rows that have a match, where the join keeps track of that. */
  constructor(searches: readonly SearchRanges[], settled: Uint8Array | null, blockSize: number) {
    const { starts } = searches[0];
    this.cursors = scratch.int32(starts.length);
    this.cursors.set(starts);
    this.#current = scratch.uint8(starts.length).fill(0);
    this.#searches = searches;
    this.#settled = settled;
    this.#capacity = blockSize;
  }

  get row(): number {
    return this.#row;
  }

  get passIsOver(): boolean {
    return this.#row === this.cursors.length;
  }

  restart(): boolean {
    const first = this.cursors.findIndex((cursor) => cursor !== NO_ROW);
    if (first >= 0) this.#row = first;
    return first >= 0;
  }

  nextBlock(quota: number): Pairs {
    const probeRows = scratch.int32(this.#capacity);
    const buildRows = scratch.int32(this.#capacity);
    const count = this.#searches.length === 1 && this.#searches[0].isSolid
      ? this.#pairRanges(quota, probeRows, buildRows)
      : this.#pairSought(quota, probeRows, buildRows);
    return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
  }

  /** The common case, in which each row has one range and takes all of it. */
  #pairRanges(quota: number, probeRows: Int32Array, buildRows: Int32Array): number {
    const { cursors } = this;
    const [{ stops, index: { order } }] = this.#searches;
    let count = 0;
    let row = this.#row;
    for (; row < cursors.length; row++) {
      let place = cursors[row];
      if (place === NO_ROW) continue;
      const wanted = Math.min(stops[row], place + quota);
      for (const end = Math.min(wanted, place + probeRows.length - count); place < end; place++) {
        probeRows[count] = row;
        buildRows[count++] = order[place];
      }
      cursors[row] = place < stops[row] ? place : NO_ROW;
      if (place < wanted) break;
    }
    this.#row = row;
    return count;
  }

  #pairSought(quota: number, probeRows: Int32Array, buildRows: Int32Array): number {
    const { cursors } = this;
    let count = 0;
    let row = this.#row;
    for (; row < cursors.length; row++) {
      const allowed = count + quota;
      const most = Math.min(probeRows.length, allowed);
      while (cursors[row] !== NO_ROW && count < most) {
        for (const end = this.#advance(row, buildRows, count, most); count < end; count++) probeRows[count] = row;
      }
      if (count < allowed && cursors[row] !== NO_ROW) break;
    }
    this.#row = row;
    return count;
  }

  /** Adds a row's candidates from its current search until `buildRows` has `most`, and returns how many that has. */
  #advance(row: number, buildRows: Int32Array, count: number, most: number): number {
    const search = this.#current[row];
    const ranges = this.#searches[search];
    const { isSolid, index: { order } } = ranges;
    const stop = ranges.stops[row];
    let place = this.cursors[row];
    while (place < stop && count < most) {
      if (!isSolid && (place = ranges.seek(row, place, this.#settled)) === stop) break;
      const buildRow = order[place++];
      if (!this.#isFoundBefore(search, row, buildRow)) buildRows[count++] = buildRow;
    }
    if (place < stop) this.cursors[row] = place;
    else if (search + 1 === this.#searches.length) this.cursors[row] = NO_ROW;
    else this.cursors[row] = this.#searches[++this.#current[row]].starts[row];
    return count;
  }

  #isFoundBefore(search: number, row: number, buildRow: number): boolean {
    for (let i = 0; i < search; i++) if (this.#searches[i].includes(row, buildRow)) return true;
    return false;
  }
}
