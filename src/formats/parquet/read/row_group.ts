import { onDemand } from "../../../common/on_demand.ts";
import { type ByteRange, mergeRanges } from "../../../fs/byte_range.ts";
import type { ReadableFile } from "../../../fs/file_system.ts";
import { vectorOf } from "../../../vector/values.ts";
import type { LazyBatch, Vector } from "../../../vector/vector.ts";
import type { ReadRequest, ScanCounters, Split } from "../../format.ts";
import { batchSizeFor } from "../../long_batches.ts";
import { leavesOf } from "../column_tree.ts";
import type { Codec } from "../constants.ts";
import { inColumn } from "../damaged.ts";
import type { RowGroupPlan } from "../split.ts";
import { ChunkPages } from "./chunk_pages.ts";
import { loadPageCodec, type PageCodec } from "./decompress.ts";
import { type ColumnReader, FlatColumn } from "./flat_column.ts";
import { MAX_KERNEL_VALUES } from "./kernels.ts";
import { openPageSource } from "./page_source.ts";

/** Loaded when a file first has a use for them, and kept. */
const codecs = new Map<Codec, PageCodec>();

const loadNested = onDemand(() => import("./nested_column.ts"));

/** What reading a row group fetches. */
export function rowGroupBytes(file: ReadableFile, { detail }: Split<RowGroupPlan>): ByteRange[] {
  return mergeRanges(pageRangesOf(detail), file.mergeGap ?? 0);
}

function pageRangesOf({ columns }: RowGroupPlan): ByteRange[] {
  return columns.flatMap(({ chunks }) => chunks.flatMap(({ pageRanges }) => pageRanges));
}

/** The wanted rows of a row group. Nothing is decoded, nor read from a local file, until a column is asked for. */
export async function* readRowGroup(
  file: ReadableFile,
  { detail: plan }: Split<RowGroupPlan>,
  request: ReadRequest,
  counters: ScanCounters,
): AsyncGenerator<LazyBatch> {
  const chunkPlans = plan.columns.flatMap(({ chunks }) => chunks);
  for (const { codec } of chunkPlans) {
    if (!codecs.has(codec)) codecs.set(codec, await loadPageCodec(codec));
  }
  const isFlat = plan.columns.every(({ node }) => node.kind === "leaf");
  const nested = isFlat ? undefined : await loadNested();
  const source = await openPageSource(file, pageRangesOf(plan), counters);

  const { verifiesChecksums } = plan;
  const chunks = plan.columns.map(({ node, chunks }) =>
    leavesOf(node).map((leaf, i) =>
      new ChunkPages(leaf, chunks[i], { source, codec: codecs.get(chunks[i].codec)!, verifiesChecksums })
    )
  );
  const readers = plan.columns.map(({ node }, i): ColumnReader =>
    node.kind === "leaf" ? new FlatColumn(chunks[i][0]) : new nested!.NestedColumn(node, chunks[i])
  );
  const readColumn = (index: number, start: number, length: number, rows: Int32Array | null): Vector => {
    try {
      if (rows === null) return readers[index].read(start, length, null);
      if (rows.length === 0) return vectorOf(plan.columns[index].node.type, []);
      const span = rows[rows.length - 1] - rows[0] + 1;
      return readers[index].read(start + rows[0], span, span === rows.length ? null : rows);
    } catch (error) {
      throw inColumn(error, request.fields[index].name);
    }
  };

  const allPages = chunks.flat();
  const batchSize = Math.min(batchSizeFor(request, plan.rowBytes), MAX_KERNEL_VALUES);
  try {
    for (const [first, end] of plan.rows) {
      for (let start = first; start < end; start += batchSize) {
        const length = Math.min(batchSize, end - start);
        const heldBytes = allPages.reduce((sum, pages) => sum + pages.heldBytes, 0);
        const firstRow = plan.firstRow + start;
        yield { length, heldBytes, firstRow, column: (index, rows) => readColumn(index, start, length, rows) };
      }
    }
  } finally {
    for (const pages of allPages) pages.release();
  }
}
