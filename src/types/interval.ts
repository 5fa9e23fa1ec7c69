// Intervals, which count months, days and nanoseconds apart, and their effect on dates and timestamps.
import { addMonths, isCalendarDay } from "./calendar.ts";
import type { TypeOf } from "./data_type.ts";
import { addExact, divideExact, multiplyExact, negateExact, remainderExact, truncateToExact } from "./exact_math.ts";
import { roundHalfEven } from "./float.ts";
import { DAYS_PER_MONTH } from "./interval_text.ts";
import {
  addNanos,
  epochSeconds,
  type Moment,
  momentOf,
  moveToLocal,
  moveToUtc,
  NANOS_PER_DAY,
  NANOS_PER_SECOND,
  ticksOf,
  zoneOf,
} from "./moment.ts";
import { offsetOfLocal, SECONDS_PER_DAY, type TimeZone } from "./time_zone.ts";
import { type Exact, exactRange, type Interval } from "./value.ts";

export { formatInterval, isValidInterval, parseInterval } from "./interval_text.ts";

/** An interval, ready to be added to many moments. */
export interface Shift {
  /** These two move the local date and keep the time of day. */
  readonly months: number;
  readonly days: number;
  /** These two are elapsed time: whole spans of 24 hours, and the rest. */
  readonly elapsedDays: number;
  readonly nanos: number;
}

export function negateInterval([months, days, nanos]: Interval): Interval {
  return [0 - months, 0 - days, negateExact(nanos)];
}

/** The nanoseconds by which intervals are ordered: a month counts 30 days, and a day 24 hours. */
export function intervalLength([months, days, nanos]: Interval): Exact {
  return addExact(multiplyExact(DAYS_PER_MONTH * months + days, NANOS_PER_DAY), nanos);
}

/** What an interval does to values of a type. A Date32 ignores what falls short of a whole day. */
export function shiftOf([months, days, nanos]: Interval, type: TypeOf<"date" | "timestamp">): Shift {
  const wholeDaysOnly = type.kind === "date" && type.bits === 32;
  const rest = wholeDaysOnly ? 0 : Number(remainderExact(nanos, NANOS_PER_DAY));
  return { months, days, elapsedDays: Number(divideExact(nanos, NANOS_PER_DAY)), nanos: rest };
}

/** Moves a moment by months, then days, then elapsed time. False if it leaves the calendar. */
export function shiftMoment(moment: Moment, shift: Shift, zone: TimeZone | undefined): boolean {
  if (!isCalendarDay(moment.days)) return false;
  if (shift.months !== 0 || shift.days !== 0) {
    if (zone !== undefined) moveToLocal(moment, zone);
    if (shift.months !== 0) moment.days = addMonths(moment.days, shift.months);
    moment.days += shift.days;
    if (zone !== undefined) moveToUtc(moment, offsetOfLocal(zone, epochSeconds(moment)));
  }
  moment.days += shift.elapsedDays;
  addNanos(moment, shift.nanos);
  return isCalendarDay(moment.days);
}

/** A date or timestamp plus an interval, or undefined if the type cannot hold that. */
export function tryAddInterval(value: Exact, type: TypeOf<"date" | "timestamp">, by: Interval): Exact | undefined {
  const moment = momentOf(value, type);
  if (!shiftMoment(moment, shiftOf(by, type), zoneOf(type))) return undefined;
  const ticks = ticksOf(moment, type);
  if (typeof ticks === "number") return ticks;
  const [min, max] = exactRange(type);
  return ticks >= min && ticks <= max ? ticks : undefined;
}

/**
 * An interval times `multiplier` and divided by `divisor`, which may lie outside the range of intervals. A fraction of
 * a month becomes days, and one of a day becomes time. Whole microseconds stay whole. Undefined if it is not finite.
 */
export function scaleInterval(
  [months, days, nanos]: Interval,
  multiplier: Exact,
  divisor: number,
): Interval | undefined {
  const scale = (amount: Exact): number => Number(amount) * Number(multiplier) / divisor;
  const step = remainderExact(nanos, 1000) === 0 ? 1000 : 1;
  const isWhole = divisor === 1 && Number.isInteger(Number(multiplier));
  if (isWhole) return [scale(months) + 0, scale(days) + 0, multiplyExact(nanos, multiplier)];
  const [wholeMonths, wholeDays] = [Math.trunc(scale(months)), Math.trunc(scale(days))];
  const daysOfMonths = toMillionths((scale(months) - wholeMonths) * DAYS_PER_MONTH);
  const seconds = toMillionths((scale(days) - wholeDays + daysOfMonths % 1) * SECONDS_PER_DAY);
  const steps = truncateToExact(roundHalfEven((scale(nanos) + seconds % SECONDS_PER_DAY * NANOS_PER_SECOND) / step));
  if (steps === undefined) return undefined;
  const allDays = wholeDays + Math.trunc(daysOfMonths) + Math.trunc(seconds / SECONDS_PER_DAY);
  return [wholeMonths + 0, allDays + 0, multiplyExact(steps, step)];
}

/** Drops the noise of floating point, so that a third of three months is one month. */
function toMillionths(value: number): number {
  return Math.round(value * 1e6) / 1e6;
}
