// Chooses the row groups, and the pages within them, that may hold wanted rows.
import { onDemand } from "../../common/on_demand.ts";
import type { ByteRange } from "../../fs/byte_range.ts";
import { type ColumnBounds, type Condition, mayHold } from "../../types/condition.ts";
import type { FileSummary, ReadRequest, ScanCounters, Split } from "../format.ts";
import { type ColumnNode, type Leaf, leavesOf, withOnly } from "./column_tree.ts";
import type { Codec } from "./constants.ts";
import type { Chunk, RowGroup } from "./footer.ts";
import { mapWithIndexes, type OpenFile } from "./index_fetcher.ts";
import type { ParquetLayout } from "./inspect.ts";
import { chunkBounds } from "./statistics.ts";

/** Rows of a row group, from `start` up to `end`. */
export type RowRange = readonly [start: number, end: number];

/** Pages that lie end to end. */
export interface PageRange extends ByteRange {
  readonly firstRow: number;
}

/** What reading a column chunk needs to know. */
export interface ChunkPlan {
  readonly codec: Codec;
  readonly valueCount: number;
  readonly pageRanges: readonly PageRange[];
}

/** The detail of a split. */
export interface RowGroupPlan {
  /** The requested columns, each with a chunk for each of its leaves. */
  readonly columns: readonly { readonly node: ColumnNode; readonly chunks: readonly ChunkPlan[] }[];
  /** The position of the row group's first row in the file. */
  readonly firstRow: number;
  readonly rows: readonly RowRange[];
  /** About what a row of these columns takes in its pages. */
  readonly rowBytes: number;
  readonly verifiesChecksums: boolean;
}

const MIN_BYTES_TO_LIMIT = 2 ** 20;

export async function splitFile(
  { layout }: FileSummary<ParquetLayout>,
  request: ReadRequest,
  open: OpenFile,
  counters: ScanCounters,
): Promise<Split<RowGroupPlan>[]> {
  const planner = new RowGroupPlanner(layout, request);
  const { rowGroups } = layout.footer;
  const byStatistics = rowGroups.filter((group) => planner.passesStatistics(group));
  const passes = await mapWithIndexes(
    byStatistics,
    open,
    (group) => planner.bloomFilterRanges(group),
    (group, fetched) => planner.passesBloomFilters(group, fetched),
  );
  const candidates = byStatistics.filter((_, i) => passes[i]);
  const asked = request.rows ? rangesByGroup(candidates, request.rows) : planner.headOf(candidates, request.limit);
  const planned = await mapWithIndexes(
    asked ? [...asked.keys()] : candidates,
    open,
    (group) => planner.pageIndexRanges(group, asked?.get(group)),
    (group, fetched) => planner.plan(group, fetched, asked?.get(group)),
  );
  const splits = planned.filter((split) => split !== undefined);
  for (const group of rowGroups) {
    counters.rowsPruned += group.rowCount;
    counters.bytesPruned += planner.byteCount(group);
  }
  for (const { rowCount, byteCount } of splits) {
    counters.rowsPruned -= rowCount;
    counters.bytesPruned -= byteCount;
  }
  return splits;
}

/** The rows that a request asks for by their positions, in each row group that has any. */
type AskedRows = ReadonlyMap<RowGroup, readonly RowRange[]>;

function rangesByGroup(groups: readonly RowGroup[], positions: readonly number[]): AskedRows {
  const asked = new Map<RowGroup, RowRange[]>();
  let next = 0;
  for (const group of groups) {
    const ranges: [number, number][] = [];
    for (; next < positions.length && positions[next] < group.firstRow + group.rowCount; next++) {
      const row = positions[next] - group.firstRow;
      if (ranges.at(-1)?.[1] === row) ranges.at(-1)![1]++;
      else if (row >= 0) ranges.push([row, row + 1]);
    }
    if (ranges.length > 0) asked.set(group, ranges);
  }
  return asked;
}

