import { QuernError } from "../../common/errors.ts";
import { addMonths, floorMod, isCalendarDay, monthNumberOf } from "../../types/calendar.ts";
import { IntervalMonthDayNano, sameType, timeType } from "../../types/data_type.ts";
import { addExact, multiplyExact } from "../../types/exact_math.ts";
import {
  addNanos,
  type Moment,
  momentOf,
  moveToFirstInstant,
  moveToLocal,
  NANOS_PER_DAY,
  type TickedType,
  tickNanos,
  zoneOf,
} from "../../types/moment.ts";
import type { TimeZone } from "../../types/time_zone.ts";
import type { Exact, Interval } from "../../types/value.ts";
import { changeMoments, joinMoments, splitMoments } from "../../vector/moments.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { typeClass } from "../type_classes.ts";
import { constantOf, DATE_OR_TIMESTAMP, tickedArgument, TIMESTAMP } from "./arguments.ts";
import { floorToStepForm } from "./steps.ts";

/** Moves a moment back to the start of its bin. */
type Binner = (moment: Moment) => void;

const TIME = typeClass("Time", (type) => type.kind === "time", timeType("ns"));
const EPOCH: Readonly<Moment> = { days: 0, nanos: 0 };

export const dateBin: ScalarFunction = defineScalar({
  name: "date_bin",
  doc: "Gives the start of the bin that a timestamp or time falls in. Bins are one `interval` long and start from " +
    "`origin`, by default 1970-01-01 in UTC; a date as the origin is local midnight. A start that is out of range is NULL.",
  examples: [{ sql: "date_bin('15 minutes', TIMESTAMP '2024-05-17 10:20:30')", result: "2024-05-17T10:15:00" }],
  // A date as the origin stays one, so that it can be placed in the zone of the timestamps.
  signature: [[TIMESTAMP, DATE_OR_TIMESTAMP], [TIME, TIME]].map(([expression, origin]) => ({
    args: { interval: IntervalMonthDayNano, expression, origin },
    optional: 1,
    returns: (types) => types[1],
  })),
  numeric(site) {
    const type = tickedArgument(site, 1);
    const interval = site.args[0].constant as Interval | null | undefined;
    if (!interval || interval[0] !== 0 || type.kind !== "timestamp" || type.unit === "s") {
      return undefined;
    }
    const stride = strideOf(interval);
    const origin = site.args.length === 2 ? 0 : sameType(site.args[2].type, type) && site.args[2].constant;
    if (typeof stride !== "number" || stride <= 0 || typeof origin !== "number") return undefined;
    return floorToStepForm(stride / tickNanos(type), origin);
  },
  kernel(site) {
    const type = tickedArgument(site, 1);
    return ([intervals, values, origins]) => {
      const interval = constantOf(intervals, "The interval of date_bin") as Interval;
      const origin = origins &&
        momentOf(constantOf(origins, "The origin of date_bin") as Exact, tickedArgument(site, 2));
      const zone = origin && tickedArgument(site, 2).kind === "date" ? zoneOf(type) : undefined;
      const moveToStart = zone ? localBinner(interval, origin, type, zone) : binner(interval, origin ?? EPOCH, type);
      const moments = changeMoments(splitMoments(values, type), (moment) => {
        if (!isCalendarDay(moment.days)) return false;
        moveToStart(moment);
        if (type.kind === "time") moment.days = 0;
        return isCalendarDay(moment.days);
      });
      return joinMoments(moments, type, () => {});
    };
  },
});

function strideOf([, days, nanos]: Interval): Exact {
  return addExact(multiplyExact(days, NANOS_PER_DAY), nanos);
}

function binner(interval: Interval, origin: Moment, type: TickedType): Binner {
  const [months] = interval;
  const stride = strideOf(interval);
  const refuse = (rule: string): never => {
    throw new QuernError("execution", `The interval of date_bin ${rule}`);
  };
  if (months !== 0 && stride !== 0) refuse("cannot mix months with shorter units");
  if (months <= 0 && stride <= 0) refuse("must be positive");
  if (type.kind === "time" && (months !== 0 || stride >= NANOS_PER_DAY)) refuse("must be less than a day, for a time");
  if (months !== 0) return monthBinner(months, origin);
  return (typeof stride === "number" ? doubleBinner(stride, origin) : undefined) ??
    bigintBinner(BigInt(stride), origin);
}

/** Bins from the local midnight of a date. Months follow the local calendar; shorter bins are elapsed time. */
function localBinner(interval: Interval, date: Moment, type: TickedType, zone: TimeZone): Binner {
  if (interval[0] === 0) {
    const origin = { ...date };
    moveToFirstInstant(origin, zone);
    return binner(interval, origin, type);
  }
  const moveToStart = binner(interval, date, type);
  return (moment) => {
    moveToLocal(moment, zone);
    moveToStart(moment);
    moveToFirstInstant(moment, zone);
  };
}

function monthBinner(months: number, origin: Moment): Binner {
  const originMonth = monthNumberOf(origin.days);
  return (moment) => {
    const passed = Math.floor((monthNumberOf(moment.days) - originMonth) / months) * months;
    const start = addMonths(origin.days, passed);
    const isLate = start > moment.days || (start === moment.days && origin.nanos > moment.nanos);
    moment.days = isLate ? addMonths(origin.days, passed - months) : start;
    moment.nanos = origin.nanos;
  };
}

/** The bins fall on the same times of day again after `period` days, which keeps the sums small enough for doubles. */
function doubleBinner(stride: number, origin: Moment): Binner | undefined {
  const period = stride / greatestCommonDivisor(stride, NANOS_PER_DAY);
  const driftPerDay = NANOS_PER_DAY % stride;
  if (!Number.isSafeInteger(period * driftPerDay + stride + NANOS_PER_DAY)) return undefined;
  return (moment) => {
    const drift = floorMod(moment.days - origin.days, period) * driftPerDay;
    addNanos(moment, -floorMod(drift + moment.nanos - origin.nanos, stride));
  };
}

function bigintBinner(stride: bigint, origin: Moment): Binner {
  const day = BigInt(NANOS_PER_DAY);
  return (moment) => {
    const elapsed = BigInt(moment.days - origin.days) * day + BigInt(moment.nanos - origin.nanos);
    const intoBin = (elapsed % stride + stride) % stride;
    moment.days -= Number(intoBin / day);
    addNanos(moment, -Number(intoBin % day));
  };
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
