// Frames of any length, for an aggregate whose partial results merge and are small.
//
// The bounds of a batch's frames cut the partition into segments, and each segment is reduced to one partial result.
// The frames are then short ranges of those. A long segment is made of aligned spans, whose results are kept.
import type { Pausing } from "../../../common/pausing.ts";
import type { Frames } from "../../../functions/frames.ts";
import type { MergingAccumulator } from "../../../functions/function.ts";
import type { WindowExpr } from "../../../plan/expr.ts";
import { scratch } from "../../../vector/allocator.ts";
import { copyVector, totalLength } from "../../../vector/concat.ts";
import { gatherInt32 } from "../../../vector/take.ts";
import { pausingWithTemporaries, withTemporaries } from "../../../vector/temporaries.ts";
import type { Batch, Vector } from "../../../vector/vector.ts";
import { aggregateOverStates, windowAccumulator } from "../evaluate.ts";
import type { Pieces } from "./frame_finder.ts";
import type { Operands, Partition } from "./partition.ts";

/** The rows in a span of level 0. Each level doubles them. */
const SPAN_ROWS = 2 ** 12;

/** The partial result of one group. */
type State = readonly Vector[];

export class Summaries {
  /** For frames that start with the partition: the rows before this one are in `#prefix`, and need not be kept. */
  prefixEnd: number = 0;
  #prefix: State;
  readonly #partition: Partition;
  readonly #call: WindowExpr;
  readonly #operandsOf: (batch: Batch) => Operands;
  /** For each level, the states of the spans by their first rows. */
  readonly #spans: Map<number, State>[] = [];

  constructor(partition: Partition, call: WindowExpr) {
    this.#partition = partition;
    this.#call = call;
    this.#operandsOf = partition.operandsOf(call);
    this.#prefix = stateOf(this.#accumulator(1));
  }

