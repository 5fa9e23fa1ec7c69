// Runs an operator that needs all of its input on a piece of a sorted input at a time.
//
// A piece ends with the first batch in which a run of equal keys does, so it is one long run or many short ones.
// The operator is the ordinary one, and spills if a run is too long for memory.
import { sliceBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Pipelines } from "../pipeline/pipeline.ts";
import { labelOf, type PerRunNode } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import { uncounted } from "../query_thread.ts";
import { checkOrder } from "../sort/check_order.ts";
import { Runs } from "../sort/runs.ts";
import { sortInput } from "../sort/sort.ts";

/** The node's rows. `runBody` starts its operator on a piece. */
export async function* perRunBatches(
  query: Query,
  node: PerRunNode,
  input: Pipelines,
  runBody: (piece: AsyncIterable<Batch>) => Pipelines,
): AsyncGenerator<Batch> {
  // A key that is computed could go back where its column does not, as a day does if the clocks change after midnight.
  const origin = { subject: `The input of ${labelOf(node.body).name}`, isWhole: false };
  const batches = checkOrder(query.stream(input), node.keys, node.input.columns, origin);
  const runs = new Runs(node.keys.map(({ position }) => position));
  const sorting = { label: uncounted(labelOf(node)), keys: node.order, firstNumber: null };
  /** The beginning of the run that is still open. */
  let opening: Batch | undefined;

  async function* piece(first: Batch | undefined): AsyncGenerator<Batch> {
    opening = undefined;
    if (first) yield first;
    for (let next = await batches.next(); !next.done; next = await batches.next()) {
      const batch = next.value;
      if (batch.length === 0) continue;
      const end = runs.startsIn(batch).at(-1) ?? batch.length;
      if (end < batch.length) opening = sliceBatch(batch, end, batch.length);
      yield sliceBatch(batch, 0, end);
      if (opening) return;
    }
  }

  try {
    do {
      const rows = runBody(piece(opening));
      yield* query.stream(node.order.length === 0 ? rows : sortInput(query, rows, sorting));
    } while (opening);
  } finally {
    await batches.return(undefined);
  }
}
