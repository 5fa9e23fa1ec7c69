// Window calls over partitions whose rows come mixed together, each in window order.
//
// A batch is joined to the rows that its partitions have kept, and they are all evaluated at once. The rows whose
// results are final are given, and each partition keeps what its later rows will need.
import { type Pausing, withoutPauses } from "../../../common/pausing.ts";
import { Float64, Int32 } from "../../../types/data_type.ts";
import { heap, scratch, withScratch } from "../../../vector/allocator.ts";
import type { Arena } from "../../../vector/arena.ts";
import { byteSize } from "../../../vector/byte_size.ts";
import { concatBatches, copyBatch } from "../../../vector/concat.ts";
import { flatten, rowsWhere, sliceBatch, take, takeBatch } from "../../../vector/take.ts";
import { pausingWithTemporaries } from "../../../vector/temporaries.ts";
import { type Batch, type NumberVector, numberVector } from "../../../vector/vector.ts";
import { layoutOf } from "../../expr/evaluator.ts";
import { Grouper } from "../../keys/grouper.ts";
import type { Reservation } from "../../memory/pool.ts";
import { NO_ROWS } from "../../pipeline/operator.ts";
import type { WindowStreaming } from "../../plan/physical_plan.ts";
import { shiftOf } from "../../plan/streaming/window_reach.ts";
import type { Label, QueryThread } from "../../query_thread.ts";
import { Runs } from "../../sort/runs.ts";
import { runStarts, sortRows } from "../../sort/sort_rows.ts";
import type { WindowSpec } from "../window_source.ts";
import { ParkedRows } from "./parked_rows.ts";
import { type Excerpt, type PartialCall, partialCall } from "./partial_calls.ts";

/** The window's rows. All partitions end wherever the `runKeys` change. */
export async function* interleavedWindows(
  thread: QueryThread,
  label: Label,
  spec: WindowSpec,
  { runKeys, keepsOrder }: WindowStreaming,
  input: AsyncIterable<Batch>,
): AsyncGenerator<Batch> {
  const runs = new Runs(runKeys ?? []);
  const start = (): OpenPartitions => withScratch(heap, () => new OpenPartitions(thread, label, spec, keepsOrder));
  let open = start();
  const add = (batch: Batch | null, isLast: boolean): Promise<Batch> =>
    thread.timedWithPauses(label, pausingWithTemporaries(open.add(batch, isLast)));
  try {
    for await (const batch of input) {
      if (batch.length === 0) continue;
      const cut = runs.startsIn(batch).at(-1);
      if (cut !== undefined) {
        yield await add(cut > 0 ? sliceBatch(batch, 0, cut) : null, true);
        open.free();
        open = start();
      }
      yield await add(sliceBatch(batch, cut ?? 0, batch.length), false);
    }
    yield await add(null, true);
  } finally {
    open.free();
  }
}

/** Its rows have two more columns: the number of their partition, and their own number in the input. */
class OpenPartitions {
  readonly #spec: WindowSpec;
  readonly #keepsOrder: boolean;
  readonly #arena: Arena;
  readonly #reservation: Reservation;
  readonly #grouper: Grouper;
  readonly #calls: readonly PartialCall[];
  readonly #passed: readonly number[];
  /** Whether the rows of other partitions can tell that a frame is complete. */
  readonly #endsByKey: boolean;
  readonly #parked: ParkedRows = new ParkedRows();
  /** For the partitions that have rows waiting, the number of the first. */
  readonly #waiting: Map<number, number> = new Map();
  #rowCount: number = 0;
  /** Results, with their numbers last, that wait for earlier rows of other partitions. */
  #early: Batch[] = [];
  #earlyBytes: number = 0;
  #givenCount: number = 0;

  constructor(thread: QueryThread, label: Label, spec: WindowSpec, keepsOrder: boolean) {
    const layout = layoutOf(spec.input);
    this.#spec = spec;
    this.#keepsOrder = keepsOrder;
    this.#arena = thread.arena(label);
    this.#reservation = thread.reservation(label);
    this.#grouper = new Grouper(spec.partitionBy.map((position) => spec.input[position].type), this.#arena);
    this.#calls = spec.calls.map((call) => partialCall(call, spec, thread));
    this.#passed = spec.passed.map(({ id }) => layout.get(id)!);
    this.#endsByKey = spec.calls.some((call) => call.frame.units !== "rows" && shiftOf(call) === undefined);
  }

