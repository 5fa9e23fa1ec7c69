import { QuernError } from "../../common/errors.ts";
import { floorMod } from "../../types/calendar.ts";
import { type DataType, Float64, Int32, Int64, Utf8, valueType } from "../../types/data_type.ts";
import { divideExact, multiplyExact, remainderExact } from "../../types/exact_math.ts";
import { canonicalUnitName } from "../../types/interval_text.ts";
import {
  epochSeconds,
  isTicked,
  keepsUtc,
  NANOS_PER_DAY,
  NANOS_PER_SECOND,
  type TickedType,
  tickNanos,
  zoneOf,
} from "../../types/moment.ts";
import { SECONDS_PER_DAY } from "../../types/time_zone.ts";
import { typeName } from "../../types/type_name.ts";
import type { Exact, Interval } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { checkedExactVector, isWithin, limitsOf } from "../../vector/checked_exact.ts";
import { changeMoments, localMoments, splitMoments } from "../../vector/moments.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { numberVector, type Vector } from "../../vector/vector.ts";
import { defineScalar, type RowFunction } from "../define_scalar.ts";
import type { Argument, CallSite, Kernel, Resolution, ScalarFunction } from "../function.ts";
import { doublesOf, nullsOfAny } from "../operands.ts";
import { chooseByName, TIMESTAMP } from "./arguments.ts";
import {
  type CalendarField,
  type ClockField,
  DATE_FIELDS,
  type DateField,
  FIELD_ALIASES,
  type OffsetField,
} from "./date_fields.ts";

/** For the epoch of an interval. */
const DAYS_PER_MONTH = 30;

const JULIAN_DAY_OF_1970 = 2_440_588;

export const datePart: ScalarFunction = defineScalar({
  name: "date_part",
  aliases: ["datepart"],
  doc: `Gives one part of a date, time, timestamp, interval or duration: ${[...DATE_FIELDS.keys()].join(", ")}. ` +
    "The parts below a second include the seconds. It is also written `EXTRACT(part FROM expression)`.",
  examples: [
    { sql: "date_part('month', DATE '2024-05-17')", result: "5" },
    { sql: "EXTRACT(millisecond FROM TIME '10:20:30.5')", result: "30500" },
  ],
  signature: {
    forms: ["part: String, expression: Date | Time | Timestamp | Interval | Duration"],
    parameterNames: ["part", "expression"],
    resolve,
  },
  numeric: numericForm,
  kernel(site) {
    const type = valueType(site.args[1].type);
    if (!isTicked(type)) return undefined;
    const field = fieldOf(site.args[0]);
    if (field.kind === "epoch") return (args) => epochs(args[1], type);
    if (field.kind === "julian") return (args) => julianDays(args[1], type);
    if (field.kind === "offset") return (args) => offsets(args[1], type, field);
    return type.kind === "duration" ? undefined : momentKernel(field, type, site.returns);
  },
  prepare(site): RowFunction {
    const field = fieldOf(site.args[0]) as Exclude<DateField, { kind: "julian" | "offset" }>;
    const type = valueType(site.args[1].type);
    const limits = limitsOf(site.returns.kind === "int" ? site.returns : Int64);
    return (_: string, value: Interval | Exact) => {
      if (field.kind === "epoch") return intervalEpoch(value as Interval);
      const part = type.kind === "duration"
        ? divideExact(multiplyExact(value as Exact, tickNanos(type)), field.size!)
        : intervalPart(field, value as Interval);
      return isWithin(part, limits) ? part : null;
    };
  },
});

function fieldOf({ constant }: Argument): DateField {
  if (typeof constant !== "string") {
    throw new QuernError("plan", "The part that date_part gives must be a constant string");
  }
  const name = canonicalUnitName(constant) ?? FIELD_ALIASES.get(constant.toLowerCase()) ?? constant;
  return chooseByName(DATE_FIELDS, name, "date part");
}

function resolve(args: readonly Argument[]): Resolution | undefined {
  if (args.length !== 2) return undefined;
  const given = valueType(args[1].type);
  const type = isTicked(given) || given.kind === "interval" ? given : TIMESTAMP.coerce(given);
  if (type === undefined) return undefined;
  const field = fieldOf(args[0]);
  if (!hasField(type, field)) {
    throw new QuernError("plan", `A value of type ${typeName(type)} has no ${args[0].constant}`);
  }
  const whole = field.kind === "clock" && field.size === 1 ? Int64 : Int32;
  const partType = args[0].type.kind === "string" ? args[0].type : Utf8;
  return { args: [partType, type], returns: field.kind === "epoch" || field.kind === "julian" ? Float64 : whole };
}

