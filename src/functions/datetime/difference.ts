// The time between two dates, times or timestamps: in boundaries crossed, in whole units, or as an age.
import { QuernError } from "../../common/errors.ts";
import * as calendar from "../../types/calendar.ts";
import { type DataType, Int64, IntervalMonthDayNano, timestampType, valueType } from "../../types/data_type.ts";
import { addExact, multiplyExact } from "../../types/exact_math.ts";
import { canonicalUnitName } from "../../types/interval_text.ts";
import {
  addNanos,
  type Moment,
  momentOf,
  moveToLocal,
  NANOS_PER_DAY,
  NANOS_PER_HOUR,
  NANOS_PER_MINUTE,
  NANOS_PER_SECOND,
  zoneOf,
} from "../../types/moment.ts";
import type { TimeZone } from "../../types/time_zone.ts";
import type { Exact, Interval } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { checkedExactVector } from "../../vector/checked_exact.ts";
import { splitMoments } from "../../vector/moments.ts";
import { valueAt } from "../../vector/values.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, CallSite, Kernel, ScalarFunction, Signature } from "../function.ts";
import { isNullAt, nullsOfAny } from "../operands.ts";
import { STRING } from "../type_classes.ts";
import { checkedInt64, chooseByName, DATE_OR_TIMESTAMP, tickedArgument } from "./arguments.ts";

/** A unit is so many months, days or nanoseconds long. */
interface Unit {
  readonly of: "months" | "days" | "nanos";
  readonly size: number;
  /** Numbers the period that a day falls in, where that is not found from the size. */
  readonly periodOf?: (days: number) => number;
}

/** Counts units from one instant to another. It may change both. */
type Counter = (unit: Unit, start: Moment, end: Moment, zone: TimeZone | undefined) => Exact;

const UNITS: ReadonlyMap<string, Unit> = new Map(Object.entries<Unit>({
  millennium: { of: "months", size: 12_000 },
  century: { of: "months", size: 1200 },
  decade: { of: "months", size: 120 },
  year: { of: "months", size: 12 },
  isoyear: { of: "months", size: 12, periodOf: calendar.isoYearOf },
  quarter: { of: "months", size: 3 },
  month: { of: "months", size: 1 },
  week: { of: "days", size: 7 },
  day: { of: "days", size: 1 },
  hour: { of: "nanos", size: NANOS_PER_HOUR },
  minute: { of: "nanos", size: NANOS_PER_MINUTE },
  second: { of: "nanos", size: NANOS_PER_SECOND },
  millisecond: { of: "nanos", size: 1e6 },
  microsecond: { of: "nanos", size: 1e3 },
  nanosecond: { of: "nanos", size: 1 },
}));

/** The types in which two ends are compared. Each keeps its unit, and one zone holds for both. */
function typesOfEnds(ends: readonly Argument[]): DataType[] | undefined {
  const types = ends.map(({ type }) => DATE_OR_TIMESTAMP.coerce(valueType(type)));
  if (!types.every((type) => type !== undefined)) return undefined;
  const [zone] = types.flatMap((type) => type.kind === "timestamp" && type.zone !== null ? [type.zone] : []);
  if (zone === undefined) return types;
  return types.map((type) => timestampType(type.kind === "timestamp" ? type.unit : "us", zone));
}

const UNIT_AND_ENDS: Signature = {
  forms: ["part: String, start: Date | Time | Timestamp, end: Date | Time | Timestamp"],
  parameterNames: ["part", "start", "end"],
  resolve([part, ...ends]) {
    if (ends.length !== 2) return undefined;
    const given = ends.map(({ type }) => valueType(type));
    const types = given.every(({ kind }) => kind === "time") ? given : typesOfEnds(ends);
    const partType = STRING.coerce(valueType(part.type));
    return types && partType && { args: [partType, ...types], returns: Int64 };
  },
};

export const dateDiff: ScalarFunction = defineScalar({
  name: "date_diff",
  aliases: ["datediff"],
  doc: "How many times a new `part`, from `millennium` to `nanosecond`, begins after `start` and up to `end`. " +
    "Weeks are spans of seven days.",
  examples: [{ sql: "date_diff('month', DATE '2024-01-31', DATE '2024-02-01')", result: "1" }],
  signature: UNIT_AND_ENDS,
  kernel: (site) => countingKernel("date_diff", site, countBoundaries),
});

export const dateSub: ScalarFunction = defineScalar({
  name: "date_sub",
  aliases: ["datesub"],
  doc: "How many whole spans of a `part`, from `millennium` to `nanosecond`, lie between `start` and `end`.",
  examples: [{ sql: "date_sub('month', DATE '2024-01-31', DATE '2024-03-30')", result: "1" }],
  signature: UNIT_AND_ENDS,
  kernel: (site) => countingKernel("date_sub", site, countWholeUnits),
});

export const age: ScalarFunction = defineScalar({
  name: "age",
  doc: "The years, months, days and time from `start` to `end`, by the local calendar. " +
    "With one argument, those from it to the start of today.",
  examples: [{ sql: "age(DATE '2024-03-01', DATE '2023-01-31')", result: "13 mons 1 days" }],
  signature: {
    forms: ["end: Date | Timestamp, start?: Date | Timestamp"],
    resolve(args) {
      const types = args.length === 1 || args.length === 2 ? typesOfEnds(args) : undefined;
      return types && { args: types, returns: IntervalMonthDayNano };
    },
  },
  expand: (args, { call }) => args.length === 1 ? call("age", call("current_date"), args[0]) : undefined,
  prepare(site) {
    const [endType, startType] = [tickedArgument(site, 0), tickedArgument(site, 1)];
    const zone = zoneOf(endType);
    return (endTicks: Exact, startTicks: Exact): Interval => {
      const [start, end] = [momentOf(startTicks, startType), momentOf(endTicks, endType)];
      moveBothToLocal(start, end, zone);
      return isBefore(end, start) ? ageOf(end, start, -1) : ageOf(start, end, 1);
    };
  },
});

