// Asks a table for its morsels.
import { longBatchRows } from "../long_batches.ts";
import type { ChosenRows, Scan } from "../../plan/table_source.ts";
import { type DataType, isCompound } from "../../types/data_type.ts";
import type { Members } from "../../types/members.ts";
import { totalLength } from "../../vector/concat.ts";
import { splitBatch } from "../../vector/take.ts";
import { layoutOf } from "../expr/evaluator.ts";
import type { Pipeline, TableInput } from "../pipeline/pipeline.ts";
import { labelOf, type ScanNode } from "../plan/physical_plan.ts";
import { scannedOrder, sortKeysOf } from "../plan/streaming/row_order.ts";
import type { Query } from "../query.ts";
import type { QueryThread } from "../query_thread.ts";
import { checkOrder } from "../sort/check_order.ts";
import { BATCHES_PER_MORSEL } from "../store/blocks_source.ts";
import type { KeyFilter } from "./key_filter.ts";
import { scanCondition } from "./scan_condition.ts";

/** A scan with filters decodes most columns for only some rows, so it reads this many times more at once. */
const FILTERED_FACTOR = 2;

/** What a number takes in a batch, or the range of a string. */
const VALUE_BYTES = 8;

/** The pipeline that reads a table, or only `chosenRows` of it. */
export async function scanPipeline(
  query: Query,
  node: ScanNode,
  keyFilters: readonly KeyFilter[],
  chosenRows?: ChosenRows,
): Promise<Pipeline> {
  const { thread } = query;
  const counters = thread.profile.of(node.id);
  const prunedBefore = counters.rowsPruned;
  const isLocal = query.callsUserCode(node.filters);
  const longBatchSize = isLocal || node.limit !== null ? thread.batchSize : longBatchSizeOf(thread, node, keyFilters);
  const layout = layoutOf(node.scanned);
  const scan = await query.snapshotOf(node.source).scan({
    projection: node.projection,
    members: node.members,
    filters: node.filters,
    condition: scanCondition(node.filters, keyFilters, layout),
    joinKeys: keyFilters.flatMap(({ column, vector }) => vector ? { column: layout.get(column)!, keys: vector } : []),
    limit: node.limit,
    chosenRows,
    topKey: node.topKey,
    longBatchSize,
    threadCount: query.threadCount,
    settings: thread.environment.settings,
    signal: thread.signal,
    counters,
    execute: query.executeInner,
  });
  query.prunedRows += counters.rowsPruned - prunedBefore;
  const { input, morselCount, rowCount } = morselsOf(
    checked(node, scan),
    BATCHES_PER_MORSEL * thread.batchSize,
    longBatchSize,
  );
  const keySets = keyFilters.map(({ column, keys }) => ({ column, keys }));
  const filters = { input: node.scanned, output: node.columns, conditions: node.filters, keyFilters: keySets };
  const isStuckHere = scan.kind === "stream" || (scan.kind === "files" && scan.fileSystem.recipe === undefined);
  return {
    source: { kind: "table", label: labelOf(node), input, filters },
    steps: [],
    morselCount,
    rowCount: node.limit !== null && node.filters.length === 0 ? Math.min(node.limit, rowCount) : rowCount,
    isLocal: isStuckHere || isLocal,
  };
}

/** A stream, held to as much of its declared order as the columns that are read can show. */
function checked(node: ScanNode, scan: Scan): Scan {
  if (scan.kind !== "stream") return scan;
  const { scanned, table } = node;
  const keys = sortKeysOf(scannedOrder(node), scanned);
  if (keys.length === 0) return scan;
  const origin = { subject: `The table "${table.table}"`, file: scan.file, isWhole: true };
  return { ...scan, batches: checkOrder(scan.batches, keys, scanned, origin) };
}

function longBatchSizeOf(thread: QueryThread, node: ScanNode, keyFilters: readonly KeyFilter[]): number {
  const values = node.scanned.reduce((sum, { type }, i) => sum + valuesPerRow(type, node.members[i]), 0);
  const rows = longBatchRows(thread, VALUE_BYTES * values);
  const isFiltered = node.filters.length + keyFilters.length > 0;
  return isFiltered && rows > thread.batchSize ? FILTERED_FACTOR * rows : rows;
}

/** A list may have any number. */
function valuesPerRow(type: DataType, members: Members): number {
  if (type.kind !== "struct") return isCompound(type) ? Infinity : 1;
  // To tell its NULLs, a reader takes a member of its own choice.
  if (members !== "all" && members.size === 0) return valuesPerRow(type, "all");
  return type.fields.reduce((sum, { name, type }) => {
    const read = members === "all" ? members : members.get(name);
    return read === undefined ? sum : sum + valuesPerRow(type, read);
  }, 1);
}

function morselsOf(
  scan: Scan,
  morselRows: number,
  longBatchSize: number,
): { input: TableInput; morselCount: number; rowCount: number } {
  switch (scan.kind) {
    case "files":
      return {
        input: { ...scan, isRemote: scan.fileSystem.isRemote ?? false },
        morselCount: scan.parts.length,
        rowCount: scan.parts.reduce((sum, { split }) => sum + split.rowCount, 0),
      };
    case "batches": {
      // Sending a morsel to a worker has a price, so a batch is cut only if it is far too long.
      const batches = scan.batches.flatMap((batch) =>
        batch.length > 2 * morselRows ? [...splitBatch(batch, morselRows)] : [batch]
      );
      return {
        input: { kind: "batches", batches, longBatchSize },
        morselCount: batches.length,
        rowCount: totalLength(batches),
      };
    }
    case "stream":
      return { input: scan, morselCount: 1, rowCount: 0 };
  }
}
