// Frames seen from their values: each value, with the spans of frames that hold it equally often.
//
// Whenever a bound of the frame passes a row, that row's value gains or loses one. Sorting those changes by value, on
// disk, brings each value's history together.
import type { Pausing } from "../../../common/pausing.ts";
import type { WindowExpr } from "../../../plan/expr.ts";
import { Float64 } from "../../../types/data_type.ts";
import { heap, scratch } from "../../../vector/allocator.ts";
import { gatherFloat64, nullsOf, rowsWhere, take, takeBatch } from "../../../vector/take.ts";
import { withTemporaries } from "../../../vector/temporaries.ts";
import { type Batch, constantVector, numberVector, type Vector } from "../../../vector/vector.ts";
import { ascending, numbersIn, Overflow } from "../../aggregate/overflow.ts";
import type { Pieces } from "./frame_finder.ts";
import type { Operands, Partition } from "./partition.ts";

/** Row `i` of `args` is `counts[i]` times in each frame from `firsts[i]` up to `ends[i]`. It is all on the heap. */
export interface SpanBatch {
  readonly args: readonly Vector[];
  readonly counts: Float64Array;
  readonly firsts: Float64Array;
  readonly ends: Float64Array;
}

export interface ValueSpans {
  readonly frameCount: number;
  /** There are no more spans than this. */
  readonly mostSpans: number;
  /** In the order of the arguments. No two spans of equal arguments share a frame. */
  readonly batches: AsyncIterable<SpanBatch>;
}

/** What `reduce` makes of the spans of a call's arguments. The frames are numbered from 0. */
export async function* withValueSpans(
  partition: Partition,
  call: WindowExpr,
  frames: AsyncIterable<Pieces>,
  reduce: (spans: ValueSpans) => AsyncGenerator<Vector>,
): AsyncGenerator<Vector> {
  const changes = new Changes(partition, call);
  try {
    for await (const pieces of frames) await partition.run(changes.add(pieces));
    const { frameCount } = changes;
    await partition.run(changes.close());
    yield* reduce({ frameCount, mostSpans: changes.length, batches: spansOf(changes.byValue(), call.distinct) });
  } finally {
    changes.free();
  }
}

/** Rows of the arguments, the number of a frame, and 1 if they enter that frame or -1 if they leave. */
class Changes {
  length: number = 0;
  frameCount: number = 0;
  readonly #partition: Partition;
  readonly #call: WindowExpr;
  readonly #operandsOf: (batch: Batch) => Operands;
  readonly #rows: Overflow;
  /** The pieces of the last frame. */
  readonly #last: { start: number; end: number }[] = [];

  constructor(partition: Partition, call: WindowExpr) {
    this.#partition = partition;
    this.#call = call;
    this.#operandsOf = partition.operandsOf(call);
    this.#rows = new Overflow(partition.query, partition.label);
  }

  *add(pieces: Pieces): Pausing<void> {
    for (const [piece, { starts, ends }] of pieces.entries()) {
      const { start, end } = this.#last[piece] ?? { start: starts[0], end: starts[0] };
      yield* this.#follow(end, ends, 1);
      yield* this.#follow(start, starts, -1);
      this.#last[piece] = { start: starts.at(-1)!, end: ends.at(-1)! };
    }
    this.frameCount += pieces[0].starts.length;
  }

  /** Adds an empty frame, so that the changes of each value come to nothing. */
  close(): Pausing<void> {
    return this.add(this.#last.map(({ end }) => ({ starts: Float64Array.of(end), ends: Float64Array.of(end) })));
  }

  byValue(): AsyncGenerator<Batch> {
    return this.#rows.batches(Array.from({ length: this.#call.args.length + 1 }, (_, position) => ascending(position)));
  }

  free(): void {
    this.#rows.free();
  }

  /** Follows a bound that was at the row `at`. The rows that it passes on its way forward change by `step`. */
  *#follow(at: number, bounds: Float64Array, step: number): Pausing<void> {
    for (let frame = 0; frame < bounds.length;) {
      const falls = bounds[frame] < at;
      let last = frame;
      while (!falls && bounds[last + 1] >= bounds[last]) last++;
      let row = Math.min(at, bounds[last]);
      for (const reading of this.#partition.rows.slices(row, Math.max(at, bounds[last]))) {
        const batch = yield* reading;
        withTemporaries(() => {
          const frames = scratch.float64(batch.length);
          for (let i = 0; i < frames.length; i++, row++) {
            while (!falls && bounds[frame] <= row) frame++;
            frames[i] = this.frameCount + frame;
          }
          this.#write(batch, frames, falls ? -step : step);
        });
        yield;
      }
      at = bounds[last];
      frame = last + 1;
    }
  }

  #write(batch: Batch, allFrames: Float64Array, step: number): void {
    const { args, rows } = this.#operandsOf(batch);
    const frames = rows ? gatherFloat64(allFrames, rows) : allFrames;
    const { length } = frames;
    const all = { length, columns: [...args, numberVector(Float64, frames), constantVector(Float64, step, length)] };
    const nulls = this.#call.ignoreNulls ? nullsOf(args[0]) : null;
    const changes = nulls === null ? all : takeBatch(all, rowsWhere(nulls, 0));
    this.length += changes.length;
    this.#rows.add(changes);
  }
}

/** A span ends where its value's count changes. That count is 0 between values, so they need not be compared. */
async function* spansOf(changes: AsyncIterable<Batch>, distinct: boolean): AsyncGenerator<SpanBatch> {
  const state = { total: 0, count: 0, since: 0 };

  function endingIn({ length, columns }: Batch): SpanBatch {
    const [frames, steps] = columns.slice(-2).map(numbersIn);
    const [counts, firsts, ends] = [heap.float64(length), heap.float64(length), heap.float64(length)];
    const rows = scratch.int32(length);
    let found = 0;
    for (let row = 0; row < length; row++) {
      state.total += steps[row];
      const count = distinct ? Math.min(1, state.total) : state.total;
      if (count === state.count) continue;
      if (state.count > 0 && state.since < frames[row]) {
        rows[found] = row;
        counts[found] = state.count;
        firsts[found] = state.since;
        ends[found++] = frames[row];
      }
      state.count = count;
      state.since = frames[row];
    }
    return {
      args: columns.slice(0, -2).map((arg) => take(arg, rows.slice(0, found), heap)),
      counts: counts.subarray(0, found),
      firsts: firsts.subarray(0, found),
      ends: ends.subarray(0, found),
    };
  }

  for await (const batch of changes) {
    const spans = withTemporaries(() => endingIn(batch));
    if (spans.counts.length > 0) yield spans;
  }
}
