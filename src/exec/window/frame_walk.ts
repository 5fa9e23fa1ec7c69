// Aggregates that cannot merge, taken from one frame to the next.
import type { SlidingState } from "../../functions/define_aggregate.ts";
import type { Frames } from "../../functions/frames.ts";
import type { Accumulator } from "../../functions/function.ts";
import type { Value } from "../../types/value.ts";
import { rowRange, take } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import type { Vector } from "../../vector/vector.ts";

/** The result of each frame, by adding the rows that enter it and removing those that leave. */
export function slide(state: SlidingState, { starts, ends }: Frames): Value[] {
  let start = 0;
  let end = 0;
  return Array.from(starts, (frameStart, i) => {
    for (; start < Math.min(frameStart, end); start++) state.remove(start);
    start = frameStart;
    for (end = Math.max(start, end); end < ends[i]; end++) state.add(end);
    return state.result();
  });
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
export function replay(
  create: () => Accumulator,
  args: readonly Vector[],
  { starts, ends }: Frames,
  twins: Int32Array | null,
): Value[] {
  let accumulator: Accumulator;
  return Array.from(starts, (start, i) => {
    const continues = i > 0 && start === starts[i - 1];
    if (!continues) {
      accumulator = create();
      accumulator.resize(1);
    }
    const entering = rowRange(continues ? ends[i - 1] : start, ends[i]);
    const rows = twins === null ? entering : entering.filter((row) => twins[row] < start);
    if (rows.length > 0) accumulator.update(args.map((arg) => take(arg, rows)), new Int32Array(rows.length));
    return valueAt(accumulator.finish(0, 1), 0);
  });
}
