import { scratch } from "../../../vector/allocator.ts";
import { constantVector, type Vector } from "../../../vector/vector.ts";
import { damaged } from "../damaged.ts";
import type { ChunkPages, DataPage } from "./chunk_pages.ts";
import type { HybridReader } from "./hybrid.ts";
import { spread } from "./spread.ts";

/** Reads one field of a row group, moving only forward. What it returns lasts until the next call. */
export interface ColumnReader {
  /** The `count` rows from `start`, at least one; or those of them at `picks`, which count from the first pick. */
  read(start: number, count: number, picks: Int32Array | null): Vector;
}

/** A top-level column of primitive values, where a page's positions are rows. */
export class FlatColumn implements ColumnReader {
  readonly #pages: ChunkPages;
  #page: FlatPage | undefined;

  constructor(pages: ChunkPages) {
    this.#pages = pages;
  }

  read(start: number, count: number, picks: Int32Array | null): Vector {
    const pages = this.#pages;
    const end = start + count;
    const pieces: Vector[] = [];
    pages.releasePassed();
    for (let row = start; row < end;) {
      const page = this.#pageWith(row);
      const length = Math.min(end, pages.end) - row;
      if (picks === null || row + length === end) {
        pieces.push(page.read(row - pages.start, length, picks));
        row += length;
        continue;
      }
      let within = 1;
      while (picks[within] - picks[0] < length) within++;
      pieces.push(page.read(row - pages.start, picks[within - 1] - picks[0] + 1, picks.subarray(0, within)));
      row += picks[within] - picks[0];
      picks = picks.subarray(within);
    }
    return pages.join(pieces);
  }

  #pageWith(row: number): FlatPage {
    const pages = this.#pages;
    if (row < pages.end) return this.#page!;
    while (row >= pages.end) pages.advance();
    if (row < pages.start) throw damaged("a column's pages do not match its index");
    return this.#page = new FlatPage(pages, pages.load());
  }
}

class FlatPage implements ColumnReader {
  readonly #pages: ChunkPages;
  readonly #values: DataPage["values"];
  /** Two passes over the definition levels. The first costs nothing on a long run, and mostly spares the second. */
  readonly #counter: HybridReader | undefined;
  readonly #levels: HybridReader | undefined;
  /** The rows that have been counted, and how many of them have values. */
  #rowsPassed: number = 0;
  #valuesPassed: number = 0;

  constructor(pages: ChunkPages, { values, definitions }: DataPage) {
    this.#pages = pages;
    this.#values = values;
    this.#counter = definitions?.();
    this.#levels = definitions?.();
  }

  read(start: number, count: number, picks: Int32Array | null): Vector {
    if (this.#counter === undefined) return this.#values.read(start, count, picks);
    const firstValue = this.#valuesPassed + this.#counter.countOnes(this.#rowsPassed, start - this.#rowsPassed);
    const valueCount = this.#counter.countOnes(start, count);
    this.#rowsPassed = start + count;
    this.#valuesPassed = firstValue + valueCount;
    if (valueCount === count) return this.#values.read(firstValue, count, picks);
    if (valueCount === 0) return constantVector(this.#pages.leaf.type, null, picks?.length ?? count);

    const levels = this.#levels!.read(start, count, null);
    if (picks !== null) return this.#readPicked(levels, firstValue, picks);
    const nulls = scratch.uint8(count);
    for (let row = 0; row < count; row++) nulls[row] = levels[row] ^ 1;
    return spread(this.#values.read(firstValue, valueCount, null), nulls, this.#pages.dictionary);
  }

  #readPicked(levels: Int32Array, firstValue: number, picks: Int32Array): Vector {
    const valuesBefore = scratch.int32(levels.length);
    for (let row = 0, sum = 0; row < levels.length; sum += levels[row++]) valuesBefore[row] = sum;
    const nulls = scratch.uint8(picks.length);
    const wanted = scratch.int32(picks.length);
    let count = 0;
    for (let i = 0; i < picks.length; i++) {
      const row = picks[i] - picks[0];
      nulls[i] = levels[row] ^ 1;
      wanted[count] = valuesBefore[row];
      count += levels[row];
    }
    if (count === 0) return constantVector(this.#pages.leaf.type, null, picks.length);
    const span = wanted[count - 1] - wanted[0] + 1;
    const present = this.#values.read(firstValue + wanted[0], span, wanted.subarray(0, count));
    return count === picks.length ? present : spread(present, nulls, this.#pages.dictionary);
  }
}