function countingKernel(name: string, site: CallSite, count: Counter): Kernel {
  const [startType, endType] = [tickedArgument(site, 1), tickedArgument(site, 2)];
  const zone = zoneOf(startType);

  function unitNamed(part: string): Unit {
    const unit = chooseByName(UNITS, canonicalUnitName(part) ?? part, "date part");
    if (startType.kind === "time" && unit.of !== "nanos") throw new QuernError("plan", `A time has no ${part}`);
    return unit;
  }

  return (args, length) => {
    const [parts] = args;
    const [starts, ends] = [splitMoments(args[1], startType), splitMoments(args[2], endType)];
    const nulls = nullsOfAny(args);
    const constant = parts.kind === "constant" && parts.value !== null ? unitNamed(parts.value as string) : undefined;
    const start: Moment = { days: NaN, nanos: NaN };
    const end: Moment = { days: NaN, nanos: NaN };

    function countAt(row: number): Exact {
      start.days = starts.days[row];
      start.nanos = starts.nanos[row];
      end.days = ends.days[row];
      end.nanos = ends.nanos[row];
      return count(constant ?? unitNamed(valueAt(parts, row) as string), start, end, zone);
    }

    const counts = scratch.float64(length);
    for (let row = 0; row < length; row++) counts[row] = isNullAt(nulls, row) ? 0 : Number(countAt(row));
    return checkedExactVector(Int64, counts, nulls, (row) => checkedInt64(name, countAt(row)));
  };
}

function countBoundaries(unit: Unit, start: Moment, end: Moment, zone: TimeZone | undefined): Exact {
  const { of, size, periodOf } = unit;
  if (of === "nanos") {
    moveToBoundary(start, size, zone);
    moveToBoundary(end, size, zone);
    return countElapsed(size, start, end);
  }
  moveBothToLocal(start, end, zone);
  if (of === "days") return Math.trunc((end.days - start.days) / size) + 0;
  if (periodOf !== undefined) return periodOf(end.days) - periodOf(start.days);
  return Math.floor(calendar.monthNumberOf(end.days) / size) - Math.floor(calendar.monthNumberOf(start.days) / size);
}

/** Moves an instant back to the last whole multiple of `size` nanoseconds on the local clock. */
function moveToBoundary(moment: Moment, size: number, zone: TimeZone | undefined): void {
  const offset = zone === undefined ? 0 : moveToLocal(moment, zone);
  moment.nanos = Math.floor(moment.nanos / size) * size;
  if (offset !== 0) addNanos(moment, -offset * NANOS_PER_SECOND);
}

function countWholeUnits({ of, size }: Unit, start: Moment, end: Moment, zone: TimeZone | undefined): Exact {
  if (of === "nanos") return countElapsed(size, start, end);
  moveBothToLocal(start, end, zone);
  if (of === "days") return Math.trunc(Number(countElapsed(NANOS_PER_DAY, start, end)) / size) + 0;
  const months = isBefore(end, start) ? -wholeMonths(end, start) : wholeMonths(start, end);
  return Math.trunc(months / size) + 0;
}

/** The whole spans of `size` nanoseconds, which divides a day, rounded toward zero. */
function countElapsed(size: number, start: Moment, end: Moment): Exact {
  const days = end.days - start.days;
  const nanos = end.nanos - start.nanos;
  const rest = isBefore(end, start) ? Math.ceil(nanos / size) : Math.floor(nanos / size);
  return addExact(multiplyExact(days, NANOS_PER_DAY / size), rest + 0);
}

function wholeMonths(earlier: Moment, later: Moment): number {
  const months = calendar.monthNumberOf(later.days) - calendar.monthNumberOf(earlier.days);
  const reached = calendar.addMonths(earlier.days, months);
  return (reached - later.days || earlier.nanos - later.nanos) > 0 ? months - 1 : months;
}

/** Subtracts field by field. Days are borrowed from the earlier date's month. */
function ageOf(earlier: Moment, later: Moment, sign: 1 | -1): Interval {
  const { year, month, day } = calendar.civilFromDays(earlier.days);
  let months = calendar.monthNumberOf(later.days) - calendar.monthNumberOf(earlier.days);
  let days = calendar.dayOfMonth(later.days) - day;
  let nanos = later.nanos - earlier.nanos;
  if (nanos < 0) {
    nanos += NANOS_PER_DAY;
    days--;
  }
  if (days < 0) {
    days += calendar.daysInMonth(year, month);
    months--;
  }
  return [sign * months + 0, sign * days + 0, sign * nanos + 0];
}

function isBefore(a: Moment, b: Moment): boolean {
  return a.days < b.days || (a.days === b.days && a.nanos < b.nanos);
}

function moveBothToLocal(a: Moment, b: Moment, zone: TimeZone | undefined): void {
  if (zone === undefined) return;
  moveToLocal(a, zone);
  moveToLocal(b, zone);
}
