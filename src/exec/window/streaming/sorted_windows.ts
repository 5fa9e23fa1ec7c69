// Window calls over batches that come in window order. A row is given as soon as its results are known, and is kept
// only while later results need it.
import { slice, sliceBatch, splitBatch } from "../../../vector/take.ts";
import { heap, pausingWithScratch } from "../../../vector/allocator.ts";
import type { Batch, Vector } from "../../../vector/vector.ts";
import type { WindowExpr } from "../../../plan/expr.ts";
import { layoutOf } from "../../expr/evaluator.ts";
import type { Query } from "../../query.ts";
import type { Label } from "../../query_thread.ts";
import { Runs } from "../../sort/runs.ts";
import { partitionEvaluator, type WindowSpec } from "../window_source.ts";
import { aggregateCursor } from "./aggregates.ts";
import { navigationCursor } from "./navigation.ts";
import { type CallCursor, Partition } from "./partition.ts";
import { rankingCursor } from "./ranking.ts";

/** The window's rows, in the order of the input, whose batches must be on the heap. */
export async function* sortedWindows(
  query: Query,
  label: Label,
  spec: WindowSpec,
  input: AsyncIterable<Batch>,
): AsyncGenerator<Batch> {
  const { thread } = query;
  const runs = new Runs(spec.partitionBy);
  const evaluate = partitionEvaluator(thread, { ...spec, isSorted: true });
  let open: OpenPartition | undefined;
  try {
    for await (const long of input) {
      for (const batch of splitBatch(long, thread.batchSize)) {
        const starts = runs.startsIn(batch);
        const [first = batch.length, last = batch.length] = [starts[0], starts.at(-1)];
        if (open) yield* open.add(sliceBatch(batch, 0, first), starts.length > 0);
        if (starts.length === 0) continue;
        open?.free();
        if (first < last) {
          const whole = evaluate(sliceBatch(batch, first, last), heap);
          yield await thread.timedWithPauses(label, pausingWithScratch(heap, whole));
        }
        open = new OpenPartition(new Partition(query, label, spec));
        yield* open.add(sliceBatch(batch, last, batch.length), false);
      }
    }
    if (open) yield* open.add({ length: 0, columns: [] }, true);
  } finally {
    open?.free();
  }
}

function cursorOf(partition: Partition, call: WindowExpr): CallCursor {
  if (call.of === "aggregate") return aggregateCursor(partition, call);
  return rankingCursor(partition, call) ?? navigationCursor(partition, call);
}

/** The last partition so far, which may go on in the next batch. */
class OpenPartition {
  readonly #partition: Partition;
  readonly #cursors: readonly CallCursor[];
  /** For each call, the results that wait for those of other calls. */
  readonly #waiting: (Vector | undefined)[] = [];
  readonly #passed: readonly number[];
  #given: number = 0;

  constructor(partition: Partition) {
    const { input, passed, calls } = partition.spec;
    const layout = layoutOf(input);
    this.#partition = partition;
    this.#cursors = calls.map((call) => cursorOf(partition, call));
    this.#passed = passed.map(({ id }) => layout.get(id)!);
  }

  /** Takes more rows, and gives those whose results are now known. */
  async *add(batch: Batch, isLast: boolean): AsyncGenerator<Batch> {
    const { rows, thread } = this.#partition;
    if (batch.length > 0) this.#partition.append(batch);
    this.#partition.isComplete = isLast;
    while (this.#given < rows.length) {
      await thread.checkpoint();
      const from = this.#given;
      let to = Math.min(rows.length, from + thread.batchSize);
      for (const [i, cursor] of this.#cursors.entries()) {
        const results = this.#waiting[i] ??= await cursor.next(from, to);
        if (results === undefined) return;
        to = Math.min(to, from + results.length);
      }
      for (const reading of rows.slices(from, to)) {
        const { length, columns } = await this.#partition.run(reading);
        const results = this.#cursors.map((_, i) => this.#takeResults(i, length));
        yield { length, columns: [...this.#passed.map((position) => columns[position]), ...results] };
      }
      this.#given = to;
      rows.dropBefore(Math.min(to, ...this.#cursors.map((cursor) => cursor.firstNeeded())));
    }
  }

  free(): void {
    for (const cursor of this.#cursors) cursor.free?.();
    this.#partition.rows.free();
  }

  #takeResults(call: number, count: number): Vector {
    const results = this.#waiting[call]!;
    this.#waiting[call] = count < results.length ? slice(results, count, results.length) : undefined;
    return slice(results, 0, count);
  }
}
