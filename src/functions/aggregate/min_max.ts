import { type Pausing, ROWS_PER_SLICE } from "../../common/pausing.ts";
import { type DataType, isExact } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { takeOrNull } from "../../vector/take.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { type Frames, framesWithoutNulls } from "../frames.ts";
import type { AggregateFunction, MergingAccumulator } from "../function.ts";
import { ANY, firstType } from "../type_classes.ts";
import { BytesExtremes } from "./bytes_extremes.ts";
import { type Direction, ValueExtremes } from "./extremes.ts";
import { BooleanExtremes } from "./logical.ts";
import { ExactExtremes, FloatExtremes } from "./number_extremes.ts";

function extremesOf(type: DataType, direction: Direction): MergingAccumulator {
  switch (type.kind) {
    case "boolean":
      return new BooleanExtremes(direction);
    case "float":
      return new FloatExtremes(type, direction);
    case "string":
    case "binary":
    case "fixedBinary":
      return new BytesExtremes(type, direction);
    default:
      return new (isExact(type) ? ExactExtremes : ValueExtremes)(type, direction);
  }
}

/** The best row of each frame, or -1. The queue holds the rows that no later row of the frame has beaten. */
function* bestRows(
  values: Int32Array | Float64Array,
  { starts, ends }: Frames,
  direction: Direction,
): Pausing<Int32Array> {
  const best = scratch.int32(starts.length);
  const queue = scratch.int32(values.length);
  let head = 0;
  let tail = 0;
  for (let i = 0, next = 0; i < best.length; i++) {
    for (; next < ends[i]; next++) {
      while (tail > head && values[queue[tail - 1]] * direction < values[next] * direction) tail--;
      queue[tail++] = next;
      if (next % ROWS_PER_SLICE === 0) yield;
    }
    while (head < tail && queue[head] < starts[i]) head++;
    best[i] = head < tail ? queue[head] : -1;
  }
  return best;
}

function extremeAggregate(name: string, adjective: string, direction: Direction, result: string): AggregateFunction {
  return defineAggregate({
    name,
    doc: `The ${adjective} value that is not NULL. NaN is greater than any other number.`,
    examples: [{ sql: `SELECT ${name}(x) FROM (VALUES (2), (NULL), (7)) t(x)`, result }],
    signature: { args: { value: ANY }, returns: firstType },
    accumulator: (site) => extremesOf(site.returns, direction),
    *overFrames([arg], allFrames) {
      const { values, frames } = framesWithoutNulls(arg, allFrames);
      if (values.kind !== "number" || values.values.includes(NaN)) return undefined;
      const best = yield* bestRows(values.values, frames, direction);
      yield;
      return takeOrNull(values, best);
    },
  });
}

export const min: AggregateFunction = extremeAggregate("min", "least", -1, "2");
export const max: AggregateFunction = extremeAggregate("max", "greatest", 1, "7");
