// Aggregates that cannot merge, taken from one frame to the next.
import { QuernError } from "../../common/errors.ts";
import { MAX_VALUE_BYTES } from "../../common/meter.ts";
import type { SlidingState } from "../../functions/define_aggregate.ts";
import type { Frames } from "../../functions/frames.ts";
import type { Accumulator } from "../../functions/function.ts";
import type { DataType } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { concatFlat } from "../../vector/concat.ts";
import { sizeOfValue } from "../../vector/expanded_size.ts";
import { rowRange, take } from "../../vector/take.ts";
import { valueAt, vectorOf } from "../../vector/values.ts";
import type { Vector } from "../../vector/vector.ts";
import { formatBytes } from "../memory/pool.ts";
import { type Pausing, ROWS_BETWEEN_PAUSES } from "../../common/pausing.ts";

/** The result of each frame, by removing the rows that leave its pieces and adding those that enter. */
export function* slide(state: SlidingState, pieces: readonly Frames[], type: DataType): Pausing<Vector> {
  const results = new Results(type);
  for (let i = 0; i < pieces[0].starts.length; i++) {
    for (let piece = 0; i > 0 && piece < pieces.length; piece++) {
      const { starts, ends } = pieces[piece];
      for (let row = starts[i - 1], stop = Math.min(starts[i], ends[i - 1]); row < stop;) {
        state.remove(row++);
        if (row % ROWS_BETWEEN_PAUSES === 0) yield;
      }
    }
    for (let piece = 0; piece < pieces.length; piece++) {
      const { starts, ends } = pieces[piece];
      for (let row = i > 0 ? Math.max(starts[i], ends[i - 1]) : starts[i]; row < ends[i];) {
        state.add(row++);
        if (row % ROWS_BETWEEN_PAUSES === 0) yield;
      }
    }
    results.add(state.result());
  }
  return results.finish();
}

/** The state, told only of the first of the equal rows to come and the last to go. `ids` numbers equal rows alike. */
export function distinctly(state: SlidingState, ids: Int32Array): SlidingState {
  const counts = new Int32Array(ids.length);
  const addedAs = new Int32Array(ids.length);
  return {
    add(row) {
      if (counts[ids[row]]++ === 0) state.add(addedAs[ids[row]] = row);
    },
    remove(row) {
      if (--counts[ids[row]] === 0) state.remove(addedAs[ids[row]]);
    },
    result: () => state.result(),
  };
}

/**
 * The result of each frame, starting afresh whenever a row leaves: all that is possible for an aggregate that can
 * neither merge nor remove. `twins` is as `spansOf` takes it.
 */
export function* replay(
  create: () => Accumulator,
  args: readonly Vector[],
  { starts, ends }: Frames,
  twins: Int32Array | null,
  type: DataType,
): Pausing<Vector> {
  const results = new Results(type);
  let accumulator!: Accumulator;
  let rowsSincePause = 0;
  for (const [i, start] of starts.entries()) {
    const continues = i > 0 && start === starts[i - 1];
    if (!continues) {
      accumulator = create();
      accumulator.resize(1);
    }
    const entering = rowRange(continues ? ends[i - 1] : start, ends[i]);
    const rows = twins === null ? entering : entering.filter((row) => twins[row] < start);
    if (rows.length > 0) accumulator.update(args.map((arg) => take(arg, rows)), new Int32Array(rows.length));
    results.add(valueAt(accumulator.finish(0, 1), 0));
    // Finishing may go over the whole frame again.
    rowsSincePause += 1 + ends[i] - start;
    if (rowsSincePause < ROWS_BETWEEN_PAUSES) continue;
    rowsSincePause = 0;
    yield;
  }
  return results.finish();
}

/** The results so far. Each may be as large as its frame, so together they are bounded here. */
class Results {
  readonly #type: DataType;
  readonly #parts: Vector[] = [];
  #values: Value[] = [];
  #nestedBytes: number = 0;

  constructor(type: DataType) {
    this.#type = type;
  }

  add(value: Value): void {
    if (typeof value !== "number" && value !== null) this.#nestedBytes += sizeOfValue(value);
    if (this.#nestedBytes > MAX_VALUE_BYTES) {
      throw new QuernError("resources", `The results of a window call take more than ${formatBytes(MAX_VALUE_BYTES)}`);
    }
    if (this.#values.push(value) < ROWS_BETWEEN_PAUSES) return;
    this.#parts.push(vectorOf(this.#type, this.#values));
    this.#values = [];
  }

  finish(): Vector {
    return concatFlat(this.#type, [...this.#parts, vectorOf(this.#type, this.#values)]);
  }
}
