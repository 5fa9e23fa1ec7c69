// Walks a physical plan on the calling thread. An operator that needs all its input runs that first; what is left of
// the plan then streams, and is handed up as pipelines for the operator above to run.
import type { Column, ColumnId } from "../plan/expr.ts";
import { underlyingColumn } from "../plan/expr_properties.ts";
import { sliceBatch } from "../vector/take.ts";
import { vectorOf } from "../vector/values.ts";
import type { Batch } from "../vector/vector.ts";
import { aggregatePipelines } from "./aggregate/aggregate.ts";
import { joins, ordered, windows } from "./deferred_operators.ts";
import { evaluateConstant } from "./expr/compile.ts";
import type { KeptBuilds } from "./join/join.ts";
import { NO_ROWS } from "./pipeline/operator.ts";
import { Pacer } from "./pipeline/pacer.ts";
import { mapPipelines, type Pipelines, type StepSpec, streamPipeline, withStep } from "./pipeline/pipeline.ts";
import { labelOf, type LimitNode, type PhysicalPlan, type ValuesNode } from "./plan/physical_plan.ts";
import type { Query } from "./query.ts";
import { recursivePipelines } from "./recursive.ts";
import { scalarJoinPipelines } from "./scalar_join.ts";
import { fetchPipelines } from "./scan/fetch.ts";
import { rowFromStatistics } from "./scan/from_statistics.ts";
import type { KeyFilter } from "./scan/key_filter.ts";
import { scanPipeline } from "./scan/scan.ts";
import { sortPipelines } from "./sort/sort.ts";
import { blocksPipeline } from "./store/blocks_source.ts";
import type { RowBlock } from "./store/row_block.ts";

/** What the nodes around a plan keep for it. */
interface Scope {
  /** The rows of each `with` or recursion, by key. */
  readonly rows: ReadonlyMap<number, readonly RowBlock[]>;
  /** Those of the innermost recursion. */
  readonly keptBuilds?: KeptBuilds;
  /** The rows that the innermost `perRun` is at. */
  readonly run?: AsyncIterable<Batch>;
}

