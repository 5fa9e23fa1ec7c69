// Evenly spaced integers, dates and timestamps, for both the table functions and the list functions of these names.
import { QuernError } from "../../common/errors.ts";
import {
  type DataType,
  Date32,
  Int64,
  IntervalMonthDayNano,
  listType,
  timestampType,
  type TypeOf,
  valueType,
} from "../../types/data_type.ts";
import { addExact, divideExact, multiplyExact, negateExact, subtractExact } from "../../types/exact_math.ts";
import { tryAddInterval } from "../../types/interval.ts";
import type { Exact, Interval, Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { vectorOf } from "../../vector/values.ts";
import { numberVector, type Vector } from "../../vector/vector.ts";
import type { Argument, Signature } from "../function.ts";
import { BIGINT } from "../type_classes.ts";

/** The calls that make a series. Its values have the type of the first argument. */
export const SERIES_SIGNATURE: Signature = {
  forms: [
    "stop: Integer",
    "start: Integer, stop: Integer, step?: Integer",
    "start: Date, stop: Date, step: Interval",
    "start: Timestamp, stop: Timestamp, step: Interval",
  ],
  parameterNames: ["start", "stop", "step"],
  resolve(args) {
    const types = argumentTypes(args);
    return types && { args: types, returns: listType(types[0]) };
  },
};

function argumentTypes(args: readonly Argument[]): DataType[] | undefined {
  const types = args.map((arg) => valueType(arg.type));
  if (types.length === 0 || types.length > 3) return undefined;
  if (types.every((type) => BIGINT.coerce(type))) return types.map(() => Int64);
  if (types.length < 3 || !["interval", "null"].includes(types[2].kind)) return undefined;
  const limits = types.slice(0, 2);
  if (!limits.every(({ kind }) => ["date", "timestamp", "string", "null"].includes(kind))) return undefined;
  const timestamp = limits.find((type) => type.kind === "timestamp");
  const type = timestamp ? timestampType("ns", timestamp.zone) : Date32;
  return [type, type, IntervalMonthDayNano];
}

/** The values of one series, which can be read once. */
export interface Series {
  /** How many there are: exact for integers, and within a tenth where steps follow the calendar. */
  readonly estimatedCount: number;
  /** Up to `limit` more values. None are left once it gives fewer. */
  next(limit: number): Vector;
}

/** `args` are one to three values, none NULL, of the types that the signature gave. */
export function seriesOf(type: DataType, args: readonly Value[], includesStop: boolean): Series {
  const [start, stop, step = 1] = args.length === 1 ? [0, ...args] : args;
  if (type.kind === "int") return integerSeries(start as Exact, stop as Exact, step as Exact, includesStop);
  const calendarType = type as TypeOf<"date" | "timestamp">;
  return calendarSeries(calendarType, start as Exact, stop as Exact, step as Interval, includesStop);
}

function integerSeries(start: Exact, stop: Exact, step: Exact, includesStop: boolean): Series {
  if (step === 0) throw new QuernError("execution", "The step of a series cannot be 0");
  const distance = step > 0 ? subtractExact(stop, start) : subtractExact(start, stop);
  const reach = includesStop ? distance : subtractExact(distance, 1);
  const count = reach < 0 ? 0 : Number(divideExact(reach, step > 0 ? step : negateExact(step))) + 1;
  let done = 0;
  const valueAt = (position: number): Exact => addExact(start, multiplyExact(step, position));
  return {
    estimatedCount: count,
    next(limit) {
      const from = done;
      const length = Math.min(limit, count - done);
      done += length;
      const first = Number(valueAt(from));
      const bound = Math.max(Math.abs(first), Math.abs(Number(valueAt(done))));
      if (bound < 2 ** 31) return numberVector(Int64, smallSteps(first, Number(step), length), null, bound);
      if (bound < 2 ** 52) return numberVector(Int64, largeSteps(first, Number(step), length), null, bound);
      return vectorOf(Int64, Array.from({ length }, (_, i) => valueAt(from + i)));
    },
  };
}

function smallSteps(first: number, step: number, length: number): Int32Array {
  const values = scratch.int32(length);
  for (let i = 0, value = first | 0, stride = step | 0; i < length; i++, value = value + stride | 0) values[i] = value;
  return values;
}

function largeSteps(first: number, step: number, length: number): Float64Array {
  const values = scratch.float64(length);
  for (let i = 0; i < length; i++) values[i] = first + i * step;
  return values;
}

const DAYS_PER_MONTH = 30.436875;
const NANOS_PER_DAY = 86_400e9;

/** Each value is the one before plus the step, so a day of the month that was cut short stays so. */
function calendarSeries(
  type: TypeOf<"date" | "timestamp">,
  start: Exact,
  stop: Exact,
  step: Interval,
  includesStop: boolean,
): Series {
  const [months, days, nanos] = step;
  const stepDays = months * DAYS_PER_MONTH + days;
  const stepTicks = type.kind === "date" ? stepDays : stepDays * NANOS_PER_DAY + Number(nanos);
  if (stepTicks === 0) {
    const least = type.kind === "date" ? "dates must be at least a day" : "timestamps cannot be 0";
    throw new QuernError("execution", `The step of a series of ${least}`);
  }
  const precedes = (a: Exact, b: Exact): boolean => stepTicks > 0 ? a < b : a > b;
  let current: Exact | undefined = start;
  return {
    estimatedCount: Math.max(0, Math.ceil(Number(subtractExact(stop, start)) / stepTicks)),
    next(limit) {
      const values: Exact[] = [];
      while (values.length < limit && current !== undefined) {
        if (!precedes(current, stop) && !(includesStop && current === stop)) break;
        values.push(current);
        const following = tryAddInterval(current, type, step);
        if (following !== undefined && !precedes(current, following)) {
          throw new QuernError("execution", "The step of a series must always move in one direction");
        }
        current = following;
      }
      return vectorOf(type, values);
    },
  };
}
