// The functions that fetch a value from another row, over a partition whose rows are still coming.
import type { Pausing } from "../../../common/pausing.ts";
import { countsBefore } from "../../../functions/frames.ts";
import { positionInFrame } from "../../../functions/window/navigation.ts";
import type { WindowExpr } from "../../../plan/expr.ts";
import { Int64 } from "../../../types/data_type.ts";
import { heap } from "../../../vector/allocator.ts";
import { concat, copyVector } from "../../../vector/concat.ts";
import { flatten, nullsOf, rowRange, rowsWhere, slice, take, takeOrNull, unionNulls } from "../../../vector/take.ts";
import { valueAt } from "../../../vector/values.ts";
import { type NumberVector, numberVector, type Vector } from "../../../vector/vector.ts";
import { shiftOf } from "../../plan/streaming/window_reach.ts";
import { passing, windowSite } from "../evaluate.ts";
import { findNthRows } from "../exclusion.ts";
import { FrameFinder, type LongFrames } from "./frame_finder.ts";
import type { CallCursor, Partition } from "./partition.ts";
import { tabulate } from "./ranking.ts";
import { RowBuffer } from "./row_buffer.ts";

/** The cursor of `lag`, `lead`, `first_value`, `last_value` or `nth_value`, or the aggregate `first` or `last`. */
export function navigationCursor(partition: Partition, call: WindowExpr): CallCursor {
  const candidates = new Candidates(partition, call);
  if (shiftOf(call) !== undefined) return shiftCursor(partition, call, candidates);
  return nthCursor(partition, call, candidates);
}

/** The values that a call may fetch, numbered from 0: those that neither `IGNORE NULLS` nor `FILTER` skips. */
class Candidates {
  readonly values: RowBuffer;
  readonly #partition: Partition;
  readonly #call: WindowExpr;
  /** The position of the partition's column that counts the candidates before each row. */
  readonly #counts: number;

  constructor(partition: Partition, call: WindowExpr) {
    const { thread, label, spec } = partition;
    this.values = new RowBuffer(thread, label, thread.workBytes / 2 / spec.calls.length);
    this.#partition = partition;
    this.#call = call;
    const evaluate = partition.evaluator(call.args[0]);
    const filter = call.filter && partition.evaluator(call.filter);
    this.#counts = partition.derive((batch) => {
      const all = evaluate(batch);
      const failing = filter && passing(filter(batch)).map((passes) => 1 - passes);
      const skipped = unionNulls(call.ignoreNulls ? nullsOf(all) : null, failing);
      const before = skipped === null ? rowRange(0, batch.length) : countsBefore(skipped, 0);
      const counts = heap.float64(batch.length);
      for (let row = 0; row < counts.length; row++) counts[row] = this.values.length + before[row];
      const kept = skipped === null ? all : take(all, rowsWhere(skipped, 0));
      this.values.append({ length: kept.length, columns: [kept] });
      return numberVector(Int64, counts, null, this.values.length);
    });
  }

  /** How many candidates precede each of some rows. A row may be the one after the last. */
  *before(rows: Float64Array): Pausing<Float64Array> {
    if (!this.#call.ignoreNulls && !this.#call.filter) return rows;
    const { length } = this.#partition.rows;
    const inner = rows.map((row) => row > 0 && row < length ? row : -1);
    const { values } = flatten(yield* this.#partition.rows.gather(this.#counts, Int64, inner)) as NumberVector;
    return rows.map((row, i) => row === 0 ? 0 : row === length ? this.values.length : values[i]);
  }

  /** The candidates with these numbers; NULL for a negative one. */
  fetch(numbers: Float64Array): Pausing<Vector> {
    return this.values.gather(0, this.#call.type, numbers);
  }
}

function shiftCursor(partition: Partition, call: WindowExpr, candidates: Candidates): CallCursor {
  const [value, offset, fallback] = call.args;
  const direction = call.name === "lag" ? -1 : 1;
  const constantStep = shiftOf(call)!;

  function* results(from: number, to: number): Pausing<Vector | undefined> {
    const offsets = offset && (yield* partition.values(offset, from, to));
    const before = yield* candidates.before(tabulate(from, to + 1, (row) => row));
    const targets = heap.float64(to - from).fill(-1);
    // Which of the fetched values, the rows' own and their defaults, laid end to end, each row gets.
    const choices = heap.int32(to - from);
    let count = 0;
    for (; count < targets.length; count++) {
      const distance = offsets ? valueAt(offsets, count) : 1;
      const step = direction * Number(distance);
      const target = step < 0 ? before[count] + step : before[count + 1] + step - 1;
      const isBeyond = target >= candidates.values.length;
      if (distance === null) choices[count] = -1;
      else if (step === 0) choices[count] = targets.length + count;
      else if (isBeyond && !partition.isComplete) break;
      else if (isBeyond || target < 0) choices[count] = fallback ? 2 * targets.length + count : -1;
      else targets[choices[count] = count] = target;
    }
    if (count === 0) return undefined;
    const others = yield* partition.valuesOfAll(fallback ? [value, fallback] : [value], from, to);
    const all = concat([yield* candidates.fetch(targets), ...others]);
    if (!Number.isNaN(constantStep)) candidates.values.dropBefore(before[count] + Math.min(0, constantStep));
    return takeOrNull(all, choices.subarray(0, count));
  }

  return {
    next: (from, to) => partition.run(results(from, to)),
    firstNeeded: () => Infinity,
    free: () => candidates.values.free(),
  };
}

function nthCursor(partition: Partition, call: WindowExpr, candidates: Candidates): CallCursor {
  const n = positionInFrame(call.name, windowSite(call, partition.thread));
  const finder = new FrameFinder(partition, call);
  const isRunning = call.frame.start.kind === "unbounded";
  /** Frames that all start with the partition share their `n`th value, so it alone is kept. */
  let shared: Vector | undefined;

  function* results(from: number, to: number): Pausing<Vector | undefined> {
    const pieces = yield* finder.next(from, to);
    if (pieces === undefined) return undefined;
    const among: LongFrames[] = [];
    for (const { starts, ends } of pieces) {
      among.push({ starts: yield* candidates.before(starts), ends: yield* candidates.before(ends) });
    }
    const targets = findNthRows(among, n, heap.float64(among[0].starts.length));
    if (shared) {
      candidates.values.free();
      return takeOrNull(shared, Int32Array.from(targets, (target) => Math.min(0, target)));
    }
    const values = yield* candidates.fetch(targets);
    const found = isRunning && n > 0 && !call.frame.exclude ? targets.indexOf(n - 1) : -1;
    if (found >= 0) shared = copyVector(slice(values, found, found + 1));
    const [start, end] = yield* candidates.before(Float64Array.of(finder.startFloor, finder.endFloor));
    candidates.values.dropBefore(n > 0 ? start : end + n);
    return values;
  }

  return {
    next: (from, to) => partition.run(results(from, to)),
    firstNeeded: () => isRunning ? finder.endFloor : Math.min(finder.startFloor, finder.endFloor),
    free: () => candidates.values.free(),
  };
}
