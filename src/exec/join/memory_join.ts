// A join of build rows that fit in memory together.
import { Arena } from "../../vector/arena.ts";
import { SHARED_PAGES } from "../../vector/page_heap.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import type { Batch } from "../../vector/vector.ts";
import { storageLeft } from "../memory/pool.ts";
import { type Pipelines, withStep } from "../pipeline/pipeline.ts";
import { searchesOf } from "../plan/join_searches.ts";
import type { Query } from "../query.ts";
import { type Label, uncounted } from "../query_thread.ts";
import { type KeyFilter, keySetOf } from "../scan/key_filter.ts";
import { blocksPipeline } from "../store/blocks_source.ts";
import { isSpilled, type RowBlock } from "../store/row_block.ts";
import type { Store } from "../store/store.ts";
import { type JoinSpec, rolesOf } from "./join_spec.ts";
import { buildJoinTable, type JoinTable, tableBytes } from "./join_table.ts";
import { matchesNull } from "./key_index.ts";

/** A larger set of keys would not stay in the cache, and seldom drops enough rows to repay its making. */
const MAX_FILTER_KEYS = 2 ** 22;

/** A table, and the filters by which the probe side may drop the rows that are not in it. */
export interface Built {
  readonly table: JoinTable;
  readonly learnt: readonly KeyFilter[];
}

export class MemoryJoin {
  readonly query: Query;
  readonly label: Label;
  readonly spec: JoinSpec;

  constructor(query: Query, label: Label, spec: JoinSpec) {
    this.query = query;
    this.label = label;
    this.spec = spec;
  }

  /** Another join of the same inputs. */
  with(changes: Partial<JoinSpec>): MemoryJoin {
    return new MemoryJoin(this.query, this.label, { ...this.spec, ...changes });
  }

  /** The same join, building the other side. */
  swapped(): MemoryJoin {
    const { build, probe, buildIsLeft, filter } = this.spec;
    const searches = searchesOf(filter, probe.columns, this.query.thread);
    return this.with({ build: probe, probe: build, buildIsLeft: !buildIsLeft, searches });
  }

  /** Runs an input into a new store, which the caller must free. */
  store(input: Pipelines): Promise<Store> {
    return this.query.collect(input, this.label, { kind: "store" });
  }

  async *read(blocks: readonly RowBlock[]): Pipelines {
    yield blocksPipeline(this.query.thread, uncounted(this.label), blocks);
  }

  /** Whether to make one table of these rows. Without keys or a disk, there is no other way to try. */
  fits(blocks: readonly RowBlock[]): boolean {
    const { workBytes, handle } = this.query.thread;
    if (this.spec.nullsEqual.length === 0 && handle.tempDirectory === undefined) return true;
    const needed = tableBytes(this.spec, blocks);
    return needed <= workBytes / 8 || (!blocks.some(isSpilled) && needed <= storageLeft(handle.memory));
  }

  /** Joins with all of `blocks` in one table. If they are the whole of a store, it is freed once they are copied. */
  async *run(
    blocks: readonly RowBlock[],
    probe: (learnt: readonly KeyFilter[]) => Pipelines,
    whole?: Store,
  ): Pipelines {
    if (blocks.length === 0 && this.#dropsUnmatched) return;
    const arena = new Arena(SHARED_PAGES, this.query.thread.reservation(this.label));
    try {
      const { table, learnt } = await this.build(blocks, arena, whole);
      yield* this.probe(table, probe(learnt));
    } finally {
      arena.clear();
    }
  }

  /** The first half of `run`. Filters are learnt only from a whole build side. */
  async build(blocks: readonly RowBlock[], arena: Arena, whole?: Store): Promise<Built> {
    const { query: { thread }, label, spec } = this;
    const table = await thread.timedWithPauses(label, buildJoinTable(thread, label, spec, blocks, arena));
    if (blocks.length > 1) whole?.free();
    return { table, learnt: whole && this.#dropsUnmatched ? this.keyFilters(table.rows, arena) : [] };
  }

  /** The second half of `run`. */
  async *probe(table: JoinTable, input: Pipelines): Pipelines {
    const { query, label, spec: join } = this;
    const isLocal = join.filter !== null && query.callsUserCode([join.filter]);
    for await (const pipeline of input) yield withStep(pipeline, { kind: "probe", label, join, table }, isLocal);
    if (rolesOf(join).build === "nothing") return;
    const rowCount = table.rows.length;
    const source = { kind: "buildRows", label, join, table } as const;
    yield { source, steps: [], morselCount: Math.ceil(rowCount / query.thread.batchSize), rowCount, isLocal: false };
  }

  /** Filters that keep the probe rows whose keys may be among these build rows. */
  keyFilters(rows: Batch, arena: Arena): KeyFilter[] {
    const { build, probe, nullsEqual } = this.spec;
    if (rows.length > MAX_FILTER_KEYS) return [];
    return build.keys.flatMap((position, i) => {
      const key = rows.columns[position];
      if (matchesNull(key, nullsEqual[i])) return [];
      const keys = this.query.thread.timed(this.label, () => withTemporaries(() => keySetOf(key, arena)));
      return [{ column: probe.columns[probe.keys[i]].id, keys, vector: key }];
    });
  }

  get #dropsUnmatched(): boolean {
    const { probe } = rolesOf(this.spec);
    return probe === "nothing" || probe === "matched";
  }
}
