// Coordinates a join: in memory if the build side fits, and otherwise a part at a time.
import { Arena } from "../../vector/arena.ts";
import { SHARED_PAGES } from "../../vector/page_heap.ts";
import type { Pipelines } from "../pipeline/pipeline.ts";
import { type JoinNode, type JoinSide, labelOf, type PhysicalPlan } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import type { KeyFilter } from "../scan/key_filter.ts";
import { gatherBlocks } from "../store/blocks_source.ts";
import type { Store } from "../store/store.ts";
import type { JoinSpec } from "./join_spec.ts";
import { forgetMatches } from "./join_table.ts";
import { type Built, MemoryJoin } from "./memory_join.ts";
import { joinByPartitions, joinInChunks } from "./spilled_join.ts";

/** Starts one input of the join, which may drop the rows that the filters rule out. */
export type RunInput = (input: PhysicalPlan, filters: readonly KeyFilter[]) => Pipelines;

/** The build side of a join in a recursion's step, which serves every round. */
interface KeptBuild {
  readonly store: Store;
  readonly arena: Arena;
  /** Missing if the rows do not fit in memory. */
  built?: Built;
}

/** They belong to a recursion, which frees their stores and arenas. */
export type KeptBuilds = Map<JoinNode, KeptBuild>;

export async function* joinPipelines(
  query: Query,
  node: JoinNode,
  filters: readonly KeyFilter[],
  runInput: RunInput,
  keptBuilds: KeptBuilds | undefined,
): Pipelines {
  const join = new MemoryJoin(query, labelOf(node), specOf(node));
  const run = (side: JoinSide, learnt: readonly KeyFilter[] = []): Pipelines =>
    runInput(side.input, [...filtersFor(node, side, filters), ...learnt]);
  const probe = (learnt?: readonly KeyFilter[]): Pipelines => run(node.probe, learnt);
  if (node.keepsBuild && keptBuilds) {
    if (!keptBuilds.has(node)) {
      await keepBuild(join, runInput(node.build.input, []), (kept) => keptBuilds.set(node, kept));
    }
    yield* joinWithKept(join, keptBuilds.get(node)!, probe);
  } else if (node.streamsProbe) {
    yield* joinInMemory(join, run(node.build), probe);
  } else if (node.readsProbeFirst) {
    yield* joinProbeFirst(join, (learnt) => run(node.build, learnt), probe());
  } else {
    yield* joinBuildFirst(join, run(node.build), probe);
  }
}

function specOf(node: JoinNode): JoinSpec {
  const { type, buildIsLeft, nullsEqual, filter, searches, order, columns: output } = node;
  const [build, probe] = [node.build, node.probe].map(({ input, keys }) => ({ columns: input.columns, keys }));
  return { type, buildIsLeft, build, probe, nullsEqual, filter, searches, order, output };
}

/** The filters from above that apply to one side: those on its own columns, and those on keys that equal its keys. */
function filtersFor(node: JoinNode, side: JoinSide, filters: readonly KeyFilter[]): KeyFilter[] {
  const other = side === node.build ? node.probe : node.build;
  // If an as-of join's best match were dropped, the next best would take its place.
  const isRanked = side === node.build && node.order.length > 0;
  return filters.flatMap((filter) => {
    if (side.input.columns.some(({ id }) => id === filter.column)) return isRanked ? [] : [filter];
    const key = other.keys.findIndex((position) => other.input.columns[position].id === filter.column);
    return key < 0 ? [] : [{ ...filter, column: side.input.columns[side.keys[key]].id }];
  });
}

/** Starts an input, given what has been learnt from the keys of the other. */
type Start = (learnt?: readonly KeyFilter[]) => Pipelines;

async function* joinBuildFirst(join: MemoryJoin, build: Pipelines, probe: Start): Pipelines {
  const store = await join.store(build);
  try {
    if (join.fits(store.blocks)) yield* join.run(store.blocks, probe, store);
    else yield* joinByPartitions(join, store.blocks, probe(), store);
  } finally {
    store.free();
  }
}

async function* joinInMemory(join: MemoryJoin, build: Pipelines, probe: Start): Pipelines {
  const store = await join.store(build);
  try {
    yield* join.run(store.blocks, probe, store);
  } finally {
    store.free();
  }
}

/** Stores the probe side, which is expected to be small, so that only the build rows with its keys are read. */
async function* joinProbeFirst(join: MemoryJoin, build: Start, probe: Pipelines): Pipelines {
  const { query: { thread }, label } = join;
  const store = await join.store(probe);
  const arena = new Arena(SHARED_PAGES, thread.reservation(label));
  try {
    const { blocks } = store;
    if (blocks.length === 0) return;
    const rows = join.fits(blocks) && await thread.timedWithPauses(label, gatherBlocks(thread, label, blocks, arena));
    const learnt = rows ? join.swapped().keyFilters(rows, arena) : [];
    yield* joinBuildFirst(join, build(learnt), () => join.read(blocks));
  } finally {
    arena.clear();
    store.free();
  }
}

async function keepBuild(join: MemoryJoin, build: Pipelines, keep: (kept: KeptBuild) => void): Promise<void> {
  const store = await join.store(build);
  const kept: KeptBuild = { store, arena: new Arena(SHARED_PAGES, join.query.thread.reservation(join.label)) };
  keep(kept);
  if (join.fits(store.blocks)) kept.built = await join.build(store.blocks, kept.arena, store);
}

async function* joinWithKept(join: MemoryJoin, { store, built }: KeptBuild, probe: Start): Pipelines {
  if (built) {
    forgetMatches(built.table);
    return yield* join.probe(built.table, probe(built.learnt));
  }
  const round = await join.store(probe());
  try {
    if (join.fits(round.blocks)) yield* joinInChunks(join, store.blocks, round.blocks);
    else yield* joinByPartitions(join, store.blocks, join.read(round.blocks));
  } finally {
    round.free();
  }
}
