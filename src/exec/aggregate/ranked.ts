// Percentiles and their like over more values than fit in memory: the values are sorted on disk, and read by rank.
import { QuernError } from "../../common/errors.ts";
import { type Pausing, ROWS_BETWEEN_PAUSES } from "../../common/pausing.ts";
import { itemsOfLists } from "../../functions/aggregate/gathered_rows.ts";
import { grown, presentRows, type Rows } from "../../functions/aggregate/groups.ts";
import type { MergingAccumulator, RankingAccumulator } from "../../functions/function.ts";
import { withPauses } from "../../runtime/event_loop.ts";
import type { SpillFiles } from "../../runtime/spill_files.ts";
import type { DataType } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { concatBatches } from "../../vector/concat.ts";
import { slice } from "../../vector/take.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import type { Vector } from "../../vector/vector.ts";
import { readBlock, type RowBlock } from "../store/row_block.ts";
import { ascending, heldRows, type Holder, type Overflow } from "./overflow.ts";
import { ofPagedRanks, type PagedValues } from "./paged_ranks.ts";

/** Leaves the work to an accumulator in memory, until it has to spill. */
export class Ranked implements Holder, MergingAccumulator {
  readonly #ofRanks: RankingAccumulator["ofRanks"];
  readonly #returns: DataType;
  #inMemory: RankingAccumulator | undefined;
  #overflow: Overflow | undefined;
  #groupCount: number = 0;
  /** How many values each group has spilled. */
  #sizes: Float64Array = new Float64Array(0);
  #results: Vector | undefined;

  constructor(inMemory: RankingAccumulator, returns: DataType) {
    this.#inMemory = inMemory;
    this.#ofRanks = inMemory.ofRanks;
    this.#returns = returns;
  }

  resize(groupCount: number): void {
    this.#inMemory?.resize(groupCount);
    this.#groupCount = groupCount;
  }

  update(args: readonly Vector[], groups: Int32Array): void {
    if (this.#inMemory) this.#inMemory.update(args, groups);
    else this.#write(presentRows(args.slice(0, 1), groups));
  }

  state(start: number, end: number): Vector[] {
    if (this.#inMemory) return this.#inMemory.state(start, end);
    throw new QuernError("internal", "Values that have spilled make no partial result");
  }

  merge(state: readonly Vector[], groups: Int32Array): void {
    if (this.#inMemory) this.#inMemory.merge(state, groups);
    else this.#write(itemsOfLists(state, groups));
  }

  *prepare(): Pausing<void> {
    if (this.#inMemory?.prepare) yield* this.#inMemory.prepare();
  }

  finish(start: number, end: number): Vector {
    return this.#inMemory?.finish(start, end) ?? slice(this.#results!, start, end);
  }

  byteSize(): number {
    return this.heldBytes() + this.#sizes.byteLength;
  }

  heldBytes(): number {
    return this.#inMemory?.byteSize() ?? 0;
  }

  spill(overflow: Overflow): void {
    this.#overflow = overflow;
    for (const rows of this.#inMemory?.values() ?? []) this.#write(rows);
    this.#inMemory = undefined;
  }

  async *restore(overflow: Overflow): AsyncGenerator<void> {
    const { query, label } = overflow;
    const store = await query.collect(overflow.sorted([ascending(0), ascending(1)]), label, { kind: "store" });
    try {
      const values = new GroupValues(query.thread.spillFiles, store.blocks);
      const results = await withPauses(this.#resultsFrom(values), query.thread.signal);
      yield;
      this.#results = withScratch(heap, () => vectorOf(this.#returns, results));
    } finally {
      store.free();
    }
  }

  *#resultsFrom(values: GroupValues): Pausing<Value[]> {
    const results: Value[] = [];
    for (let group = 0; group < this.#groupCount; group++) {
      values.nextGroup(this.#sizes[group] ?? 0);
      results.push(values.size === 0 ? null : yield* ofPagedRanks(this.#ofRanks, values));
      if (group % ROWS_BETWEEN_PAUSES === 0) yield;
    }
    return results;
  }

  #write({ columns, groups }: Rows<Vector>): void {
    const sizes = this.#sizes = grown(this.#sizes, this.#groupCount);
    for (let row = 0; row < groups.length; row++) sizes[groups[row]]++;
    this.#overflow!.add(heldRows(columns, groups));
  }
}

/** The values of one group after another, in some sorted blocks. It keeps the block that it read last. */
class GroupValues implements PagedValues {
  size: number = 0;
  readonly #files: SpillFiles;
  readonly #blocks: readonly RowBlock[];
  #groupStart: number = 0;
  #block: number = 0;
  #blockStart: number = 0;
  #values: Vector | undefined;

  constructor(files: SpillFiles, blocks: readonly RowBlock[]) {
    this.#files = files;
    this.#blocks = blocks;
  }

  nextGroup(size: number): void {
    this.#groupStart += this.size;
    this.size = size;
  }

  peek(rank: number): Value | undefined {
    const row = this.#groupStart + rank - this.#blockStart;
    return this.#values && row >= 0 && row < this.#values.length ? valueAt(this.#values, row) : undefined;
  }

  *load(rank: number): Pausing<void> {
    const [blocks, row] = [this.#blocks, this.#groupStart + rank];
    while (row < this.#blockStart) this.#blockStart -= blocks[--this.#block].length;
    while (row >= this.#blockStart + blocks[this.#block].length) this.#blockStart += blocks[this.#block++].length;
    this.#values = concatBatches(yield* readBlock(this.#files, blocks[this.#block], heap), heap).columns[1];
  }
}
