// The parts that `date_part` knows, and how each is read from a moment, an interval and a duration.
import * as calendar from "../../types/calendar.ts";
import { NANOS_PER_DAY, NANOS_PER_HOUR, NANOS_PER_MINUTE, NANOS_PER_SECOND } from "../../types/moment.ts";

/** A part of the date. */
export interface CalendarField {
  readonly kind: "calendar";
  readonly ofDays: (days: number) => number;
  /** The same from ticks, for the fused loop. */
  readonly ofTicks: (ticks: number, ticksPerDay: number) => number;
  /** The part of an interval's months and days, if it has one. */
  readonly ofInterval?: (months: number, days: number) => number;
  /** The nanoseconds in one, if it has a fixed length. */
  readonly size?: number;
  /** How much it grows in a year, where that is more than 1. */
  readonly perYear?: number;
}

/** A part of the time of day: how many of `size` nanoseconds have passed since the last multiple of `cycle`. */
export interface ClockField {
  readonly kind: "clock";
  readonly size: number;
  readonly cycle: number;
}

/** A part of the zone's offset from UTC. */
export interface OffsetField {
  readonly kind: "offset";
  readonly ofSeconds: (offset: number) => number;
}

export type DateField = CalendarField | ClockField | OffsetField | { readonly kind: "epoch" } | {
  readonly kind: "julian";
};

function calendarField(
  ofDays: CalendarField["ofDays"],
  rest?: Pick<CalendarField, "ofInterval" | "size" | "perYear">,
): DateField {
  return {
    kind: "calendar",
    ofDays,
    ofTicks: (ticks, ticksPerDay) => ofDays(Math.floor(ticks / ticksPerDay)),
    ...rest,
  };
}

/** Counts spans of years from the year 1, with no span 0, as centuries are counted. */
function ordinalOfYears(span: number): DateField {
  return calendarField((days) => {
    const year = calendar.yearOf(days);
    return year > 0 ? Math.ceil(year / span) : Math.ceil(year / span) - 1;
  }, { ofInterval: (months) => months / (12 * span) | 0 });
}

function yearAndWeek(days: number): number {
  const year = calendar.isoYearOf(days);
  return 100 * year + (year > 0 ? 1 : -1) * calendar.isoWeekOf(days);
}

/** Other names of parts, besides the spellings of an interval's units. */
export const FIELD_ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({ dayofmonth: "day", dayofweek: "dow", weekday: "dow", dayofyear: "doy", weekofyear: "week" }),
);

export const DATE_FIELDS: ReadonlyMap<string, DateField> = new Map(Object.entries<DateField>({
  era: calendarField((days) => Number(calendar.yearOf(days) > 0)),
  millennium: ordinalOfYears(1000),
  century: ordinalOfYears(100),
  decade: calendarField((days) => Math.floor(calendar.yearOf(days) / 10), { ofInterval: (months) => months / 120 | 0 }),
  year: calendarField(calendar.yearOf, { ofInterval: (months) => months / 12 | 0 }),
  isoyear: calendarField(calendar.isoYearOf),
  quarter: calendarField(calendar.quarterOf),
  month: calendarField(calendar.monthOf, { ofInterval: (months) => months % 12 | 0 }),
  week: calendarField(calendar.isoWeekOf, { ofInterval: (_, days) => days / 7 | 0, size: 7 * NANOS_PER_DAY }),
  yearweek: calendarField(yearAndWeek, { perYear: 100 }),
  day: calendarField(calendar.dayOfMonth, { ofInterval: (_, days) => days, size: NANOS_PER_DAY }),
  doy: calendarField(calendar.dayOfYear),
  dow: calendarField(calendar.dayOfWeek),
  isodow: calendarField(calendar.isoDayOfWeek),
  hour: { kind: "clock", size: NANOS_PER_HOUR, cycle: NANOS_PER_DAY },
  minute: { kind: "clock", size: NANOS_PER_MINUTE, cycle: NANOS_PER_HOUR },
  second: { kind: "clock", size: NANOS_PER_SECOND, cycle: NANOS_PER_MINUTE },
  millisecond: { kind: "clock", size: 1e6, cycle: NANOS_PER_MINUTE },
  microsecond: { kind: "clock", size: 1e3, cycle: NANOS_PER_MINUTE },
  nanosecond: { kind: "clock", size: 1, cycle: NANOS_PER_MINUTE },
  epoch: { kind: "epoch" },
  julian: { kind: "julian" },
  timezone: { kind: "offset", ofSeconds: (offset) => offset },
  timezone_hour: { kind: "offset", ofSeconds: (offset) => offset / 3600 | 0 },
  timezone_minute: { kind: "offset", ofSeconds: (offset) => offset / 60 % 60 | 0 },
}));