/** A reader skips the pages of a flat column by their headers alone, so it can start anywhere. */
export function cutRowGroup(
  { rowCount, byteCount, detail }: Split<RowGroupPlan>,
  firstCount: number,
): readonly [Split<RowGroupPlan>, Split<RowGroupPlan>] | undefined {
  if (detail.columns.some(({ node }) => node.kind !== "leaf")) return undefined;
  const first: RowRange[] = [];
  const rest: RowRange[] = [];
  let wanted = firstCount;
  for (const [start, end] of detail.rows) {
    const middle = Math.min(end, start + wanted);
    if (middle > start) first.push([start, middle]);
    if (middle < end) rest.push([middle, end]);
    wanted -= middle - start;
  }
  const piece = (rows: readonly RowRange[], count: number): Split<RowGroupPlan> => ({
    rowCount: count,
    byteCount: Math.round(byteCount * count / rowCount),
    detail: { ...detail, rows },
  });
  return [piece(first, firstCount), piece(rest, rowCount - firstCount)];
}

const loadPageIndex = onDemand(() => import("./page_index.ts"));
const loadBloomFilter = onDemand(() => import("./bloom_filter.ts"));

/** Decoded statistics are kept for as long as the footer is. */
const knownBounds = new WeakMap<Chunk, ColumnBounds>();

class RowGroupPlanner {
  readonly #layout: ParquetLayout;
  readonly #condition: Condition;
  readonly #boundedColumn: number | undefined;
  readonly #nodes: readonly ColumnNode[];
  readonly #leaves: readonly (readonly Leaf[])[];
  /** The columns that the condition tests and that have statistics, by position in the request. */
  readonly #tested: Map<number, Leaf> = new Map();
  /** Those of them whose Bloom filters are worth probing. */
  readonly #probed: Map<number, Leaf> = new Map();

  constructor(layout: ParquetLayout, { columns, members, condition, boundedColumn }: ReadRequest) {
    this.#layout = layout;
    this.#condition = condition;
    this.#boundedColumn = layout.options.pruning === false ? undefined : boundedColumn;
    const [first] = layout.footer.rowGroups;
    const sizeOf = (node: ColumnNode): number => first ? storedBytes(first, leavesOf(node)) : 0;
    this.#nodes = columns.map((column, i) => withOnly(layout.columns[column], members?.[i] ?? "all", sizeOf));
    this.#leaves = this.#nodes.map(leavesOf);
    for (const test of testsOf(condition)) {
      const node = this.#nodes[test.column];
      if (node.kind !== "leaf") continue;
      this.#tested.set(test.column, node);
      const isWorthProbing = test.kind === "oneOf" && test.values.length <= MAX_BLOOM_PROBES;
      if (isWorthProbing && (layout.options.bloomFilterOnRead ?? true)) this.#probed.set(test.column, node);
    }
  }