  /** The result of each frame. */
  aggregate(pieces: Pieces): Pausing<Vector> {
    return pausingWithTemporaries(this.#aggregate(pieces));
  }

  /** Moves the end of the prefix on. */
  *extendPrefix(end: number): Pausing<void> {
    if (end <= this.prefixEnd) return;
    const accumulator = this.#accumulator(1);
    accumulator.merge(this.#prefix, Int32Array.of(0));
    yield* this.#addSegments(accumulator, Float64Array.of(this.prefixEnd, end));
    this.#prefix = stateOf(accumulator);
    this.dropBefore(this.prefixEnd = end);
  }

  /** Forgets the spans that start before `row`. */
  dropBefore(row: number): void {
    for (const spans of this.#spans) {
      for (const start of spans.keys()) {
        if (start >= row) break;
        spans.delete(start);
      }
    }
  }

  *#aggregate(pieces: Pieces): Pausing<Vector> {
    const cuts = cutsOf(pieces.flatMap(({ starts, ends }) => [starts, ends]), this.prefixEnd);
    // The first segment stands for the prefix. If there is one, all frames start with it.
    const count = cuts.length - 1;
    const segments = this.#accumulator(count);
    segments.merge(this.#prefix, Int32Array.of(0));
    yield* this.#addSegments(segments, cuts);
    const frames = pieces.map(({ starts, ends }, piece): Frames => ({
      starts: piece === 0 && this.prefixEnd > 0 ? scratch.int32(starts.length).fill(0) : placesAmong(cuts, starts),
      ends: placesAmong(cuts, ends),
    }));
    const states = { length: count, columns: segments.state(0, count) };
    return copyVector(yield* aggregateOverStates(this.#call, states, frames, this.#partition.thread));
  }

  /** Adds the rows from `cuts[i]` up to `cuts[i + 1]` to group `i`. */
  *#addSegments(accumulator: MergingAccumulator, cuts: Float64Array): Pausing<void> {
    let done = cuts[0];
    for (let group = 0; group < cuts.length - 1; group++) {
      const end = cuts[group + 1];
      if (end - cuts[group] < 4 * SPAN_ROWS) continue;
      const start = Math.ceil(cuts[group] / SPAN_ROWS) * SPAN_ROWS;
      yield* this.#addRows(accumulator, cuts, done, start);
      for (done = start; done + SPAN_ROWS <= end;) {
        let level = 0;
        for (let size = 2 * SPAN_ROWS; done % size === 0 && done + size <= end; size *= 2) level++;
        const state = yield* this.#span(level, done);
        withTemporaries(() => accumulator.merge(state, Int32Array.of(group)));
        done += SPAN_ROWS * 2 ** level;
      }
    }
    yield* this.#addRows(accumulator, cuts, done, cuts[cuts.length - 1]);
  }

  *#addRows(accumulator: MergingAccumulator, cuts: Float64Array, from: number, to: number): Pausing<void> {
    let group = 0;
    for (const reading of this.#partition.rows.slices(from, to)) {
      const batch = yield* reading;
      withTemporaries(() => {
        const groups = scratch.int32(batch.length);
        for (let row = 0; row < groups.length; row++) {
          while (cuts[group + 1] <= from + row) group++;
          groups[row] = group;
        }
        const { args, rows } = this.#operandsOf(batch);
        if (rows?.length !== 0) accumulator.update(args, rows ? gatherInt32(groups, rows) : groups);
      });
      from += batch.length;
      yield;
    }
  }

  *#span(level: number, start: number): Pausing<State> {
    while (this.#spans.length <= level) this.#spans.push(new Map());
    const known = this.#spans[level].get(start);
    if (known) return known;
    const size = SPAN_ROWS * 2 ** level;
    const accumulator = this.#accumulator(1);
    if (level === 0) yield* this.#addRows(accumulator, Float64Array.of(start, start + size), start, start + size);
    for (const half of level === 0 ? [] : [start, start + size / 2]) {
      const state = yield* this.#span(level - 1, half);
      withTemporaries(() => accumulator.merge(state, Int32Array.of(0)));
    }
    const state = stateOf(accumulator);
    this.#spans[level].set(start, state);
    return state;
  }

  #accumulator(groupCount: number): MergingAccumulator {
    const accumulator = windowAccumulator(this.#call, this.#partition.thread) as MergingAccumulator;
    accumulator.resize(groupCount);
    return accumulator;
  }
}

function stateOf(accumulator: MergingAccumulator): State {
  return withTemporaries(() => accumulator.state(0, 1).map((part) => copyVector(part)));
}

/** The distinct bounds in order, none below `least`. The first comes twice, which makes an empty first segment. */
function cutsOf(allBounds: readonly Float64Array[], least: number): Float64Array {
  const cuts = scratch.float64(1 + totalLength(allBounds));
  let count = 1;
  let isSorted = true;
  for (const bounds of allBounds) {
    for (let i = 0; i < bounds.length; i++) {
      const cut = Math.max(least, bounds[i]);
      if (count > 1 && cut === cuts[count - 1]) continue;
      if (count > 1 && cut < cuts[count - 1]) isSorted = false;
      cuts[count++] = cut;
    }
  }
  const distinct = cuts.subarray(1, count);
  const sorted = isSorted ? distinct : distinct.sort().filter((cut, i) => i === 0 || cut !== distinct[i - 1]);
  cuts.set(sorted, 1);
  cuts[0] = cuts[1];
  return cuts.subarray(0, 1 + sorted.length);
}

/** Where each bound is among the cuts, from the second on. Neighbouring bounds are near each other. */
function placesAmong(cuts: Float64Array, bounds: Float64Array): Int32Array {
  const places = scratch.int32(bounds.length);
  for (let i = 0, place = 1; i < bounds.length; i++) {
    while (cuts[place] < bounds[i]) place++;
    while (cuts[place] > bounds[i]) place--;
    places[i] = place;
  }
  return places;
}
