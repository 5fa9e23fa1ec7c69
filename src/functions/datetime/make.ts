import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import { checkedDaysFromCivil } from "../../types/calendar.ts";
import {
  type DataType,
  Date32,
  instantType,
  Int32,
  timestampType,
  timeType,
  type TimeUnit,
  Utf8,
} from "../../types/data_type.ts";
import { ticksOf } from "../../types/moment.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { BIGINT, castTo, DOUBLE, STRING, typeClass } from "../type_classes.ts";

/** An integer, or the text of one. */
const COMPONENT = castTo(Int32, typeClass("Integer", ({ kind }) => kind === "int" || kind === "string", Int32));

export const makeDate: ScalarFunction = defineScalar({
  name: "make_date",
  doc: "Builds a date from its year, month and day.",
  examples: [{ sql: "make_date(2024, 2, 29)", result: "2024-02-29" }],
  signature: { args: { year: COMPONENT, month: COMPONENT, day: COMPONENT }, returns: Date32 },
  call: dayOf,
});

export const makeTime: ScalarFunction = defineScalar({
  name: "make_time",
  doc: "Builds a time of day from its hour, minute and second.",
  examples: [{ sql: "make_time(9, 5, 0)", result: "09:05:00" }],
  signature: { args: { hour: COMPONENT, minute: COMPONENT, second: COMPONENT }, returns: timeType("s") },
  call: secondsOfDay,
});

const FIELDS = {
  year: COMPONENT,
  month: COMPONENT,
  day: COMPONENT,
  hour: COMPONENT,
  minute: COMPONENT,
  second: DOUBLE,
};
const MICROSECONDS = timestampType("us");

export const makeTimestamp: ScalarFunction = defineScalar({
  name: "make_timestamp",
  doc: "Builds a timestamp from its parts, or from one number: the microseconds since 1970.",
  examples: [{ sql: "make_timestamp(2024, 2, 29, 9, 5, 1.5)", result: "2024-02-29T09:05:01.500" }],
  signature: [{ args: FIELDS, returns: MICROSECONDS }, { args: { microseconds: BIGINT }, returns: MICROSECONDS }],
  expand: (args, { cast }) => args.length === 1 ? cast(args[0], MICROSECONDS) : undefined,
  call(year: number, month: number, day: number, hour: number, minute: number, second: number) {
    const seconds = secondsOfDay(hour, minute, second);
    return ticksOf({ days: dayOf(year, month, day), nanos: Math.round(seconds * 1e6) * 1e3 }, MICROSECONDS);
  },
});

export const makeTimestampMs: ScalarFunction = defineFromTicks("ms", "milliseconds", "1970-01-01T00:00:01.500");
export const makeTimestampNs: ScalarFunction = defineFromTicks("ns", "nanoseconds", "1970-01-01T00:00:00.000001500");

function defineFromTicks(unit: TimeUnit, ticks: string, result: string): ScalarFunction {
  const name = `make_timestamp_${unit}`;
  return defineScalar({
    name,
    doc: `Builds a timestamp from the ${ticks} since 1970.`,
    examples: [{ sql: `${name}(1500)`, result }],
    signature: { args: { [ticks]: BIGINT }, returns: timestampType(unit) },
    expand: ([count], { cast }) => cast(count, timestampType(unit)),
  });
}

export const makeTimestamptz: ScalarFunction = defineScalar({
  name: "make_timestamptz",
  doc: "Builds an instant from what the clocks show in `zone`, by default the session's, or from one number: the " +
    "microseconds since 1970.",
  examples: [{ sql: "epoch(make_timestamptz(1970, 1, 1, 9, 1, 0, 'Asia/Tokyo'))", result: "60.0" }],
  signature: [
    { args: { ...FIELDS, zone: STRING }, optional: 1, returns: (_, __, settings) => sessionInstant(settings) },
    { args: { microseconds: BIGINT }, returns: (_, __, settings) => sessionInstant(settings) },
  ],
  expand(args, { call, cast, literal, settings }) {
    if (args.length === 1) return cast(args[0], sessionInstant(settings));
    const zone = args[6] ?? literal(settings["execution.time_zone"] ?? "UTC", Utf8);
    return call("timezone", zone, call("make_timestamp", ...args.slice(0, 6)));
  },
});

function sessionInstant(settings: Settings): DataType {
  return instantType("us", settings["execution.time_zone"]);
}

function dayOf(year: number, month: number, day: number): number {
  const days = checkedDaysFromCivil(year, month, day);
  if (days !== undefined) return days;
  throw new QuernError("execution", `There is no date with year ${year}, month ${month} and day ${day}`);
}

function secondsOfDay(hour: number, minute: number, second: number): number {
  if (Math.min(hour, minute, second) >= 0 && hour < 24 && minute < 60 && second < 60) {
    return hour * 3600 + minute * 60 + second;
  }
  throw new QuernError("execution", `There is no time with hour ${hour}, minute ${minute} and second ${second}`);
}
