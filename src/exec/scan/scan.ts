// Asks a table for its morsels.
import type { Scan } from "../../plan/table_source.ts";
import { splitBatch } from "../../vector/take.ts";
import { totalLength } from "../../vector/concat.ts";
import { layoutOf } from "../expr/evaluator.ts";
import type { Pipeline, TableInput } from "../pipeline/pipeline.ts";
import { labelOf, type ScanNode } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import { BATCHES_PER_MORSEL } from "../store/runs_source.ts";
import type { KeyFilter } from "./key_filter.ts";
import { scanCondition } from "./scan_condition.ts";

/** The pipeline that reads a table. */
export async function scanPipeline(query: Query, node: ScanNode, keyFilters: readonly KeyFilter[]): Promise<Pipeline> {
  const { thread } = query;
  const counters = thread.profile.of(node.id);
  const prunedBefore = counters.rowsPruned;
  const scan = await query.snapshotOf(node.source).scan({
    projection: node.projection,
    filters: node.filters,
    condition: scanCondition(node.filters, keyFilters, layoutOf(node.scanned)),
    limit: node.limit,
    settings: thread.environment.settings,
    signal: thread.signal,
    counters,
  });
  query.prunedRows += counters.rowsPruned - prunedBefore;
  const { input, morselCount, rowCount } = morselsOf(scan, BATCHES_PER_MORSEL * thread.batchSize);
  const filters = { input: node.scanned, output: node.columns, conditions: node.filters, keyFilters };
  const isStuckHere = scan.kind === "stream" || (scan.kind === "files" && scan.fileSystem.recipe === undefined);
  return {
    source: { kind: "table", label: labelOf(node), input, filters },
    steps: [],
    morselCount,
    rowCount: node.limit !== null && node.filters.length === 0 ? Math.min(node.limit, rowCount) : rowCount,
    isLocal: isStuckHere || query.callsUserCode(node.filters),
  };
}

function morselsOf(scan: Scan, morselRows: number): { input: TableInput; morselCount: number; rowCount: number } {
  switch (scan.kind) {
    case "files":
      return {
        input: scan,
        morselCount: scan.parts.length,
        rowCount: scan.parts.reduce((sum, { split }) => sum + split.rowCount, 0),
      };
    case "batches": {
      // Sending a morsel to a worker has a price, so a batch is cut only if it is far too long.
      const batches = scan.batches.flatMap((batch) =>
        batch.length > 2 * morselRows ? [...splitBatch(batch, morselRows)] : [batch]
      );
      return { input: { kind: "batches", batches }, morselCount: batches.length, rowCount: totalLength(batches) };
    }
    case "stream":
      return { input: scan, morselCount: 1, rowCount: 0 };
  }
}
