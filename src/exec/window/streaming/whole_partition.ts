// An aggregate whose frame is the whole partition is an ordinary aggregation, and spills as one does.
import { type AggregateExpr, type Column, columnExpr, newColumn, type WindowExpr } from "../../../plan/expr.ts";
import { heap, withScratch } from "../../../vector/allocator.ts";
import { take } from "../../../vector/take.ts";
import type { Batch, Vector } from "../../../vector/vector.ts";
import { aggregatePipelines } from "../../aggregate/aggregate.ts";
import { type Pipelines, streamPipeline } from "../../pipeline/pipeline.ts";
import type { AggregateNode } from "../../plan/physical_plan.ts";
import { uncounted } from "../../query_thread.ts";
import type { CallCursor, Partition } from "./partition.ts";

export function wholePartitionCursor(partition: Partition, call: WindowExpr): CallCursor {
  let result: Vector | undefined;
  return {
    async next(from, to) {
      if (!partition.isComplete) return undefined;
      result ??= await aggregateAll(partition, call);
      return take(result, new Int32Array(to - from), heap);
    },
    firstNeeded: () => result ? Infinity : 0,
  };
}

async function aggregateAll(partition: Partition, call: WindowExpr): Promise<Vector> {
  const { query, rows } = partition;
  const columns = call.args.map(({ type }) => newColumn({ name: call.name, type, nullable: true }));
  const operandsOf = partition.operandsOf(call);

  async function* operands(): AsyncGenerator<Batch> {
    for (const reading of rows.slices(0, rows.length)) {
      const batch = await partition.run(reading);
      const { args, rows } = withScratch(heap, () => operandsOf(batch));
      yield { length: (rows ?? batch).length, columns: args };
    }
  }
  async function* source(): Pipelines {
    yield streamPipeline(uncounted(partition.label), operands());
  }

  // Groups spill, so they are the better way to find distinct values where their order does not matter.
  const groupsFirst = call.distinct && !query.thread.functions.get("aggregate", call.name).orderSensitive;
  const input = groupsFirst ? aggregatePipelines(query, nodeOver(columns, columns.length, []), source()) : source();
  const { name, type, nullable, ignoreNulls } = call;
  const aggregate: AggregateExpr = {
    kind: "aggregate",
    name,
    type,
    nullable,
    ignoreNulls,
    args: call.args.map((arg, i) => arg.kind === "literal" ? arg : columnExpr(columns[i])),
    distinct: call.distinct && !groupsFirst,
    filter: null,
    orderBy: [],
    descending: false,
  };
  let result: Vector | undefined;
  for await (const batch of query.stream(aggregatePipelines(query, nodeOver(columns, 0, [aggregate]), input))) {
    result = batch.columns[0];
  }
  return result!;
}

function nodeOver(input: readonly Column[], keyCount: number, calls: readonly AggregateExpr[]): AggregateNode {
  return {
    kind: "aggregate",
    id: 0,
    input: { kind: "values", id: 0, columns: input, rows: [] },
    columns: [...input.slice(0, keyCount), ...calls.map((call) => newColumn(call))],
    keyCount,
    calls,
    emptySets: [],
  };
}
