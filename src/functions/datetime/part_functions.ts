// The parts of a date as functions of their own, as in `year(placed)`. Most are `date_part` in disguise.
import {
  type DataType,
  Date32,
  Float64,
  Int32,
  Int64,
  IntervalMonthDayNano,
  timestampType,
  Utf8,
} from "../../types/data_type.ts";
import { firstDayOfMonth, monthNumberOf } from "../../types/calendar.ts";
import { divideExact } from "../../types/exact_math.ts";
import { intervalLength } from "../../types/interval.ts";
import { DAYS_PER_MONTH } from "../../types/interval_text.ts";
import { isTicked, NANOS_PER_SECOND, UNIT_NANOS } from "../../types/moment.ts";
import { SECONDS_PER_DAY } from "../../types/time_zone.ts";
import type { Interval } from "../../types/value.ts";
import { checkedExactVector } from "../../vector/checked_exact.ts";
import { localMoments } from "../../vector/moments.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Documented, ScalarFunction } from "../function.ts";
import type { TypeClass } from "../signature.ts";
import { BIGINT, STRING } from "../type_classes.ts";
import { checkedInt64, DATE_OR_TIMESTAMP, tickedArgument, TIMESTAMP } from "./arguments.ts";

const TEMPORAL: TypeClass = {
  label: "Date | Time | Timestamp | Interval | Duration",
  coerce(type) {
    if (type.kind === "interval" || type.kind === "duration") return IntervalMonthDayNano;
    return isTicked(type) ? type : TIMESTAMP.coerce(type);
  },
};

/** A duration stays one, so that its whole days can be told from its hours. */
const HAS_PARTS: TypeClass = { ...TEMPORAL, coerce: (type) => isTicked(type) ? type : TEMPORAL.coerce(type) };

const DAYS_PER_YEAR = 365.25;
const SAMPLE = "TIMESTAMP '2024-05-17 10:20:30'";

/** The function's name is also that of the part. `result` is the part of the sample. */
function definePart(
  { name, aliases, doc }: Omit<Documented, "examples">,
  result: string,
  returns: DataType = Int32,
): ScalarFunction {
  return defineScalar({
    name,
    aliases,
    doc,
    examples: [{ sql: `${name}(${SAMPLE})`, result }],
    signature: { args: { expression: HAS_PARTS }, returns },
    expand([value], { call, literal }) {
      const whole = value.type.kind === "duration" ? call("justify_hours", value) : value;
      return call("date_part", literal(name, Utf8), whole);
    },
  });
}

function defineName(name: string, pattern: string, doc: string, result: string): ScalarFunction {
  return defineScalar({
    name,
    doc,
    examples: [{ sql: `${name}(${SAMPLE})`, result }],
    signature: { args: { expression: DATE_OR_TIMESTAMP }, returns: Utf8 },
    expand: ([value], { call, literal }) => call("strftime", value, literal(pattern, Utf8)),
  });
}

const epoch: ScalarFunction = defineScalar({
  name: "epoch",
  doc: "The seconds since 1970, or those in an interval, where a year has 365.25 days and any other month 30.",
  examples: [{ sql: "epoch(TIMESTAMP '1970-01-02 00:00:00.5')", result: "86400.5" }],
  signature: { args: { expression: HAS_PARTS }, returns: Float64 },
  expand: ([value], { call, literal }) =>
    value.type.kind === "interval" ? undefined : call("date_part", literal("epoch", Utf8), value),
  call([months, days, nanos]: Interval) {
    const allDays = Math.trunc(months / 12) * DAYS_PER_YEAR + months % 12 * DAYS_PER_MONTH + days;
    return allDays * SECONDS_PER_DAY + Number(nanos) / NANOS_PER_SECOND;
  },
});

function defineEpochIn(unit: "ms" | "us" | "ns", part: string, result: string): ScalarFunction {
  const name = `epoch_${unit}`;
  const toCount = { args: { expression: TEMPORAL }, returns: Int64 };
  const fromCount = { args: { expression: BIGINT }, returns: timestampType(unit) };
  return defineScalar({
    name,
    doc: `The whole ${part}s since 1970, or in an interval. Given such a number, it gives the timestamp.`,
    examples: [{ sql: `${name}(TIMESTAMP '1970-01-01 00:00:01.5')`, result }],
    signature: [toCount, fromCount],
    expand([value], { call, cast, literal }) {
      if (value.type.kind === "int") return cast(value, fromCount.returns);
      if (value.type.kind === "interval") return undefined;
      return call("date_sub", literal(part, Utf8), literal(0, value.type), value);
    },
    call: (interval: Interval) => checkedInt64(name, divideExact(intervalLength(interval), UNIT_NANOS[unit])),
  });
}

