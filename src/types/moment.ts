// Dates, times and timestamps of every unit in one form that needs no BigInt: a day and the nanoseconds into it.
import type { DataType, TimeUnit, TypeOf } from "./data_type.ts";
import { addExact, floorDivideExact, multiplyExact, subtractExact } from "./exact_math.ts";
import { firstInstantFrom, SECONDS_PER_DAY, type TimeZone, timeZone } from "./time_zone.ts";
import type { Exact } from "./value.ts";

export const NANOS_PER_SECOND = 1e9;
export const NANOS_PER_MINUTE = 60e9;
export const NANOS_PER_HOUR = 3600e9;
export const NANOS_PER_DAY = 86_400e9;

/** The nanoseconds in one tick of each unit. */
export const UNIT_NANOS: Readonly<Record<TimeUnit, number>> = { s: 1e9, ms: 1e6, us: 1e3, ns: 1 };

/** The types whose values count ticks of a fixed length. */
export type TickedType = TypeOf<"date" | "time" | "timestamp" | "duration">;

/** A point in time. It is mutable, so that a loop can reuse one for all its rows. */
export interface Moment {
  /** Since 1970-01-01. */
  days: number;
  /** Since midnight: at least 0 and less than `NANOS_PER_DAY`. */
  nanos: number;
}

export function isTicked(type: DataType): type is TickedType {
  return type.kind === "date" || type.kind === "time" || type.kind === "timestamp" || type.kind === "duration";
}

/** The nanoseconds in one tick of a type. */
export function tickNanos(type: TickedType): number {
  if (type.kind !== "date") return UNIT_NANOS[type.unit];
  return type.bits === 32 ? NANOS_PER_DAY : UNIT_NANOS.ms;
}

/** The zone of a timestamp type that has one. */
export function zoneOf(type: DataType): TimeZone | undefined {
  return type.kind === "timestamp" && type.zone !== null ? timeZone(type.zone) : undefined;
}

/** Whether a type's local time is always UTC, as it is taken to be without a zone. */
export function keepsUtc(type: DataType): boolean {
  const zone = zoneOf(type);
  return zone === undefined || zone.fixedOffset === 0;
}

/** The moment, in UTC, of a value. */
export function momentOf(ticks: Exact, type: TickedType): Moment {
  const tick = tickNanos(type);
  const ticksPerDay = NANOS_PER_DAY / tick;
  const days = floorDivideExact(ticks, ticksPerDay);
  return { days: Number(days), nanos: Number(subtractExact(ticks, multiplyExact(days, ticksPerDay))) * tick };
}

/** The value of a moment, rounded down to a tick. It may lie outside the type's range. */
export function ticksOf({ days, nanos }: Moment, type: TickedType): Exact {
  const tick = tickNanos(type);
  return addExact(multiplyExact(days, NANOS_PER_DAY / tick), Math.floor(nanos / tick));
}

/** Moves a moment by at most 100 days' worth of nanoseconds, either way. */
export function addNanos(moment: Moment, nanos: number): void {
  const total = moment.nanos + nanos;
  const carry = Math.floor(total / NANOS_PER_DAY);
  moment.days += carry;
  moment.nanos = total - carry * NANOS_PER_DAY;
}

/** The whole seconds since 1970. */
export function epochSeconds({ days, nanos }: Moment): number {
  return days * SECONDS_PER_DAY + Math.floor(nanos / NANOS_PER_SECOND);
}

/** Turns an instant into what the clocks of a zone show, and returns the offset in seconds. */
export function moveToLocal(moment: Moment, zone: TimeZone): number {
  const offset = zone.offsetAt(epochSeconds(moment));
  addNanos(moment, offset * NANOS_PER_SECOND);
  return offset;
}

/** Turns a local time into an instant, given the offset in seconds that holds at it. */
export function moveToUtc(moment: Moment, offset: number): void {
  addNanos(moment, -offset * NANOS_PER_SECOND);
}

/** Turns the local start of a day or of another period into the first instant of that period. */
export function moveToFirstInstant(moment: Moment, zone: TimeZone): void {
  const local = epochSeconds(moment);
  moveToUtc(moment, zone.fixedOffset ?? local - firstInstantFrom(zone, local));
}
