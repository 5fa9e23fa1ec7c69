import { QuernError } from "../../../common/errors.ts";
import { scratch } from "../../../vector/allocator.ts";
import type { Vector } from "../../../vector/vector.ts";
import { damaged } from "../damaged.ts";
import type { ChunkPages } from "./chunk_pages.ts";
import type { HybridReader } from "./hybrid.ts";
import { countAtLeast, readLevels } from "./levels.ts";
import type { PageValues } from "./plain.ts";

/** Some rows of a leaf as Parquet stores them: a pair of levels for each entry, and the values that are present. */
export interface LeafRows {
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  readonly values: Vector | undefined;
}

/** The most list items, NULLs counted, that one leaf may have in one batch. */
export const MAX_BATCH_ITEMS = 2 ** 27;

/** How many levels are decoded at a time. */
const WINDOW = 8192;

/** Reads a leaf of a nested column by whole rows, which may cross pages. */
export class NestedLeaf {
  readonly #pages: ChunkPages;
  #repetitionReader: HybridReader | undefined;
  #definitionReader: HybridReader | undefined;
  #values: PageValues | undefined;
  /** The next entry of the chunk, and the next value of the page. */
  #entry: number = 0;
  #value: number = 0;
  #row: number = 0;
  readonly #repetitionWindow: Uint8Array = new Uint8Array(WINDOW);
  readonly #definitionWindow: Uint8Array = new Uint8Array(WINDOW);
  /** The levels from `#entry` on that have been decoded already. */
  #aheadRepetitions: Uint8Array = new Uint8Array(0);
  #aheadDefinitions: Uint8Array = new Uint8Array(0);

  constructor(pages: ChunkPages) {
    this.#pages = pages;
  }

  read(start: number, count: number): LeafRows {
    const pages = this.#pages;
    pages.releasePassed();
    this.#takeRows(start - this.#row, () => pages.releasePassed());
    let repetitions = scratch.uint8(count);
    let definitions = scratch.uint8(count);
    const pieces: Vector[] = [];
    let total = 0;
    this.#takeRows(count, (entries, values) => {
      if (total + entries > MAX_BATCH_ITEMS) {
        const reason = `One batch of a Parquet column has more than the limit of ${MAX_BATCH_ITEMS} list items`;
        throw new QuernError("resources", reason, { option: "execution.batch_size" });
      }
      repetitions = appended(repetitions, total, this.#aheadRepetitions.subarray(0, entries));
      definitions = appended(definitions, total, this.#aheadDefinitions.subarray(0, entries));
      total += entries;
      if (values > 0) pieces.push(this.#values!.read(this.#value, values, null));
    });
    const values = pieces.length === 0 ? undefined : pages.join(pieces);
    return { repetitions: repetitions.subarray(0, total), definitions: definitions.subarray(0, total), values };
  }

  /** Skips rows, showing `visit` each range of entries that lies in one window, before it moves on. */
  #takeRows(count: number, visit: (entries: number, values: number) => void): void {
    const { definition: present, repetition: deepest } = this.#pages.leaf;
    const end = this.#row + count;
    // In a list, a row is known to have ended only when the next begins.
    for (let isDone = count === 0; !isDone && this.#lookAhead();) {
      const repetitions = this.#aheadRepetitions;
      const definitions = this.#aheadDefinitions;
      const { entries, rows } = deepest === 0
        ? flatRows(definitions.length, end - this.#row)
        : findRows(repetitions, end - this.#row);
      const values = countAtLeast(definitions.subarray(0, entries), present);
      this.#row += rows;
      visit(entries, values);
      isDone = entries < repetitions.length || (deepest === 0 && this.#row === end);
      this.#entry += entries;
      this.#value += values;
      this.#aheadRepetitions = repetitions.subarray(entries);
      this.#aheadDefinitions = definitions.subarray(entries);
    }
    if (this.#row !== end) throw damaged("a column has fewer rows than its row group");
  }

  /** Makes sure that some levels are decoded. False at the end of the chunk. */
  #lookAhead(): boolean {
    const pages = this.#pages;
    if (this.#aheadRepetitions.length > 0) return true;
    while (this.#entry === pages.end) {
      if (pages.isAtLastPage) return false;
      pages.advance();
      const page = pages.load();
      this.#repetitionReader = page.repetitions?.();
      this.#definitionReader = page.definitions?.();
      this.#values = page.values;
      this.#value = 0;
    }
    const start = this.#entry - pages.start;
    const count = Math.min(WINDOW, pages.end - this.#entry);
    this.#aheadRepetitions = readLevels(
      this.#repetitionReader,
      start,
      this.#repetitionWindow.subarray(0, count),
      pages.leaf.repetition,
    );
    this.#aheadDefinitions = readLevels(
      this.#definitionReader,
      start,
      this.#definitionWindow.subarray(0, count),
      pages.leaf.definition,
    );
    if (this.#entry === 0 && this.#aheadRepetitions[0] !== 0) throw damaged("a column begins in the middle of a row");
    return true;
  }
}

/** Puts `more` after the first `used` of `levels`, or of a longer copy. */
function appended(levels: Uint8Array, used: number, more: Uint8Array): Uint8Array {
  const target = used + more.length <= levels.length ? levels : scratch.uint8(2 * used + more.length);
  if (target !== levels) target.set(levels.subarray(0, used));
  target.set(more, used);
  return target;
}

/** A number of entries, and of the rows that begin among them. */
interface Extent {
  readonly entries: number;
  readonly rows: number;
}

/** The entries before the row that follows `wanted` more beginnings. */
function findRows(repetitions: Uint8Array, wanted: number): Extent {
  let entries = 0;
  let rows = 0;
  // An entry begins at most one row, so as many entries as there are rows to go can be counted at once.
  while (rows < wanted && entries < repetitions.length) {
    const next = repetitions.subarray(entries, entries + wanted - rows);
    rows += next.length - countAtLeast(next, 1);
    entries += next.length;
  }
  const following = repetitions.indexOf(0, entries);
  return { entries: following < 0 ? repetitions.length : following, rows };
}

/** The same outside any list, where each entry is a row. */
function flatRows(available: number, wanted: number): Extent {
  const rows = Math.min(available, wanted);
  return { entries: rows, rows };
}
