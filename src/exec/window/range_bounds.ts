// The bounds of RANGE frames, which are a distance from each row's key.
import { type Pausing, ROWS_BETWEEN_PAUSES } from "../../common/pausing.ts";
import { type DataType, timestampType } from "../../types/data_type.ts";
import { addExact, floorDivideExact, multiplyExact, negateExact } from "../../types/exact_math.ts";
import { roundFloat } from "../../types/float.ts";
import { intervalLength, negateInterval, shiftMoment, shiftOf } from "../../types/interval.ts";
import { keepsUtc, momentOf, type TickedType, tickNanos, ticksOf, zoneOf } from "../../types/moment.ts";
import type { Exact, Interval, Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { flatten } from "../../vector/take.ts";
import { sortValuesOf } from "../../vector/value_order.ts";
import type { FlatVector, Vector } from "../../vector/vector.ts";
import type { Side } from "./frames.ts";

/** A key, or a place among keys that may lie beyond their type's range. */
export type Key = number | bigint;

/**
 * For each row, where the keys reach its own moved by `offset`: forward in the order if `sign` is 1, backward if -1.
 * A NULL is no distance from any value, so its bounds are those of the NULLs. A bound may move back from one
 * row to the next: a month before 31 May at 01:00 is earlier than a month before 30 May at 23:00.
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
  const keys = yield* keysOf(flat);
  const direction = descending ? -1 : 1;
  const { of: move, floorOf } = rangeTarget(flat.type, descending, offset, sign, side);
  const bounds = scratch.int32(length);
  const mayMoveBack = floorOf !== undefined;

  /** Fills in the rows from `row` up to `stop`, searching from `bound` between `start` and `end`. Gives the last. */
  function findBounds(row: number, stop: number, bound: number, start: number, end: number): number {
    for (; row < stop; row++) {
      const target = move(keys[row]);
      while (mayMoveBack && bound > start && direction * compareKeys(keys[bound - 1], target) >= side) bound--;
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
    const start = row;
    for (let bound = start; row < end;) {
      const stop = Math.min(end, pauseAt);
      bound = findBounds(row, stop, bound, start, end);
      row = Math.max(row, stop);
      if (row < pauseAt) continue;
      pauseAt = row + ROWS_BETWEEN_PAUSES;
      yield;
    }
  }
  return bounds;
}

/** Where a bound lies among the keys. */
export interface RangeTarget {
  /** For a row with this key. */
  of(key: Key): Key;
  /** Set if a bound may move back: a place that the bound of no later row precedes. */
  floorOf?(key: Key): Key;
}

/** Neither the ends of months nor changes of the clocks move a bound back by as much as this. */
export const MOST_MOVE_BACK: Interval = [0, 3, 0];

/** The target of a bound that is `offset` from each row's key, as `rangeBounds` takes them. */
export function rangeTarget(type: DataType, descending: boolean, offset: Value, sign: 1 | -1, side: Side): RangeTarget {
  const direction = descending ? -1 : 1;
  const of = mover(type, offset, sign * direction, side === 0 ? -direction : direction);
  if (!Array.isArray(offset) || !needsCalendar(type, offset as unknown as Interval)) return { of };
  const slack = multiplyExact(
    floorDivideExact(intervalLength(MOST_MOVE_BACK), tickNanos(type as TickedType)),
    -direction,
  );
  return {
    of,
    floorOf(key) {
      const target = of(key);
      return target === Infinity || target === -Infinity ? target : addExact(target, slack);
    },
  };
}

/** A sort key's values, in a form that can be compared and moved. */
export function* keysOf(flat: FlatVector): Pausing<ArrayLike<Key>> {
  return flat.kind === "number" ? flat.values : (yield* sortValuesOf(flat)).map(keyOf);
}

function keyOf(value: Value): Key {
  return typeof value === "object" && value !== null ? intervalLength(value as Interval) : value as Key;
}

/** Whether the distance that an interval spans depends on where it starts. */
function needsCalendar(type: DataType, [months, days]: Interval): boolean {
  if (type.kind !== "date" && type.kind !== "timestamp") return false;
  return months !== 0 || (days !== 0 && !keepsUtc(type));
}

/** Where the rows from `start` stop being all NULL, or all not. */
function endOfNullGroup(nulls: Uint8Array | null, start: number, end: number): number {
  if (nulls === null) return end;
  let row = start;
  while (row < end && nulls[row] === nulls[start]) row++;
  return row;
}

export function compareKeys(a: Key, b: Key): number {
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
  if (needsCalendar(type, interval)) return calendarMover(type as TickedType, interval, sign, outward);
  const distance = intervalLength(interval);
  if (type.kind === "interval") return adder(distance);
  const tick = tickNanos(type as TickedType);
  // A bound between two ticks takes in only the nearer side.
  if (outward > 0) return adder(floorDivideExact(distance, tick));
  return adder(negateExact(floorDivideExact(negateExact(distance), tick)));
}

function calendarMover(type: TickedType, by: Interval, sign: number, outward: number): (key: Key) => Key {
  // Here even a date moves by the hours and minutes.
  const shift = shiftOf(by, timestampType("ns"));
  const zone = zoneOf(type);
  const tick = tickNanos(type);
  return (key) => {
    const moment = momentOf(key, type);
    if (!shiftMoment(moment, shift, zone)) return sign * Infinity;
    const roundsUp = outward < 0 && moment.nanos % tick !== 0;
    return addExact(ticksOf(moment, type), Number(roundsUp));
  };
}

function adder(distance: Exact): (key: Key) => Key {
  return (key) => addExact(key, distance);
}