const lastDay: ScalarFunction = defineScalar({
  name: "last_day",
  doc: "The last day of the month.",
  examples: [{ sql: "last_day(DATE '2024-02-10')", result: "2024-02-29" }],
  signature: { args: { expression: DATE_OR_TIMESTAMP }, returns: Date32 },
  kernel: (site) => ([values]) => {
    const { days, nulls } = localMoments(values, tickedArgument(site, 0));
    for (let row = 0; row < days.length; row++) days[row] = firstDayOfMonth(monthNumberOf(days[row]) + 1) - 1;
    return checkedExactVector(Date32, days, nulls, () => null);
  },
});

const daysInMonth: ScalarFunction = defineScalar({
  name: "days_in_month",
  doc: "The number of days in the month.",
  examples: [{ sql: "days_in_month(DATE '2024-02-10')", result: "29" }],
  signature: { args: { expression: DATE_OR_TIMESTAMP }, returns: Int32 },
  expand: ([value], { call, literal }) => call("date_part", literal("day", Utf8), call("last_day", value)),
});

const date: ScalarFunction = defineScalar({
  name: "date",
  doc: "The date of a timestamp or of its text, as `CAST(expression AS DATE)` gives it.",
  examples: [{ sql: `date(${SAMPLE})`, result: "2024-05-17" }],
  signature: [DATE_OR_TIMESTAMP, STRING].map((expression) => ({ args: { expression }, returns: Date32 })),
  expand: ([value], { cast }) => cast(value, Date32),
});

export const PART_FUNCTIONS: readonly ScalarFunction[] = [
  definePart({ name: "century", doc: "The century. The 21st began with 2001." }, "21"),
  date,
  definePart({ name: "day", aliases: ["dayofmonth"], doc: "The day of the month, or the days of an interval." }, "17"),
  defineName("dayname", "%A", "The English name of the day of the week.", "Friday"),
  definePart({ name: "dayofweek", aliases: ["weekday"], doc: "The day of the week, from 0 for Sunday to 6." }, "5"),
  definePart({ name: "dayofyear", doc: "The day of the year, from 1." }, "138"),
  daysInMonth,
  definePart({ name: "decade", doc: "The year divided by 10." }, "202"),
  epoch,
  defineEpochIn("ms", "millisecond", "1500"),
  defineEpochIn("ns", "nanosecond", "1500000000"),
  defineEpochIn("us", "microsecond", "1500000"),
  definePart({ name: "era", doc: "1 from the year 1 on, and 0 before it." }, "1"),
  definePart({ name: "hour", doc: "The hour of the day, or the hours of an interval." }, "10"),
  definePart({ name: "isodow", doc: "The day of the week, from 1 for Monday to 7." }, "5"),
  definePart({ name: "isoyear", doc: "The year that the ISO week belongs to." }, "2024"),
  definePart(
    { name: "julian", doc: "The Julian day, with the time since midnight as its fraction." },
    "2460448.4309027777",
    Float64,
  ),
  lastDay,
  definePart({ name: "microsecond", doc: "The microseconds since the minute began." }, "30000000"),
  definePart({ name: "millennium", doc: "The millennium. The third began with 2001." }, "3"),
  definePart({ name: "millisecond", doc: "The milliseconds since the minute began." }, "30000"),
  definePart({ name: "minute", doc: "The minute of the hour." }, "20"),
  definePart({ name: "month", doc: "The month, from 1, or an interval's months beyond its whole years." }, "5"),
  defineName("monthname", "%B", "The English name of the month.", "May"),
  definePart({ name: "nanosecond", doc: "The nanoseconds since the minute began." }, "30000000000", Int64),
  definePart({ name: "quarter", doc: "The quarter of the year, from 1 to 4." }, "2"),
  definePart({ name: "second", doc: "The whole seconds since the minute began." }, "30"),
  definePart({ name: "timezone_hour", doc: "The whole hours by which a timestamp's zone is ahead of UTC." }, "0"),
  definePart({
    name: "timezone_minute",
    doc: "The minutes by which a timestamp's zone is ahead of UTC, beyond whole hours.",
  }, "0"),
  definePart({ name: "week", aliases: ["weekofyear"], doc: "The ISO week, from 1 to 53." }, "20"),
  definePart({ name: "year", doc: "The year, or the whole years of an interval." }, "2024"),
  definePart({ name: "yearweek", doc: "The ISO year times 100, plus the ISO week." }, "202420"),
];
