// The distinct arguments of each group: for `DISTINCT`, and for aggregates that read how often each value came.
import { inSlices, type Pausing, withoutPauses } from "../../common/pausing.ts";
import { GatheredLists, itemsOfLists } from "../../functions/aggregate/gathered_rows.ts";
import { grown, withoutNulls } from "../../functions/aggregate/groups.ts";
import { addByGroup } from "../../functions/aggregate/totals.ts";
import type { Accumulator, MergingAccumulator } from "../../functions/function.ts";
import { type DataType, Float64, Int32 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { concatBatches, copyBatch } from "../../vector/concat.ts";
import { rowRange, sliceBatch, takeBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import { type Batch, constantVector, numberVector, type Vector } from "../../vector/vector.ts";
import { Grouper } from "../keys/grouper.ts";
import { runStarts } from "../sort/sort_rows.ts";
import { updateRows } from "./modifiers.ts";
import { ascending, groupsOf, heldRows, type Holder, numbersIn, type Overflow } from "./overflow.ts";

/** An entry is a group, its arguments, how often they came, and a number that says when they first did. */
abstract class ValueSet implements Holder {
  protected readonly inner: Accumulator;
  protected seen: Grouper;
  protected spilledEntries: number = 0;
  readonly #keyTypes: readonly DataType[];
  readonly #arena: Arena;
  readonly #keepsOrder: boolean;

  /** The arena is the set's alone. With `keepsOrder`, spilled entries are passed on in the order in which they came. */
  constructor(inner: Accumulator, types: readonly DataType[], arena: Arena, keepsOrder: boolean) {
    this.inner = inner;
    this.#keyTypes = [Int32, ...types];
    this.#arena = arena;
    this.#keepsOrder = keepsOrder;
    this.seen = new Grouper(this.#keyTypes, arena);
  }

  abstract update(args: readonly Vector[], groups: Int32Array): void;
  protected abstract countsOf(start: number, end: number): Vector;
  protected abstract passOn(entries: Batch): void;

  resize(groupCount: number): void {
    this.inner.resize(groupCount);
  }

  *prepare(): Pausing<void> {
    if (this.inner.prepare) yield* this.inner.prepare();
  }

  finish(start: number, end: number): Vector {
    return this.inner.finish(start, end);
  }

  byteSize(): number {
    return this.inner.byteSize() + this.seen.heapBytes;
  }

  heldBytes(): number {
    return this.#arena.bytes + this.seen.heapBytes;
  }

  growthBytes(): number {
    return 2 * this.heldBytes();
  }

  spill(overflow: Overflow): void {
    withoutPauses(this.eachSlice((entries) => overflow.add(entries)));
    this.spilledEntries += this.seen.size;
    this.clear();
  }

  async *restore(overflow: Overflow): AsyncGenerator<void> {
    this.spill(overflow);
    const keyCount = this.#keyTypes.length;
    const byKey = this.#keyTypes.map((_, position) => ascending(position));
    for await (const entries of joinEqualEntries(overflow.batches(byKey))) {
      yield withTemporaries(() => this.#keepsOrder ? overflow.add(entries) : this.passOn(entries));
    }
    for await (const entries of overflow.batches([ascending(keyCount + 1)])) {
      yield withTemporaries(() => this.passOn(entries));
    }
  }

  protected clear(): void {
    this.#arena.clear();
    this.seen = new Grouper(this.#keyTypes, this.#arena);
  }

  /** Goes over the entries in memory. */
  protected eachSlice(visit: (entries: Batch) => void): Pausing<void> {
    return inSlices(this.seen.size, (start, end) =>
      withTemporaries(() => {
        const numbers = scratch.float64(end - start);
        for (let i = 0; i < numbers.length; i++) numbers[i] = this.spilledEntries + start + i;
        const columns = [...this.seen.keys(start, end), this.countsOf(start, end), numberVector(Float64, numbers)];
        visit({ length: end - start, columns });
      }));
  }
}

/** Of each run of entries with one key, the first, with the total of their counts. */
async function* joinEqualEntries(sorted: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  // The last run may go on in the next batch.
  let last: Batch[] = [];
  for await (const batch of sorted) {
    const joined = withTemporaries(() => copyBatch(joinRuns(concatBatches([...last, batch]))));
    last = [sliceBatch(joined, joined.length - 1, joined.length)];
    if (joined.length > 1) yield sliceBatch(joined, 0, joined.length - 1);
  }
  yield* last;
}

function joinRuns(entries: Batch): Batch {
  const starts = withoutPauses(runStarts({ length: entries.length, columns: entries.columns.slice(0, -2) }));
  const counts = numbersIn(entries.columns.at(-2)!);
  const totals = scratch.float64(starts.length - 1).fill(0);
  for (let run = 0; run < totals.length; run++) {
    for (let row = starts[run]; row < starts[run + 1]; row++) totals[run] += counts[row];
  }
  const { length, columns } = takeBatch(entries, starts.subarray(0, -1));
  return { length, columns: columns.with(-2, numberVector(Float64, totals)) };
}

/** Passes on only the first row with given arguments in each group. */
export class Distinct extends ValueSet {
  /** Entries are passed on as they come, until the set spills and no longer knows which are new. */
  #passedEntries: number = 0;

  update(args: readonly Vector[], groups: Int32Array): void {
    const { columns, length } = heldRows(args, groups);
    if (this.spilledEntries > 0) return void this.seen.assign(columns, length);
    updateRows(this.inner, args, groups, this.seen.newRows(columns, length));
    this.#passedEntries = this.seen.size;
  }

  protected countsOf(start: number, end: number): Vector {
    return constantVector(Float64, 1, end - start);
  }

  protected passOn(entries: Batch): void {
    const numbers = numbersIn(entries.columns.at(-1)!);
    const rows = rowRange(0, entries.length).filter((row) => numbers[row] >= this.#passedEntries);
    updateRows(this.inner, entries.columns.slice(1, -2), groupsOf(entries), rows);
  }
}

/** Counts the values of the first argument that are not NULL, and at the end passes each on once, with its count. */
export class Tally extends ValueSet implements MergingAccumulator {
  readonly #type: DataType;
  #counts: Float64Array = new Float64Array(0);
  #groupCount: number = 0;
  /** The entries by group, once `state` has needed them. */
  #lists: GatheredLists | undefined;

  constructor(inner: Accumulator, type: DataType, arena: Arena, keepsOrder: boolean) {
    super(inner, [type], arena, keepsOrder);
    this.#type = type;
  }

  override resize(groupCount: number): void {
    super.resize(this.#groupCount = groupCount);
    this.#lists = undefined;
  }

  update([values]: readonly Vector[], allGroups: Int32Array): void {
    const { columns, groups } = withoutNulls([values], allGroups);
    const entries = this.#entriesOf(columns[0], groups);
    const counts = this.#counts;
    for (let row = 0; row < entries.length; row++) counts[entries[row]]++;
  }

  state(start: number, end: number): Vector[] {
    if (this.#lists === undefined) {
      const lists = this.#lists = new GatheredLists([this.#type, Float64]);
      lists.resize(this.#groupCount);
      withoutPauses(this.eachSlice((entries) => lists.update(entries.columns.slice(1), groupsOf(entries))));
    }
    return this.#lists.state(start, end);
  }

  merge(state: readonly Vector[], listGroups: Int32Array): void {
    const { columns: [values, counts], groups } = itemsOfLists(state, listGroups);
    const entries = this.#entriesOf(values, groups);
    addByGroup(this.#counts, this.seen.size, numbersIn(counts), entries);
  }

  *replay(): Pausing<void> {
    yield* this.eachSlice((entries) => this.passOn(entries));
    this.clear();
  }

  override *prepare(): Pausing<void> {
    yield* this.replay();
    yield* super.prepare();
  }

  override finish(start: number, end: number): Vector {
    withoutPauses(this.prepare());
    return super.finish(start, end);
  }

  override byteSize(): number {
    return super.byteSize() + this.#counts.byteLength;
  }

  override heldBytes(): number {
    return super.heldBytes() + this.#counts.byteLength;
  }

  protected override clear(): void {
    super.clear();
    this.#counts = new Float64Array(0);
  }

  protected countsOf(start: number, end: number): Vector {
    return numberVector(Float64, this.#counts.subarray(start, end));
  }

  protected passOn(entries: Batch): void {
    this.inner.update(entries.columns.slice(1, -1), groupsOf(entries));
  }

  #entriesOf(values: Vector, groups: Int32Array): Int32Array {
    const entries = this.seen.assign(heldRows([values], groups).columns, groups.length);
    this.#counts = grown(this.#counts, this.seen.size);
    this.#lists = undefined;
    return entries;
  }
}