/** The pipelines that give a plan's rows. It may drop those that `filters` rule out. */
export async function* pipelinesOf(
  query: Query,
  node: PhysicalPlan,
  filters: readonly KeyFilter[],
  scope: Scope = { rows: new Map() },
): Pipelines {
  // Resuming on a fresh stack keeps a deep plan from overflowing it.
  await query.thread.checkpoint();
  const label = labelOf(node);
  const run = (input: PhysicalPlan, inherited: readonly KeyFilter[] = []): Pipelines =>
    pipelinesOf(query, input, inherited, scope);
  const onColumns = (columns: readonly Column[]): KeyFilter[] =>
    filters.filter(({ column }) => columns.some(({ id }) => id === column));
  const renamed = (sourceOf: (position: number) => ColumnId | undefined): KeyFilter[] =>
    filters.flatMap((filter) => {
      const column = sourceOf(node.columns.findIndex(({ id }) => id === filter.column));
      return column === undefined ? [] : [{ ...filter, column }];
    });

  switch (node.kind) {
    case "scan": {
      const scan = await scanPipeline(query, node, filters);
      if (node.order === undefined) return yield scan;
      await ordered.load();
      return yield* ordered.get().orderedScanPipelines(query, node, scan);
    }
    case "fetch":
      return yield* fetchPipelines(query, node, run(node.input));
    case "values":
      return yield streamPipeline(label, valuesBatches(query, node));
    case "filter": {
      const spec = { input: node.input.columns, output: node.columns, conditions: node.filters, keyFilters: [] };
      return yield* followedBy(
        run(node.input, filters),
        { kind: "filter", label, filters: spec },
        query.callsUserCode(node.filters),
      );
    }
    case "project": {
      const { exprs } = node;
      const input = run(node.input, renamed((position) => underlyingColumn(exprs[position])));
      return yield* followedBy(
        input,
        { kind: "project", label, input: node.input.columns, exprs },
        query.callsUserCode(exprs),
      );
    }
    case "await": {
      const { input: { columns: input }, call, when } = node;
      return yield* followedBy(run(node.input, onColumns(input)), { kind: "await", label, input, call, when }, true);
    }
    case "expand":
      return yield* followedBy(run(node.input), { kind: "expand", label, keyCount: node.keyCount, sets: node.sets });
    case "unnest": {
      const { lists, preserveNulls } = node;
      return yield* followedBy(run(node.input, onColumns(node.input.columns)), {
        kind: "unnest",
        label,
        lists,
        preserveNulls,
      });
    }
    case "aggregate": {
      const row = await rowFromStatistics(query, node);
      if (row) return yield streamPipeline(label, [row]);
      const keyAt = (position: number): ColumnId | undefined =>
        position < node.keyCount ? node.input.columns[position].id : undefined;
      return yield* aggregatePipelines(query, node, run(node.input, renamed(keyAt)));
    }
    case "join":
      if (node.buildsOneRow) return yield* scalarJoinPipelines(query, node, filters, run);
      await joins.load();
      return yield* joins.get().joinPipelines(query, node, filters, run, scope.keptBuilds);
    case "sort":
      return yield* sortPipelines(query, node, run(node.input, node.fetch === null && !node.numbered ? filters : []));
    case "window":
      await windows.load();
      return yield* windows.get().windowPipelines(
        query,
        node,
        run(node.input, onColumns(node.partitionBy.map((key) => node.input.columns[key]))),
      );
    case "perRun": {
      await ordered.load();
      const runBody = (rows: AsyncIterable<Batch>): Pipelines =>
        pipelinesOf(query, node.body, [], { ...scope, run: rows });
      return yield streamPipeline(label, ordered.get().perRunBatches(query, node, run(node.input), runBody));
    }
    case "run":
      return yield streamPipeline(label, scope.run!);
    case "limit": {
      const input = mapPipelines(run(node.input), (pipeline) => ({ ...pipeline, mayStopEarly: node.fetch !== null }));
      return yield streamPipeline(label, limited(node, query.stream(input)));
    }
    case "union":
      if (node.interleaves) {
        await ordered.load();
        const inputs = node.inputs.map((input) => (own: Query) => pipelinesOf(own, input, [], scope));
        return yield streamPipeline(label, ordered.get().interleaved(query, inputs));
      }
      for (const input of node.inputs) yield* run(input, renamed((position) => input.columns[position].id));
      return;
    case "with": {
      const store = await query.collect(run(node.definition), label, { kind: "store" });
      try {
        const rows = new Map(scope.rows).set(node.key, store.blocks);
        return yield* pipelinesOf(query, node.body, filters, { ...scope, rows });
      } finally {
        store.free();
      }
    }
    case "recursive":
      return yield* recursivePipelines(
        query,
        node,
        (plan, rows, keptBuilds) =>
          pipelinesOf(query, plan, [], { rows: new Map(scope.rows).set(node.key, rows), keptBuilds }),
      );
    case "reference":
      return yield blocksPipeline(query.thread, label, scope.rows.get(node.key)!, node.projection);
  }
}

function followedBy(input: Pipelines, step: StepSpec, isLocal: boolean = false): Pipelines {
  return mapPipelines(input, (pipeline) => withStep(pipeline, step, isLocal));
}

function* valuesBatches({ thread }: Query, { columns, rows }: ValuesNode): Generator<Batch> {
  const pacer = new Pacer(rows.flat(), thread.functions);
  for (let start = 0; start < rows.length;) {
    const some = rows.slice(start, start + Math.min(thread.batchSize, pacer.rows));
    const vectors = pacer.attempt(some.length, () => {
      return columns.map(({ type }, i) => vectorOf(type, some.map((row) => evaluateConstant(row[i], thread))));
    });
    if (vectors) start += some.length;
    yield vectors ? { length: some.length, columns: vectors } : NO_ROWS;
  }
}

async function* limited({ skip, fetch }: LimitNode, input: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  if (fetch === 0) return;
  const end = skip + (fetch ?? Infinity);
  let seen = 0;
  for await (const batch of input) {
    const start = Math.max(0, skip - seen);
    if (start < batch.length) yield sliceBatch(batch, start, Math.min(batch.length, end - seen));
    seen += batch.length;
    if (seen >= end) return;
  }
}