  /** Takes more rows, which may be the last, and gives those whose results are now known. */
  *add(batch: Batch | null, isLast: boolean): Pausing<Batch> {
    const excerpt = yield* this.#excerpt(batch, isLast);
    if (excerpt === undefined) return NO_ROWS;
    const stops = excerpt.ends.slice();
    for (const call of isLast ? [] : this.#calls) yield* call.holdBack?.(excerpt, stops) ?? [];
    const columns = this.#passed.map((position) => excerpt.rows.columns[position]);
    for (const call of this.#calls) columns.push(yield* call.evaluate(excerpt, stops));

    const numbers = numbersOf(excerpt.rows, -1);
    const isFinished = scratch.uint8(excerpt.length).fill(0);
    stops.forEach((stop, partition) => {
      isFinished.fill(1, excerpt.firstWaiting[partition], stop);
      const id = excerpt.ids[excerpt.partitions[partition]];
      if (stop < excerpt.ends[partition]) this.#waiting.set(id, numbers[stop]);
      else this.#waiting.delete(id);
    });
    columns.push(excerpt.rows.columns.at(-1)!);
    const given = this.#release(takeBatch({ length: excerpt.length, columns }, rowsWhere(isFinished, 1)));
    if (!isLast) yield* this.#park(excerpt, stops);
    const callBytes = this.#calls.reduce((sum, call) => sum + (call.byteSize?.() ?? 0), 0);
    this.#reservation.resize(this.#parked.bytes + this.#earlyBytes + this.#grouper.heapBytes + callBytes);
    return given;
  }

  free(): void {
    this.#arena.clear();
    this.#reservation.resize(0);
  }

  /** The new rows, and the parked ones of each partition that may now give a row. */
  *#excerpt(batch: Batch | null, isLast: boolean): Pausing<Excerpt | undefined> {
    const { partitionBy, orderBy } = this.#spec;
    const firstNew = this.#rowCount;
    const fresh = batch && this.#numbered(batch, partitionBy);
    const touched = new Set(fresh ? numbersOf(fresh, -2) : []);
    if (isLast || this.#endsByKey) { for (const id of this.#waiting.keys()) touched.add(id); }
    if (touched.size === 0) return undefined;
    const parts = [...this.#parked.take(touched), ...fresh ? [fresh] : []];
    if (!isLast) parts.push(standIns(fresh!, Int32Array.from(touched)));

    const all = concatBatches(parts);
    const byId = { position: all.columns.length - 2, descending: false, nullsFirst: false };
    const rows = takeBatch(all, yield* sortRows(all, [byId]));
    const { length, columns } = rows;
    const partitions = yield* runStarts({ length, columns: [columns[byId.position]] });
    const ids = Int32Array.from(numbersOf(rows, -2));
    const numbers = numbersOf(rows, -1);
    const ends = partitions.subarray(1).map((end) => isLast ? end : end - 1);
    const firstWaiting = ends.map((end, partition) => {
      const start = partitions[partition];
      const first = this.#waiting.get(ids[start]) ?? firstNew;
      while (end > start && numbers[end - 1] >= first) end--;
      return end;
    });
    const keys = [byId, ...orderBy].map(({ position }) => columns[position]);
    const peerStarts = yield* runStarts({ length, columns: keys });
    // deno-lint-ignore require-yield -- they are found already
    const peers = function* (): Pausing<Int32Array> {
      return peerStarts;
    };
    return { length, rows, ids, partitions, firstWaiting, ends, peers, orderValues: keys[1] ?? null };
  }

  #numbered({ length, columns }: Batch, partitionBy: readonly number[]): Batch {
    const ids = this.#grouper.assign(partitionBy.map((position) => columns[position]), length);
    const numbers = scratch.float64(length);
    for (let row = 0; row < length; row++) numbers[row] = this.#rowCount++;
    return { length, columns: [...columns, numberVector(Int32, ids), numberVector(Float64, numbers)] };
  }

  *#park(excerpt: Excerpt, stops: Int32Array): Pausing<void> {
    const { partitions, ends } = excerpt;
    // Later rows need no more than the first that waits, or else the last.
    const oldest = stops.map((stop, partition) => Math.min(stop, ends[partition] - 1));
    const starts = oldest.slice();
    for (const call of this.#calls) {
      const needed = call.firstNeeded && (yield* call.firstNeeded(excerpt));
      if (needed) oldest.forEach((row, partition) => starts[partition] = Math.min(starts[partition], needed[row]));
    }
    const kept = scratch.uint8(excerpt.length).fill(0);
    ends.forEach((end, partition) => {
      // One row more tells whether the next ties with it, and stands for those that were dropped.
      starts[partition] = Math.max(partitions[partition], starts[partition] - 1);
      kept.fill(1, starts[partition], end + 1);
    });
    for (const call of this.#calls) call.keepEarlier?.(excerpt, starts, kept);
    for (const call of this.#calls) call.forget?.(excerpt, kept);
    for (const standIn of ends) kept[standIn] = 0;
    this.#parked.park(takeBatch(excerpt.rows, rowsWhere(kept, 1)), (rows) => numbersOf(rows, -2));
  }

  /** The finished rows that may be given now, in the order of the input, on the heap and without their numbers. */
  #release(finished: Batch): Batch {
    let end = Infinity;
    if (this.#keepsOrder) { for (const first of this.#waiting.values()) end = Math.min(end, first); }
    if (end === this.#givenCount) {
      this.#early.push(copyBatch(finished));
      this.#earlyBytes += byteSize(finished);
      return NO_ROWS;
    }
    const all = concatBatches([...this.#early, finished]);
    const byNumber = { position: all.columns.length - 1, descending: false, nullsFirst: false };
    const order = withoutPauses(sortRows(all, [byNumber]));
    const count = Math.min(all.length, end - this.#givenCount);
    this.#givenCount += count;
    this.#early = count < all.length ? [copyBatch(takeBatch(all, order.subarray(count)))] : [];
    this.#earlyBytes = this.#early.length > 0 ? byteSize(this.#early[0]) : 0;
    return copyBatch(takeBatch({ length: all.length, columns: all.columns.slice(0, -1) }, order.subarray(0, count)));
  }
}

/** The values of one of the two last columns. */
function numbersOf({ columns }: Batch, position: -1 | -2): Int32Array | Float64Array {
  return (flatten(columns.at(position)!) as NumberVector).values;
}

/** A copy of the newest row for each partition. None of its later rows can sort before that, so it stands for them. */
function standIns({ length, columns }: Batch, ids: Int32Array): Batch {
  const newest = scratch.int32(ids.length).fill(length - 1);
  const copies = columns.map((column) => take(column, newest));
  copies[copies.length - 2] = numberVector(Int32, ids);
  return { length: ids.length, columns: copies };
}
