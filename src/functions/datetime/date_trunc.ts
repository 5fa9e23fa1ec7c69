import { QuernError } from "../../common/errors.ts";
import { firstDayOfMonth, isCalendarDay, isoDayOfWeek, monthNumberOf } from "../../types/calendar.ts";
import { describeValue } from "../../types/display.ts";
import {
  epochSeconds,
  keepsUtc,
  type Moment,
  moveToFirstInstant,
  moveToLocal,
  moveToUtc,
  NANOS_PER_DAY,
  NANOS_PER_HOUR,
  NANOS_PER_MINUTE,
  NANOS_PER_SECOND,
  type TickedType,
  tickNanos,
  zoneOf,
} from "../../types/moment.ts";
import { typeName } from "../../types/type_name.ts";
import { changeMoments, joinMoments, splitMoments } from "../../vector/moments.ts";
import { valueAt } from "../../vector/values.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { STRING } from "../type_classes.ts";
import { chooseByName, constantOf, ofKinds, tickedArgument, TIMESTAMP } from "./arguments.ts";
import { floorToStepForm } from "./steps.ts";

/** Rounds the time of day down to a multiple of `step` nanoseconds, and the day to `firstDay`. */
interface Precision {
  readonly step: number;
  readonly firstDay?: (days: number) => number;
}

function monthsPrecision(count: number): Precision {
  return { step: NANOS_PER_DAY, firstDay: (days) => firstDayOfMonth(Math.floor(monthNumberOf(days) / count) * count) };
}

const PRECISIONS: ReadonlyMap<string, Precision> = new Map(Object.entries<Precision>({
  year: monthsPrecision(12),
  quarter: monthsPrecision(3),
  month: monthsPrecision(1),
  week: { step: NANOS_PER_DAY, firstDay: (days) => days + 1 - isoDayOfWeek(days) },
  day: { step: NANOS_PER_DAY },
  hour: { step: NANOS_PER_HOUR },
  minute: { step: NANOS_PER_MINUTE },
  second: { step: NANOS_PER_SECOND },
  millisecond: { step: 1e6 },
  microsecond: { step: 1e3 },
}));

export const dateTrunc: ScalarFunction = defineScalar({
  name: "date_trunc",
  aliases: ["datetrunc"],
  doc: `Rounds a timestamp or time down, by its local clock, to a whole ${[...PRECISIONS.keys()].join(", ")}. ` +
    "Weeks start on Monday.",
  examples: [{ sql: "date_trunc('quarter', TIMESTAMP '2024-05-17 10:20:30')", result: "2024-04-01T00:00:00" }],
  signature: [TIMESTAMP, ofKinds("Time", "time")].map((expression) => ({
    args: { precision: STRING, expression },
    returns: (types) => types[1],
  })),
  numeric(site) {
    const type = tickedArgument(site, 1);
    const precision = PRECISIONS.get(String(site.args[0].constant).toLowerCase());
    if (precision === undefined || precision.firstDay !== undefined || type.kind !== "timestamp") return undefined;
    // Seconds can lie beyond the calendar, which is an error that only the kernel raises.
    if (!keepsUtc(type) || type.unit === "s") return undefined;
    return floorToStepForm(precision.step / tickNanos(type), 0);
  },
  kernel(site) {
    const type = tickedArgument(site, 1);
    return ([precision, values]) => {
      const name = constantOf(precision, "The precision of date_trunc") as string;
      const moments = changeMoments(splitMoments(values, type), truncation(name, type));
      return joinMoments(moments, type, (row) => {
        const value = describeValue(valueAt(values, row), type);
        throw new QuernError("execution", `The start of the ${name} of ${value} is out of range for ${typeName(type)}`);
      });
    };
  },
});

function truncation(name: string, type: TickedType): (moment: Moment) => boolean {
  const { step, firstDay } = chooseByName(PRECISIONS, name, "date_trunc precision");
  if (type.kind === "time" && step === NANOS_PER_DAY) throw new QuernError("plan", `A time has no ${name} to round to`);
  const zone = zoneOf(type);
  return (moment) => {
    if (!isCalendarDay(moment.days)) return false;
    const offset = zone === undefined ? 0 : moveToLocal(moment, zone);
    moment.nanos = Math.floor(moment.nanos / step) * step;
    if (firstDay !== undefined) moment.days = firstDay(moment.days);
    if (zone === undefined) return true;
    // An hour that the clocks repeat is two hours, but a day whose midnight they repeat is one day.
    const keepsOffset = step < NANOS_PER_DAY && zone.offsetAt(epochSeconds(moment) - offset) === offset;
    if (keepsOffset) moveToUtc(moment, offset);
    else moveToFirstInstant(moment, zone);
    return true;
  };
}
