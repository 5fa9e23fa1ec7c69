// Goes back to a table for more columns of a few rows.
import { QuernError } from "../../common/errors.ts";
import { withScratch } from "../../vector/allocator.ts";
import { splitBatch, takeBatch } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { type Pipeline, type Pipelines, streamPipeline } from "../pipeline/pipeline.ts";
import { type FetchNode, labelOf } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import { uncounted } from "../query_thread.ts";
import { gatherBlocks } from "../store/blocks_source.ts";
import type { Store } from "../store/store.ts";
import { scanPipeline } from "./scan.ts";

/** To reach one row, a reader decompresses a page of about this many. */
const ROWS_PER_PAGE = 2 ** 15;

export async function* fetchPipelines(query: Query, node: FetchNode, input: Pipelines): Pipelines {
  const { thread } = query;
  const label = labelOf(node);
  const arena = thread.arena(label);
  const stores: Store[] = [];
  async function gather(pipelines: Pipelines | Pipeline[]): Promise<Batch | undefined> {
    const store = await query.collect(pipelines, label, { kind: "store" });
    stores.push(store);
    if (store.blocks.length === 0) return undefined;
    return thread.timedWithPauses(label, gatherBlocks(thread, label, store.blocks, arena));
  }

  try {
    const chosen = await gather(input);
    if (chosen === undefined) return;
    const idColumn = node.scan.columns.at(-1)!;
    const ids = idsIn(chosen.columns[node.input.columns.findIndex(({ id }) => id === idColumn.id)]);
    const scan = await scanPipeline(query, node.scan, [], {
      ids: [...ids].sort((a, b) => a - b),
      filters: node.filters,
    });
    const fetched = await gather([{ ...scan, rowCount: scan.morselCount * ROWS_PER_PAGE }]);
    const rows = rowsWith(ids, fetched ? idsIn(fetched.columns.at(-1)!) : []);
    const { columns } = withScratch(arena, () => takeBatch(fetched!, rows));
    const whole = { length: chosen.length, columns: [...chosen.columns, ...columns.slice(0, -1)] };
    yield streamPipeline(uncounted(label), splitBatch(whole, thread.batchSize));
  } finally {
    arena.clear();
    for (const store of stores) store.free();
  }
}

function idsIn(vector: Vector): number[] {
  return Array.from({ length: vector.length }, (_, row) => Number(valueAt(vector, row)));
}

/** Where each wanted id is among those that were found. */
function rowsWith(wanted: readonly number[], found: readonly number[]): Int32Array {
  const rows = new Map(found.map((id, row) => [id, row]));
  if (!wanted.every((id) => rows.has(id))) throw new QuernError("internal", "A table lacks a row that it gave before");
  return Int32Array.from(wanted, (id) => rows.get(id)!);
}
