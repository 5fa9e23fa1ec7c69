// A scan whose rows must come in the order that its table declares.
import { displayLocation } from "../../fs/location.ts";
import { type Pipeline, type Pipelines, streamPipeline } from "../pipeline/pipeline.ts";
import { labelOf, type ScanNode } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import { uncounted } from "../query_thread.ts";
import { checkOrder } from "../sort/check_order.ts";
import { sortInput } from "../sort/sort.ts";

/** The rows of `scan`, which is the node's pipeline, in the node's `order`. */
export async function* orderedScanPipelines(query: Query, node: ScanNode, scan: Pipeline): Pipelines {
  const { source } = scan;
  const keys = node.order ?? [];
  // A stream is checked as it is read.
  if (source.kind !== "table" || source.input.kind !== "files" || keys.length === 0) return yield scan;
  const label = uncounted(labelOf(node));
  const paths = new Set(source.input.parts.map(({ file }) => file.path));
  // Files have been added since the query was planned. Each is in order, but only in itself.
  if (paths.size > 1) return yield* sortInput(query, [scan], { label, keys, firstNumber: null });
  const origin = {
    subject: `The table "${node.table.table}"`,
    file: [...paths].map(displayLocation)[0],
    isWhole: node.filters.length === 0 && source.filters.keyFilters.length === 0,
  };
  yield streamPipeline(label, checkOrder(query.stream([scan]), keys, node.columns, origin));
}