  byteCount(group: RowGroup): number {
    return storedBytes(group, this.#leaves.flat());
  }

  /** The first rows of a file, unless their row group is so small that it is quicker to fetch than to look into. */
  headOf([first]: readonly RowGroup[], limit: number = Infinity): AskedRows | undefined {
    const pays = first && limit < first.rowCount && this.byteCount(first) > MIN_BYTES_TO_LIMIT;
    return pays ? new Map([[first, [[0, limit]]]]) : undefined;
  }

  passesStatistics(group: RowGroup): boolean {
    return !(this.#layout.options.pruning ?? true) || mayHold(this.#condition, (column) => this.#bounds(group, column));
  }

  /** Older writers do not state a filter's length. Such a filter is read by itself. */
  bloomFilterRanges({ chunks }: RowGroup): ByteRange[] {
    return [...this.#probed.values()].flatMap((leaf) => {
      const filter = chunks[leaf.index].bloomFilter;
      return filter?.length === undefined ? [] : [{ offset: filter.offset, length: filter.length }];
    });
  }

  async passesBloomFilters(group: RowGroup, open: OpenFile): Promise<boolean> {
    const filters = new Map<number, ColumnBounds>();
    for (const [column, leaf] of this.#probed) {
      if (!group.chunks[leaf.index].bloomFilter) continue;
      const { readBloomFilter } = await loadBloomFilter();
      filters.set(column, { mayContain: await readBloomFilter(leaf, group.chunks[leaf.index], open) });
    }
    return filters.size === 0 || mayHold(this.#condition, (column) => filters.get(column) ?? {});
  }

  pageIndexRanges(group: RowGroup, asked?: readonly RowRange[]): ByteRange[] {
    if (!this.#isIndexed(group, asked)) return [];
    const statistics = [...this.#tested.values()].flatMap((leaf) => group.chunks[leaf.index].columnIndex ?? []);
    const locations = this.#nodes.flatMap((node) =>
      node.kind === "leaf" ? group.chunks[node.index].offsetIndex ?? [] : []
    );
    return [...statistics, ...locations];
  }

  /** Undefined if no page can hold a wanted row. With `asked`, only those rows are wanted. */
  async plan(group: RowGroup, open: OpenFile, asked?: readonly RowRange[]): Promise<Split<RowGroupPlan> | undefined> {
    const { footer, options } = this.#layout;
    const isIndexed = this.#isIndexed(group, asked);
    const index = isIndexed ? new (await loadPageIndex()).PageIndex(footer, group, open) : undefined;
    const rows = asked ?? await index?.rowsThatMayHold(this.#condition, this.#tested) ?? [[0, group.rowCount]];
    const rowCount = rows.reduce((sum, [start, end]) => sum + end - start, 0);
    if (rowCount === 0) return;

    let byteCount = 0;
    let rawBytes = 0;
    const columns: RowGroupPlan["columns"][number][] = [];
    for (const [i, node] of this.#nodes.entries()) {
      const some = rowCount < group.rowCount && node.kind === "leaf"
        ? await index?.pageRangesWith(node, rows)
        : undefined;
      const chunks = this.#leaves[i].map((leaf) => {
        const { codec, valueCount, offset, length, rawLength } = group.chunks[leaf.index];
        rawBytes += rawLength;
        const pageRanges = some ?? [{ offset, length, firstRow: 0 }];
        for (const pageRange of pageRanges) byteCount += pageRange.length;
        return { codec, valueCount, pageRanges };
      });
      columns.push({ node, chunks });
    }
    const verifiesChecksums = options.verifyChecksums ?? true;
    const detail = { columns, firstRow: group.firstRow, rows, rowBytes: rawBytes / group.rowCount, verifiesChecksums };
    const bounds = this.#boundedColumn === undefined ? undefined : this.#bounds(group, this.#boundedColumn);
    return { rowCount, byteCount, bounds, detail };
  }

  #bounds(group: RowGroup, column: number): ColumnBounds {
    const leaf = this.#nodes[column];
    if (leaf.kind !== "leaf") return {};
    const chunk = group.chunks[leaf.index];
    if (!knownBounds.has(chunk)) knownBounds.set(chunk, chunkBounds(this.#layout.footer, leaf, group));
    return knownBounds.get(chunk)!;
  }

  #isIndexed({ chunks }: RowGroup, asked?: readonly RowRange[]): boolean {
    if (this.#layout.options.enablePageIndex === false) return false;
    return asked !== undefined || [...this.#tested.values()].some((leaf) => chunks[leaf.index].columnIndex);
  }
}

function storedBytes({ chunks }: RowGroup, leaves: readonly Leaf[]): number {
  return leaves.reduce((sum, leaf) => sum + chunks[leaf.index].length, 0);
}

/** With more values than this, some false positive is all but certain. */
const MAX_BLOOM_PROBES = 200;

function testsOf(condition: Condition): Extract<Condition, { column: number }>[] {
  return "conditions" in condition ? condition.conditions.flatMap(testsOf) : [condition];
}
