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
}

/** A part of the time of day: how many of `size` nanoseconds have passed since the last multiple of `cycle`. */
export interface ClockField {
  readonly kind: "clock";
  readonly size: number;
  readonly cycle: number;
}

export type DateField = CalendarField | ClockField | { readonly kind: "epoch" };

function calendarField(ofDays: CalendarField["ofDays"], rest?: Pick<CalendarField, "ofInterval" | "size">): DateField {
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

export const DATE_FIELDS: ReadonlyMap<string, DateField> = new Map(Object.entries<DateField>({
  millennium: ordinalOfYears(1000),
  century: ordinalOfYears(100),
  decade: calendarField((days) => Math.floor(calendar.yearOf(days) / 10), { ofInterval: (months) => months / 120 | 0 }),
  year: calendarField(calendar.yearOf, { ofInterval: (months) => months / 12 | 0 }),
  isoyear: calendarField(calendar.isoYearOf),
  quarter: calendarField(calendar.quarterOf),
  month: calendarField(calendar.monthOf, { ofInterval: (months) => months % 12 | 0 }),
  week: calendarField(calendar.isoWeekOf, { ofInterval: (_, days) => days / 7 | 0, size: 7 * NANOS_PER_DAY }),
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
}));
