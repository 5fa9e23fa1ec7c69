// The optional indexes that give each page's place (OffsetIndex) and statistics (ColumnIndex).
import type { ByteRange } from "../../fs/byte_range.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { type ColumnBounds, type Condition, mayHold } from "../../types/condition.ts";
import type { Leaf } from "./column_tree.ts";
import { damaged } from "./damaged.ts";
import { type Chunk, type Footer, MAX_FOOTER_BYTES, type RowGroup } from "./footer.ts";
import type { PageRange, RowRange } from "./split.ts";
import { provenBounds } from "./statistics.ts";
import { ThriftReader, type ThriftStruct } from "./thrift.ts";

interface PageLocation extends PageRange {
  readonly endRow: number;
}

/** Indexes are metadata, and are kept for as long as the footer is. */
const knownLocations = new WeakMap<Chunk, readonly PageLocation[]>();
const knownBounds = new WeakMap<Chunk, readonly ColumnBounds[]>();

/** The indexes of one row group, read as they are needed. */
export class PageIndex {
  readonly #footer: Footer;
  readonly #group: RowGroup;
  readonly #open: () => Promise<ReadableFile>;

  constructor(footer: Footer, group: RowGroup, open: () => Promise<ReadableFile>) {
    this.#footer = footer;
    this.#group = group;
    this.#open = open;
  }

  /** Sweeps the rows, testing the condition on each range in which no tested column changes page. */
  async rowsThatMayHold(condition: Condition, tested: ReadonlyMap<number, Leaf>): Promise<RowRange[]> {
    const cursors = new Map<number, { pages: readonly PageLocation[]; bounds: readonly ColumnBounds[]; at: number }>();
    for (const [column, leaf] of tested) {
      const pages = await this.#locations(leaf);
      if (pages.length > 1) cursors.set(column, { pages, bounds: await this.#bounds(leaf, pages), at: 0 });
    }
    const boundsOf = (column: number): ColumnBounds => cursors.get(column)?.bounds[cursors.get(column)!.at] ?? {};
    const rows: [number, number][] = [];
    for (let start = 0, end; start < this.#group.rowCount; start = end) {
      end = this.#group.rowCount;
      for (const cursor of cursors.values()) {
        while (cursor.pages[cursor.at].endRow <= start) cursor.at++;
        end = Math.min(end, cursor.pages[cursor.at].endRow);
      }
      if (!mayHold(condition, boundsOf)) continue;
      if (rows.at(-1)?.[1] === start) rows.at(-1)![1] = end;
      else rows.push([start, end]);
    }
    return rows;
  }

  /** The dictionary and the pages that hold any of `rows`; undefined if the column has no index. */
  async pageRangesWith(leaf: Leaf, rows: readonly RowRange[]): Promise<PageRange[] | undefined> {
    const pages = await this.#locations(leaf);
    if (pages.length === 0) return undefined;
    const { offset } = this.#group.chunks[leaf.index];
    const pageRanges = pages[0].offset > offset ? [{ offset, length: pages[0].offset - offset, firstRow: 0 }] : [];
    let range = 0;
    for (const { offset, length, firstRow, endRow } of pages) {
      while (range < rows.length && rows[range][1] <= firstRow) range++;
      if (range === rows.length || rows[range][0] >= endRow) continue;
      const last = pageRanges.at(-1);
      if (last && last.offset + last.length === offset) last.length += length;
      else pageRanges.push({ offset, length, firstRow });
    }
    return pageRanges;
  }

  async #locations(leaf: Leaf): Promise<readonly PageLocation[]> {
    const chunk = this.#group.chunks[leaf.index];
    if (chunk.offsetIndex === undefined) return [];
    if (knownLocations.has(chunk)) return knownLocations.get(chunk)!;
    const entries = (await this.#read(chunk.offsetIndex)).structs(1);
    const pages = entries.map((entry, i) => ({
      offset: entry.count(1, "a page's offset"),
      length: entry.count(2, "a page's size"),
      firstRow: entry.count(3, "a page's first row"),
      endRow: entries[i + 1]?.number(3) ?? this.#group.rowCount,
    }));
    const isInOrder = pages.every(({ offset, length, firstRow, endRow }, i) =>
      offset >= (i === 0 ? chunk.offset : pages[i - 1].offset + pages[i - 1].length) &&
      offset + length <= chunk.offset + chunk.length && firstRow <= endRow && (i > 0 || firstRow === 0)
    );
    if (!isInOrder) throw damaged("a page index is invalid").with({ column: leaf.name, option: "enable_page_index" });
    knownLocations.set(chunk, pages);
    return pages;
  }

  async #bounds(leaf: Leaf, pages: readonly PageLocation[]): Promise<readonly ColumnBounds[]> {
    const chunk = this.#group.chunks[leaf.index];
    if (chunk.columnIndex === undefined) return [];
    if (knownBounds.has(chunk)) return knownBounds.get(chunk)!;
    const index = await this.#read(chunk.columnIndex);
    const item = (id: number, page: number): unknown => index.list(id).length === pages.length && index.list(id)[page];
    const bytes = (value: unknown): Uint8Array | undefined => value instanceof Uint8Array ? value : undefined;
    const count = (value: unknown): number | undefined => typeof value === "number" ? value : undefined;
    const bounds = pages.map(({ firstRow, endRow }, page) => {
      // Some writers mark a page as all NULL when they only lack its statistics, so only the count proves that.
      const hasRange = index.list(1)[page] === false;
      return provenBounds(this.#footer, leaf, {
        min: hasRange ? bytes(item(2, page)) : undefined,
        max: hasRange ? bytes(item(3, page)) : undefined,
        nullCount: count(item(5, page)),
        nanCount: count(item(8, page)),
        rowCount: endRow - firstRow,
      });
    });
    knownBounds.set(chunk, bounds);
    return bounds;
  }

  async #read({ offset, length }: ByteRange): Promise<ThriftStruct> {
    if (length > MAX_FOOTER_BYTES) throw damaged("a page index is invalid");
    return new ThriftReader(await (await this.#open()).read(offset, length)).struct();
  }
}
