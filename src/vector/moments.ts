// Columns of dates, times and timestamps as days and nanoseconds. Even wide ones go there and back without BigInt.
import {
  keepsUtc,
  type Moment,
  momentOf,
  moveToLocal,
  NANOS_PER_DAY,
  type TickedType,
  tickNanos,
  ticksOf,
  zoneOf,
} from "../types/moment.ts";
import { scratch } from "./allocator.ts";
import { checkedExactVector, type ExactVector, isWithin, limitsOf, NullMask, safeDoublesOf } from "./checked_exact.ts";
import { flatten } from "./take.ts";
import { type Nulls, type Vector, type WideVector, wideVector } from "./vector.ts";
import { magnitude, readWide, widen } from "./wide.ts";

/** A `Moment` for each row. The arrays are fresh, so their owner may change them. */
export interface Moments {
  readonly days: Float64Array;
  readonly nanos: Float64Array;
  readonly nulls: Nulls;
}

// A day's microseconds and nanoseconds are multiples of 2^13, and 64 bits less those 13 fit a double.
const LOW_BITS = 13;
// Shifts give integers where `**` would give doubles, on which Bun keeps throwing its compiled loops away.
const LOW = 1 << LOW_BITS;
const UPPER_PER_HIGH_WORD = 1 << (32 - LOW_BITS);
const UPPER_LIMIT = 2 ** (63 - LOW_BITS);

/** The moments, in UTC, of a vector of `type`. */
export function splitMoments(vector: Vector, type: TickedType): Moments {
  const flat = flatten(vector) as ExactVector;
  const moments = { days: scratch.float64(flat.length), nanos: scratch.float64(flat.length), nulls: flat.nulls };
  const tick = tickNanos(type);
  if (flat.kind === "number") splitDoubles(safeDoublesOf(flat), tick, moments);
  else if (NANOS_PER_DAY / tick % LOW === 0) splitWords(widen(flat, 2).values, tick, moments);
  else splitOneByOne(flat, type, moments);
  return moments;
}

/** The moments of a vector as the clocks of its type's zone show them. */
export function localMoments(vector: Vector, type: TickedType): Moments {
  const moments = splitMoments(vector, type);
  if (keepsUtc(type)) return moments;
  const zone = zoneOf(type)!;
  return changeMoments(moments, (moment) => {
    moveToLocal(moment, zone);
    return true;
  });
}

function splitDoubles(ticks: Float64Array, tick: number, { days, nanos }: Moments): void {
  const ticksPerDay = NANOS_PER_DAY / tick;
  for (let row = 0; row < ticks.length; row++) {
    // Rounding toward zero keeps the product a safe integer.
    const whole = Math.trunc(ticks[row] / ticksPerDay);
    const rest = ticks[row] - whole * ticksPerDay;
    const borrow = +(rest < 0);
    days[row] = whole - borrow + 0;
    nanos[row] = (rest + borrow * ticksPerDay) * tick;
  }
}

function splitWords(words: Int32Array, tick: number, { days, nanos }: Moments): void {
  const upperPerDay = NANOS_PER_DAY / tick / LOW;
  for (let row = 0; row < days.length; row++) {
    const upper = words[2 * row + 1] * UPPER_PER_HIGH_WORD + (words[2 * row] >>> LOW_BITS);
    const day = Math.floor(upper / upperPerDay);
    days[row] = day;
    nanos[row] = ((upper - day * upperPerDay) * LOW + (words[2 * row] & (LOW - 1))) * tick;
  }
}

/** Seconds and milliseconds are wide only beyond the calendar. */
function splitOneByOne({ values, words }: WideVector, type: TickedType, { days, nanos }: Moments): void {
  for (let row = 0; row < days.length; row++) {
    ({ days: days[row], nanos: nanos[row] } = momentOf(readWide(values, row * words, words), type));
  }
}

/**
 * A vector of `type`, with each moment rounded down to a tick. For a row whose day is NaN, or that the type cannot
 * hold, `reject` is called; the row is NULL unless that throws.
 */
export function joinMoments(moments: Moments, type: TickedType, reject: (row: number) => void): ExactVector {
  const { days, nanos, nulls } = moments;
  const tick = tickNanos(type);
  const ticksPerDay = NANOS_PER_DAY / tick;
  if (ticksPerDay % LOW === 0 && !Number.isSafeInteger((magnitude(days) + 1) * ticksPerDay)) {
    return joinWords(moments, type, reject);
  }
  return checkedExactVector(type, joinDoubles(moments, tick), nulls, (row) => {
    const ticks = Number.isFinite(days[row]) ? ticksOf({ days: days[row], nanos: nanos[row] }, type) : undefined;
    if (ticks !== undefined && isWithin(ticks, limitsOf(type))) return ticks;
    reject(row);
    return null;
  });
}

function joinDoubles({ days, nanos }: Moments, tick: number): Float64Array {
  const ticksPerDay = NANOS_PER_DAY / tick;
  const ticks = scratch.float64(days.length);
  for (let row = 0; row < days.length; row++) {
    const midnight = days[row] * ticksPerDay;
    ticks[row] = midnight >= Number.MIN_SAFE_INTEGER ? midnight + Math.floor(nanos[row] / tick) : NaN;
  }
  return ticks;
}

function joinWords({ days, nanos, nulls }: Moments, type: TickedType, reject: (row: number) => void): WideVector {
  const tick = tickNanos(type);
  const upperPerDay = NANOS_PER_DAY / tick / LOW;
  const words = scratch.int32(2 * days.length);
  const mask = new NullMask(days.length, nulls);
  for (let row = 0; row < days.length; row++) {
    const ticks = Math.floor(nanos[row] / tick);
    const upperOfDay = Math.floor(ticks / LOW);
    const upper = days[row] * upperPerDay + upperOfDay;
    const high = Math.floor(upper / UPPER_PER_HIGH_WORD);
    words[2 * row] = ((upper - high * UPPER_PER_HIGH_WORD) << LOW_BITS) | (ticks - upperOfDay * LOW);
    words[2 * row + 1] = high;
    if (!(upper >= -UPPER_LIMIT && upper < UPPER_LIMIT) && (nulls === null || nulls[row] === 0)) {
      reject(row);
      mask.add(row);
    }
  }
  return wideVector(type, 2, words, mask.nulls);
}

/** Changes each moment that is not NULL, in place. Where `change` returns false, `joinMoments` will reject the row. */
export function changeMoments(moments: Moments, change: (moment: Moment, row: number) => boolean): Moments {
  const { days, nanos, nulls } = moments;
  const moment: Moment = { days: NaN, nanos: NaN };
  for (let row = 0; row < days.length; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    moment.days = days[row];
    moment.nanos = nanos[row];
    days[row] = change(moment, row) ? moment.days : NaN;
    nanos[row] = moment.nanos;
  }
  return moments;
}

/** Moves each moment that `type` cannot hold to the nearest that it can, in place. */
export function clampMoments({ days, nanos }: Moments, type: TickedType): void {
  const { min, max } = limitsOf(type);
  const [first, last] = [momentOf(min, type), momentOf(max, type)];
  for (let row = 0; row < days.length; row++) {
    if (days[row] > first.days && days[row] < last.days) continue;
    const limit = days[row] < 0 ? first : last;
    const beyond = days[row] - limit.days || nanos[row] - limit.nanos;
    if (Math.sign(beyond) !== Math.sign(limit.days)) continue;
    days[row] = limit.days;
    nanos[row] = limit.nanos;
  }
}
