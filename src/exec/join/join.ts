// Coordinates a join: in memory if the build side fits, and otherwise partition by partition.
import { Arena } from "../../vector/arena.ts";
import { totalLength } from "../../vector/concat.ts";
import { SHARED_PAGES } from "../../vector/page_heap.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { indexBytes } from "../keys/row_index.ts";
import { storageLeft } from "../memory/pool.ts";
import { type Pipeline, type Pipelines, withStep } from "../pipeline/pipeline.ts";
import { type JoinNode, type JoinSide, labelOf, type PhysicalPlan } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";
import { uncounted } from "../query_thread.ts";
import { type KeyFilter, keySetOf } from "../scan/key_filter.ts";
import { blocksPipeline } from "../store/blocks_source.ts";
import { hashShares } from "../store/partition_sets.ts";
import { isSpilled, type RowBlock, sliceBlocks, totalBytes } from "../store/row_block.ts";
import type { Store } from "../store/store.ts";
import { buildJoinTable, type JoinSpec, type JoinTable, matchesNull, rolesOf } from "./join_table.ts";

/** Starts one input of the join, which may drop the rows that the filters rule out. */
export type RunInput = (input: PhysicalPlan, filters: readonly KeyFilter[]) => Pipelines;

/** The tags of the two sides' blocks when they are partitioned. */
const BUILD = 0;
const PROBE = 1;

/** A larger set of keys would not stay in the cache, and seldom drops enough rows to repay its making. */
const MAX_FILTER_KEYS = 2 ** 22;

export async function* joinPipelines(
  query: Query,
  node: JoinNode,
  filters: readonly KeyFilter[],
  runInput: RunInput,
): Pipelines {
  const { thread } = query;
  const join = new Join(query, node);
  const inherited = (side: JoinSide): KeyFilter[] => filtersFor(node, side, filters);
  const store = await query.collect(runInput(node.build.input, inherited(node.build)), labelOf(node), {
    kind: "store",
  });
  try {
    const needed = totalBytes(store.blocks) + indexBytes(totalLength(store.blocks));
    const fits = needed <= thread.workBytes / 8 ||
      (!store.blocks.some(isSpilled) && needed <= storageLeft(thread.handle.memory));
    const probe = (learnt: readonly KeyFilter[]): Pipelines =>
      runInput(node.probe.input, [...inherited(node.probe), ...learnt]);
    // Without keys there is nothing to partition by, so the rows must fit.
    if (fits || node.nullsEqual.length === 0) yield* join.inMemory(store.blocks, probe, store);
    else yield* join.byPartitions(store, probe([]));
  } finally {
    store.free();
  }
}

/** The filters from above that apply to one side: those on its own columns, and those on keys that equal its keys. */
function filtersFor(node: JoinNode, side: JoinSide, filters: readonly KeyFilter[]): KeyFilter[] {
  const other = side === node.build ? node.probe : node.build;
  return filters.flatMap((filter) => {
    if (side.input.columns.some(({ id }) => id === filter.column)) return [filter];
    const key = other.keys.findIndex((position) => other.input.columns[position].id === filter.column);
    return key < 0 ? [] : [{ ...filter, column: side.input.columns[side.keys[key]].id }];
  });
}

class Join {
  readonly #query: Query;
  readonly #node: JoinNode;
  readonly #spec: JoinSpec;

  constructor(query: Query, node: JoinNode) {
    const { type, buildIsLeft, nullsEqual, filter, columns: output } = node;
    const [build, probe] = [node.build, node.probe].map(({ input, keys }) => ({ columns: input.columns, keys }));
    this.#query = query;
    this.#node = node;
    this.#spec = { type, buildIsLeft, build, probe, nullsEqual, filter, output };
  }

  /** Joins with all of `blocks` in one table. If they are the whole of a store, it is freed once they are copied. */
  async *inMemory(
    blocks: readonly RowBlock[],
    probe: (learnt: readonly KeyFilter[]) => Pipelines | Pipeline[],
    whole?: Store,
  ): Pipelines {
    const { thread } = this.#query;
    const join = this.#spec;
    const label = labelOf(this.#node);
    const roles = rolesOf(join);
    const dropsUnmatched = roles.probe === "nothing" || roles.probe === "matched";
    if (blocks.length === 0 && dropsUnmatched) return;
    const arena = new Arena(SHARED_PAGES, thread.reservation(label));
    try {
      const table = await buildJoinTable(thread, label, join, blocks, arena);
      if (blocks.length > 1) whole?.free();
      const learnt = whole && dropsUnmatched ? thread.timed(label, () => this.#keyFilters(table, arena)) : [];
      const isLocal = join.filter !== null && this.#query.callsUserCode([join.filter]);
      for await (const pipeline of probe(learnt)) {
        yield withStep(pipeline, { kind: "probe", label, join, table }, isLocal);
      }
      if (roles.build === "nothing") return;
      const rowCount = table.rows.length;
      const source = { kind: "buildRows", label, join, table } as const;
      yield { source, steps: [], morselCount: Math.ceil(rowCount / thread.batchSize), rowCount, isLocal: false };
    } finally {
      arena.clear();
    }
  }

  /** Partitions both sides by key, which spills them, and joins the partitions a few at a time. */
  async *byPartitions(built: Store, probe: Pipelines): Pipelines {
    const query = this.#query;
    const { thread } = query;
    const label = labelOf(this.#node);
    const reading = uncounted(label);
    const keys = [this.#spec.build.keys, this.#spec.probe.keys];
    const stores: Store[] = [];
    try {
      const buildRows = [blocksPipeline(thread, reading, built.blocks)];
      const bytesPerRow = totalBytes(built.blocks) / totalLength(built.blocks);
      stores.push(await query.collect(buildRows, label, { kind: "hashPartition", keys: keys[BUILD], tag: BUILD }));
      built.free();
      stores.push(await query.collect(probe, label, { kind: "hashPartition", keys: keys[PROBE], tag: PROBE }));
      const size = {
        rows: Infinity,
        bytes: 2 * thread.workBytes * bytesPerRow / (bytesPerRow + indexBytes(1)),
        tag: BUILD,
      };
      for await (const set of hashShares(thread, stores.flatMap((store) => store.blocks), { label, keys, size })) {
        for (const range of set.ranges) {
          const blocks = sliceBlocks(set.blocks, range);
          const probeRows = blocksPipeline(thread, reading, blocks.filter(({ tag }) => tag === PROBE));
          yield* this.inMemory(blocks.filter(({ tag }) => tag === BUILD), () => [probeRows]);
        }
      }
    } finally {
      for (const store of stores) store.free();
    }
  }

  #keyFilters({ rows }: JoinTable, arena: Arena): KeyFilter[] {
    const { build, probe } = this.#spec;
    if (rows.length > MAX_FILTER_KEYS) return [];
    return build.keys.flatMap((position, i) => {
      if (matchesNull(this.#spec, rows, i)) return [];
      const keys = withTemporaries(() => keySetOf(rows.columns[position], arena));
      return [{ column: probe.columns[probe.keys[i]].id, keys }];
    });
  }
}