function hasField(type: DataType, field: DateField): boolean {
  if (field.kind === "epoch") return true;
  if (field.kind === "julian" || field.kind === "offset") return type.kind === "date" || type.kind === "timestamp";
  if (type.kind === "duration") return field.size !== undefined;
  if (type.kind !== "interval") return type.kind !== "time" || field.kind === "clock";
  if (field.kind === "calendar" && field.ofInterval === undefined) return false;
  // The parts without a fixed length are those made of months.
  return type.unit !== (field.size === undefined ? "dayTime" : "yearMonth");
}

function numericForm(site: CallSite): NumericForm | undefined {
  const type = valueType(site.args[1].type);
  if (!isTicked(type) || type.kind === "duration" || !keepsUtc(type)) return undefined;
  const field = fieldOf(site.args[0]);
  const tick = tickNanos(type);
  if (field.kind !== "clock" && field.kind !== "calendar") return undefined;
  if (field.kind === "clock") {
    if (tick > field.cycle) return undefined;
    const bound = (size: number): number =>
      Number.isSafeInteger(Math.ceil(size) + field.cycle / tick) ? field.cycle / field.size : Infinity;
    return { reads: [1], apply: clockPartOfTicks, constants: [field.cycle / tick, tick, field.size], bound };
  }
  const ticksPerDay = NANOS_PER_DAY / tick;
  const bound = (size: number): number => (Math.ceil(size / ticksPerDay / 365) + 1972) * (field.perYear ?? 1);
  return ticksPerDay === 1
    ? { reads: [1], apply: field.ofDays, bound }
    : { reads: [1], apply: field.ofTicks, constants: [ticksPerDay], bound };
}

function clockPartOfTicks(ticks: number, ticksPerCycle: number, tick: number, size: number): number {
  return Math.floor(floorMod(ticks, ticksPerCycle) * tick / size);
}

function momentKernel(field: CalendarField | ClockField, type: TickedType, returns: DataType): Kernel {
  return ([, values]) => {
    const moments = localMoments(values, type);
    const parts = field.kind === "clock" ? clockParts(moments.nanos, field) : calendarParts(moments.days, field);
    return checkedExactVector(returns, parts, moments.nulls, () => null);
  };
}

function clockParts(nanos: Float64Array, { cycle, size }: ClockField): Float64Array {
  for (let row = 0; row < nanos.length; row++) nanos[row] = clockPartOfTicks(nanos[row], cycle, 1, size);
  return nanos;
}

/** Neighbouring rows often fall on one day, and then share the work. */
function calendarParts(days: Float64Array, { ofDays }: CalendarField): Float64Array {
  let lastDay = NaN;
  let part = 0;
  for (let row = 0; row < days.length; row++) {
    if (days[row] !== lastDay) part = ofDays(lastDay = days[row]);
    days[row] = part;
  }
  return days;
}

function epochs(values: Vector, type: TickedType): Vector {
  const seconds = scratch.float64(values.length);
  const ticks = doublesOf(values);
  const tick = tickNanos(type);
  const [multiplier, divisor] = tick > NANOS_PER_SECOND ? [SECONDS_PER_DAY, 1] : [1, NANOS_PER_SECOND / tick];
  for (let row = 0; row < seconds.length; row++) seconds[row] = ticks[row] * multiplier / divisor;
  return numberVector(Float64, seconds, nullsOfAny([values]));
}

function julianDays(values: Vector, type: TickedType): Vector {
  const { days, nanos, nulls } = localMoments(values, type);
  for (let row = 0; row < days.length; row++) days[row] = days[row] + JULIAN_DAY_OF_1970 + nanos[row] / NANOS_PER_DAY;
  return numberVector(Float64, days, nulls);
}

function offsets(values: Vector, type: TickedType, { ofSeconds }: OffsetField): Vector {
  const zone = zoneOf(type);
  const parts = scratch.int32(values.length).fill(0);
  const { nulls } = changeMoments(splitMoments(values, type), (moment, row) => {
    parts[row] = ofSeconds(zone?.offsetAt(epochSeconds(moment)) ?? 0);
    return true;
  });
  return numberVector(Int32, parts, nulls);
}

function intervalEpoch([months, days, nanos]: Interval): number {
  return (months * DAYS_PER_MONTH + days) * SECONDS_PER_DAY + Number(nanos) / NANOS_PER_SECOND;
}

/** An interval's hours do not roll over into days. */
function intervalPart(field: CalendarField | ClockField, [months, days, nanos]: Interval): Exact {
  if (field.kind === "calendar") return field.ofInterval!(months, days);
  return divideExact(field.cycle === NANOS_PER_DAY ? nanos : remainderExact(nanos, field.cycle), field.size);
}
