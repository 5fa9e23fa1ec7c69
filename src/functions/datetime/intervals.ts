// Making intervals from numbers, tidying them, and adding them by name.
import { QuernError } from "../../common/errors.ts";
import { IntervalMonthDayNano, timestampType } from "../../types/data_type.ts";
import { addExact, divideExact, multiplyExact, remainderExact } from "../../types/exact_math.ts";
import { intervalLength, isValidInterval, scaleInterval } from "../../types/interval.ts";
import { DAYS_PER_MONTH } from "../../types/interval_text.ts";
import { NANOS_PER_DAY, NANOS_PER_HOUR, NANOS_PER_MINUTE, NANOS_PER_SECOND } from "../../types/moment.ts";
import type { Exact, Interval } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Documented, ScalarFunction } from "../function.ts";
import { signatureOf, type TypeClass } from "../signature.ts";
import { BIGINT, DOUBLE, firstType } from "../type_classes.ts";
import { DATE_OR_TIMESTAMP, ofKinds } from "./arguments.ts";

/** An interval, its text, or a duration. */
export const INTERVAL: TypeClass = {
  label: "Interval",
  coerce: ({ kind }) => ["interval", "duration", "string", "null"].includes(kind) ? IntervalMonthDayNano : undefined,
};

function checked(name: string, interval: Interval | undefined): Interval {
  if (interval !== undefined && isValidInterval(interval, IntervalMonthDayNano)) return interval;
  throw new QuernError("execution", `The result of ${name} is out of range for an interval`);
}

function defineToUnits(units: string, one: Interval, result: string, amount: TypeClass = BIGINT): ScalarFunction {
  const name = `to_${units}`;
  return defineScalar({
    name,
    doc: `An interval of so many ${units}.`,
    examples: [{ sql: `${name}(2)`, result }],
    signature: { args: { amount }, returns: IntervalMonthDayNano },
    call: (count: Exact) => checked(name, scaleInterval(one, count, 1)),
  });
}

const makeInterval: ScalarFunction = defineScalar({
  name: "make_interval",
  doc: "Builds an interval from its parts. Those that are left out are 0.",
  examples: [{ sql: "make_interval(weeks => 1, hours => 2)", result: "7 days 2 hours" }],
  signature: {
    ...signatureOf({
      args: { years: BIGINT, months: BIGINT, weeks: BIGINT, days: BIGINT, hours: BIGINT, mins: BIGINT, secs: DOUBLE },
      optional: 7,
      returns: IntervalMonthDayNano,
    }),
    skippedArgument: 0,
  },
  call(...parts: Exact[]) {
    const [years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = parts;
    const [, , nanos] = checked("make_interval", scaleInterval([0, 0, NANOS_PER_SECOND], seconds, 1));
    const clock = addExact(multiplyExact(hours, NANOS_PER_HOUR), multiplyExact(minutes, NANOS_PER_MINUTE));
    const allMonths = 12 * Number(years) + Number(months);
    return checked("make_interval", [allMonths, 7 * Number(weeks) + Number(days), addExact(clock, nanos)]);
  },
});

function defineJustify(doc: Documented, justify: (interval: Interval) => Interval): ScalarFunction {
  return defineScalar({
    ...doc,
    signature: { args: { interval: INTERVAL }, returns: IntervalMonthDayNano },
    call: (interval: Interval) => checked(doc.name, justify(interval)),
  });
}

function justifyHours([months, days, nanos]: Interval): Interval {
  const length = intervalLength([0, days, nanos]);
  return [months, Number(divideExact(length, NANOS_PER_DAY)), remainderExact(length, NANOS_PER_DAY)];
}

function justifyDays([months, days, nanos]: Interval): Interval {
  const allDays = months * DAYS_PER_MONTH + days;
  return [Math.trunc(allDays / DAYS_PER_MONTH) + 0, allDays % DAYS_PER_MONTH + 0, nanos];
}

function defineShift(symbol: "+" | "-", doc: Documented): ScalarFunction {
  const microseconds = timestampType("us");
  return defineScalar({
    ...doc,
    signature: [
      {
        args: { expression: DATE_OR_TIMESTAMP, amount: INTERVAL },
        returns: ([type]) => type.kind === "date" ? microseconds : type,
      },
      { args: { expression: ofKinds("Date", "date"), amount: BIGINT }, returns: firstType },
    ],
    expand([start, amount], { call, cast }) {
      const needsClock = start.type.kind === "date" && amount.type.kind === "interval";
      return call(symbol, needsClock ? cast(start, microseconds) : start, amount);
    },
  });
}

export const INTERVAL_FUNCTIONS: readonly ScalarFunction[] = [
  defineShift("+", {
    name: "date_add",
    doc: "Moves a date or timestamp forward by an interval, which gives a timestamp, or a date by a number of days.",
    examples: [{ sql: "date_add(DATE '2024-01-31', INTERVAL 1 MONTH)", result: "2024-02-29T00:00:00" }],
  }),
  defineShift("-", {
    name: "date_subtract",
    doc: "As `date_add`, but backward.",
    examples: [{ sql: "date_subtract(DATE '2024-03-01', 1)", result: "2024-02-29" }],
  }),
  defineJustify({
    name: "justify_days",
    doc: "Turns each 30 days of an interval into a month.",
    examples: [{ sql: "justify_days(INTERVAL '35 days')", result: "1 mons 5 days" }],
  }, justifyDays),
  defineJustify({
    name: "justify_hours",
    doc: "Turns each 24 hours of an interval into a day.",
    examples: [{ sql: "justify_hours(INTERVAL '27 hours')", result: "1 days 3 hours" }],
  }, justifyHours),
  defineJustify({
    name: "justify_interval",
    doc: "Does both `justify_hours` and `justify_days`, and gives all the parts one sign.",
    examples: [{ sql: "justify_interval(INTERVAL '1 month -1 hour')", result: "29 days 23 hours" }],
  }, ([months, days, nanos]) => justifyDays(justifyHours([0, months * DAYS_PER_MONTH + days, nanos]))),
  makeInterval,
  defineToUnits("centuries", [1200, 0, 0], "2400 mons"),
  defineToUnits("days", [0, 1, 0], "2 days"),
  defineToUnits("decades", [120, 0, 0], "240 mons"),
  defineToUnits("hours", [0, 0, NANOS_PER_HOUR], "2 hours"),
  defineToUnits("microseconds", [0, 0, 1e3], "0.000002000 secs"),
  defineToUnits("millennia", [12_000, 0, 0], "24000 mons"),
  defineToUnits("milliseconds", [0, 0, 1e6], "0.002000000 secs", DOUBLE),
  defineToUnits("minutes", [0, 0, NANOS_PER_MINUTE], "2 mins"),
  defineToUnits("months", [1, 0, 0], "2 mons"),
  defineToUnits("quarters", [3, 0, 0], "6 mons"),
  defineToUnits("seconds", [0, 0, NANOS_PER_SECOND], "2.000000000 secs", DOUBLE),
  defineToUnits("weeks", [0, 7, 0], "14 days"),
  defineToUnits("years", [12, 0, 0], "24 mons"),
];
