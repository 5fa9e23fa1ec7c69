// Coordinates a recursive query: each round reads the rows that the round before gave.
import { joins } from "./deferred_operators.ts";
import type { KeptBuilds } from "./join/join.ts";
import { createSink } from "./pipeline/create.ts";
import type { Pipelines } from "./pipeline/pipeline.ts";
import { labelOf, type PhysicalPlan, type RecursiveNode } from "./plan/physical_plan.ts";
import type { Query } from "./query.ts";
import { blocksPipeline } from "./store/blocks_source.ts";
import type { RowBlock } from "./store/row_block.ts";
import { Store } from "./store/store.ts";

/** Starts the seed, or the step with the rows of the round before. */
export type RunRound = (plan: PhysicalPlan, lastRound: readonly RowBlock[], keptBuilds?: KeptBuilds) => Pipelines;

/** The rounds run only as they are asked for, so a limit above can end a recursion that has no end. */
export async function* recursivePipelines(query: Query, node: RecursiveNode, runRound: RunRound): Pipelines {
  const { thread } = query;
  const label = labelOf(node);
  if (node.distinct) await joins.load();
  const seen = node.distinct ? new (joins.get().SeenRows)(thread, label, node.columns) : undefined;

  async function collectRound(input: Pipelines): Promise<Store> {
    if (seen === undefined) return await query.collect(input, label, { kind: "store" });
    const store = new Store(thread, label);
    const spec = { kind: "store", target: store.target } as const;
    const sink = seen.keepingNew(createSink(thread, spec));
    return await query.fill(store, query.onCallingThread(label, input), spec, sink);
  }

  const keptBuilds: KeptBuilds = new Map();
  let round: Store | undefined;
  try {
    round = await collectRound(runRound(node.seed, []));
    while (round.blocks.length > 0) {
      yield blocksPipeline(thread, label, round.blocks);
      const next: Store = await collectRound(runRound(node.step, round.blocks, keptBuilds));
      round.free();
      round = next;
    }
  } finally {
    round?.free();
    seen?.free();
    for (const kept of keptBuilds.values()) {
      kept.arena.clear();
      kept.store.free();
    }
  }
}
