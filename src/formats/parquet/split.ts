// Chooses the row groups, and the pages within them, that may hold wanted rows.
import { onDemand } from "../../common/on_demand.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { type ColumnBounds, type Condition, mayHold } from "../../types/condition.ts";
import type { FileSummary, ReadRequest, ScanCounters, Split } from "../format.ts";
import { type ColumnNode, type Leaf, leavesOf } from "./column_tree.ts";
import type { Codec } from "./constants.ts";
import type { ByteRange, Chunk, RowGroup } from "./footer.ts";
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
  readonly rows: readonly RowRange[];
  /** About what a row of these columns takes in its pages. */
  readonly rowBytes: number;
  readonly verifiesChecksums: boolean;
}

/** How many row groups have their indexes fetched at once. */
const CONCURRENT_GROUPS = 8;

export async function splitFile(
  { layout }: FileSummary<ParquetLayout>,
  request: ReadRequest,
  open: () => Promise<ReadableFile>,
  counters: ScanCounters,
): Promise<Split<RowGroupPlan>[]> {
  const planner = new RowGroupPlanner(layout, request, open);
  const { rowGroups } = layout.footer;
  const splits: Split<RowGroupPlan>[] = [];
  for (let first = 0; first < rowGroups.length; first += CONCURRENT_GROUPS) {
    const groups = rowGroups.slice(first, first + CONCURRENT_GROUPS);
    const planning = groups.map((group) => planner.plan(group));
    await Promise.allSettled(planning);
    for (const [i, split] of (await Promise.all(planning)).entries()) {
      counters.rowsPruned += groups[i].rowCount - (split?.rowCount ?? 0);
      counters.bytesPruned += planner.byteCount(groups[i]) - (split?.byteCount ?? 0);
      if (split !== undefined) splits.push(split);
    }
  }
  return splits;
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
  readonly #nodes: readonly ColumnNode[];
  readonly #leaves: readonly (readonly Leaf[])[];
  /** The columns that the condition tests and that have statistics, by position in the request. */
  readonly #tested: Map<number, Leaf> = new Map();
  readonly #open: () => Promise<ReadableFile>;

  constructor(layout: ParquetLayout, { columns, condition }: ReadRequest, open: () => Promise<ReadableFile>) {
    this.#layout = layout;
    this.#condition = condition;
    this.#nodes = columns.map((column) => layout.columns[column]);
    this.#leaves = this.#nodes.map(leavesOf);
    let file: Promise<ReadableFile> | undefined;
    this.#open = () => file ??= open();
    for (const { column } of testsOf(condition)) {
      const node = this.#nodes[column];
      if (node.kind === "leaf") this.#tested.set(column, node);
    }
  }

  byteCount({ chunks }: RowGroup): number {
    return this.#leaves.flat().reduce((sum, leaf) => sum + chunks[leaf.index].length, 0);
  }

  /** Undefined if no row can be wanted. */
  async plan(group: RowGroup): Promise<Split<RowGroupPlan> | undefined> {
    const { footer, options } = this.#layout;
    if ((options.pruning ?? true) && !mayHold(this.#condition, (column) => this.#bounds(group, column))) return;
    if ((options.bloomFilterOnRead ?? true) && !await this.#passesBloomFilters(group)) return;

    const isIndexed = (options.enablePageIndex ?? true) &&
      [...this.#tested.values()].some((leaf) => group.chunks[leaf.index].columnIndex);
    const index = isIndexed ? new (await loadPageIndex()).PageIndex(footer, group, this.#open) : undefined;
    const rows = await index?.rowsThatMayHold(this.#condition, this.#tested) ?? [[0, group.rowCount]];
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
    return { rowCount, byteCount, detail: { columns, rows, rowBytes: rawBytes / group.rowCount, verifiesChecksums } };
  }

  #bounds(group: RowGroup, column: number): ColumnBounds {
    const leaf = this.#tested.get(column);
    if (leaf === undefined) return {};
    const chunk = group.chunks[leaf.index];
    if (!knownBounds.has(chunk)) knownBounds.set(chunk, chunkBounds(this.#layout.footer, leaf, group));
    return knownBounds.get(chunk)!;
  }

  async #passesBloomFilters(group: RowGroup): Promise<boolean> {
    const filters = new Map<number, ColumnBounds>();
    for (const test of testsOf(this.#condition)) {
      const leaf = this.#tested.get(test.column);
      const isWorthProbing = test.kind === "oneOf" && test.values.length <= MAX_BLOOM_PROBES;
      if (!isWorthProbing || !leaf || !group.chunks[leaf.index].bloomFilter || filters.has(test.column)) continue;
      const { readBloomFilter } = await loadBloomFilter();
      filters.set(test.column, { mayContain: await readBloomFilter(leaf, group.chunks[leaf.index], this.#open) });
    }
    return filters.size === 0 || mayHold(this.#condition, (column) => filters.get(column) ?? {});
  }
}

/** With more values than this, some false positive is all but certain. */
const MAX_BLOOM_PROBES = 200;

function testsOf(condition: Condition): Extract<Condition, { column: number }>[] {
  return "conditions" in condition ? condition.conditions.flatMap(testsOf) : [condition];
}
