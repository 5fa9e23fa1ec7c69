// The bounds of RANGE frames, which are a distance from each row's key.
import type { DataType } from "../../types/data_type.ts";
import { addExact, floorDivideExact, multiplyExact, negateExact } from "../../types/exact_math.ts";
import { roundFloat } from "../../types/float.ts";
import { negateInterval, tryAddInterval } from "../../types/interval.ts";
import { NANOS_PER_DAY, type TickedType, tickNanos } from "../../types/moment.ts";
import type { Exact, Interval, Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { flatten } from "../../vector/take.ts";
import { manyValuesOf } from "../../vector/value_order.ts";
import type { Vector } from "../../vector/vector.ts";
import type { Side } from "./frames.ts";
import { type Pausing, ROWS_BETWEEN_PAUSES } from "../../common/pausing.ts";

/** A key, or a place among keys that may lie beyond their type's range. */
type Key = number | bigint;

/**
 * For each row, where the keys reach its own moved by `offset`: forward in the order if `sign` is 1, backward if -1.
 * A NULL is no distance from any value, so its bounds are those of the NULLs. As in DataFusion and PostgreSQL a bound
 * never moves back, though adding months to later keys can give earlier results.
 */
export function* rangeBounds(
  column: Vector,
  partitions: Int32Array,
  descending: boolean,
  offset: Value,
  sign: 1 | -1,
  side: Side,
): Pausing<Int32Array> {
  const flat = flatten(column);
  const { nulls, length } = flat;
  const keys = flat.kind === "number" ? flat.values : (yield* manyValuesOf(flat)) as Key[];
  const direction = descending ? -1 : 1;
  const move = mover(flat.type, offset, sign * direction, side === 0 ? -direction : direction);
  const bounds = scratch.int32(length);

  /** Fills in the rows from `row` up to `stop`, searching from `bound` up to `end`. Gives the last bound. */
  function findBounds(row: number, stop: number, bound: number, end: number): number {
    for (; row < stop; row++) {
      const target = move(keys[row]);
      while (bound < end && direction * compareKeys(keys[bound], target) < side) bound++;
      bounds[row] = bound;
    }
    return bound;
  }

  let pauseAt = ROWS_BETWEEN_PAUSES;
  for (let partition = 0, row = 0; row < length;) {
    if (row === partitions[partition + 1]) partition++;
    const end = endOfNullGroup(nulls, row, partitions[partition + 1]);
    if (nulls?.[row]) {
      bounds.fill(side === 0 ? row : end, row, end);
      row = end;
    }
    for (let bound = row; row < end;) {
      const stop = Math.min(end, pauseAt);
      bound = findBounds(row, stop, bound, end);
      row = Math.max(row, stop);
      if (row < pauseAt) continue;
      pauseAt = row + ROWS_BETWEEN_PAUSES;
      yield;
    }
  }
  return bounds;
}

/** Where the rows from `start` stop being all NULL, or all not. */
function endOfNullGroup(nulls: Uint8Array | null, start: number, end: number): number {
  if (nulls === null) return end;
  let row = start;
  while (row < end && nulls[row] === nulls[start]) row++;
  return row;
}

function compareKeys(a: Key, b: Key): number {
  if (a < b) return -1;
  return a > b ? 1 : Number(a !== a) - Number(b !== b);
}

/** Adds `sign` times the offset to a key. `outward` is the direction in which this bound makes the frame larger. */
function mover(type: DataType, offset: Value, sign: number, outward: number): (key: Key) => Key {
  if (type.kind === "null") return (key) => key;
  if (type.kind === "float") {
    const distance = sign * roundFloat(offset as number, type.bits);
    // An infinite distance reaches everything, even from the other infinity.
    if (!Number.isFinite(distance)) return (key) => key === key ? distance : key;
    return (key) => roundFloat(key as number + distance, type.bits);
  }
  if (type.kind === "int" || type.kind === "decimal") return adder(multiplyExact(offset as Exact, sign));
  const interval = sign > 0 ? offset as Interval : negateInterval(offset as Interval);
  const [months, days, nanos] = interval;
  if (type.kind === "date" || (type.kind === "timestamp" && (months !== 0 || (days !== 0 && type.zone !== null)))) {
    return (key) => tryAddInterval(key, type, interval) ?? sign * Infinity;
  }
  // Times and durations have no calendar, so there a month counts 30 days.
  const distance = addExact(multiplyExact(30 * months + days, NANOS_PER_DAY), nanos);
  const tick = tickNanos(type as TickedType);
  // A bound between two ticks takes in only the nearer side.
  if (outward > 0) return adder(floorDivideExact(distance, tick));
  return adder(negateExact(floorDivideExact(negateExact(distance), tick)));
}

function adder(distance: Exact): (key: Key) => Key {
  return (key) => addExact(key, distance);
}
