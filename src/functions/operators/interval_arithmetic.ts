// Intervals added to each other and to dates and timestamps, and scaled by numbers.
import { QuernError } from "../../common/errors.ts";
import { MAX_DAY } from "../../types/calendar.ts";
import { IntervalMonthDayNano, type TypeOf, valueType } from "../../types/data_type.ts";
import { describeValue } from "../../types/display.ts";
import { addExact } from "../../types/exact_math.ts";
import {
  isValidInterval,
  negateInterval,
  scaleInterval,
  type Shift,
  shiftMoment,
  shiftOf,
} from "../../types/interval.ts";
import { keepsUtc, NANOS_PER_DAY, tickNanos, ticksOf, zoneOf } from "../../types/moment.ts";
import type { Exact, Interval, Value } from "../../types/value.ts";
import { changeMoments, joinMoments, splitMoments } from "../../vector/moments.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { valueAt } from "../../vector/values.ts";
import { rowKernel } from "../define_scalar.ts";
import type { CallSite, Kernel } from "../function.ts";
import { nullsOfAny } from "../operands.ts";
import { type ArithmeticSymbol, isPointInTime } from "./arithmetic_types.ts";
import { overflowError } from "./exact_arithmetic.ts";

const addTicks = (value: number, ticks: number): number => value + ticks;

function intervalPosition({ args }: CallSite): 0 | 1 {
  return valueType(args[0].type).kind === "interval" ? 0 : 1;
}

/** A constant interval without months is a fixed number of ticks, unless the clocks can change. */
export function intervalForm(symbol: ArithmeticSymbol, site: CallSite): NumericForm | undefined {
  const type = site.returns;
  const position = intervalPosition(site);
  const interval = site.args[position].constant as Interval | null | undefined;
  if (!isPointInTime(type) || !interval || interval[0] !== 0 || !keepsUtc(type)) return undefined;
  const { days, elapsedDays, nanos } = shiftOf(symbol === "-" ? negateInterval(interval) : interval, type);
  const ticks = ticksOf({ days: days + elapsedDays, nanos }, type);
  if (typeof ticks !== "number") return undefined;
  const limit = MAX_DAY * (NANOS_PER_DAY / tickNanos(type));
  const bound = (size: number): number => size + Math.abs(ticks) <= limit ? size + Math.abs(ticks) : Infinity;
  return { reads: [1 - position], apply: addTicks, constants: [ticks], bound };
}

/** Arithmetic where an operand is an interval. */
export function intervalKernel(symbol: ArithmeticSymbol, site: CallSite): Kernel {
  if (symbol === "*" || symbol === "/") return scalingKernel(symbol, site);
  const type = site.returns;
  const signed = (interval: Interval): Interval => symbol === "-" ? negateInterval(interval) : interval;
  const fail = (operands: readonly Value[]): never => overflow(symbol, site, operands);

  if (!isPointInTime(type)) {
    return rowKernel(
      (a: Interval, b: Interval) => {
        const [months, days, nanos] = signed(b);
        const sum: Interval = [a[0] + months, a[1] + days, addExact(a[2], nanos)];
        return isValidInterval(sum, type as TypeOf<"interval">) ? sum : fail([a, b]);
      },
      site,
      true,
    );
  }

  const zone = zoneOf(type);
  const intervalAt = intervalPosition(site);
  return (args) => {
    const intervals = args[intervalAt];
    const shiftAt = (row: number): Shift => shiftOf(signed(valueAt(intervals, row) as Interval), type);
    const constant = intervals.kind === "constant" && intervals.value !== null ? shiftAt(0) : undefined;
    const moments = { ...splitMoments(args[1 - intervalAt], type), nulls: nullsOfAny(args) };
    changeMoments(moments, (moment, row) => shiftMoment(moment, constant ?? shiftAt(row), zone));
    return joinMoments(moments, type, (row) => fail(args.map((arg) => valueAt(arg, row))));
  };
}

/** `*` or `/` of an interval and a number. */
function scalingKernel(symbol: ArithmeticSymbol, site: CallSite): Kernel {
  const intervalAt = intervalPosition(site);
  function scale(...operands: Value[]): Interval {
    const [interval, factor] = [operands[intervalAt] as Interval, operands[1 - intervalAt] as Exact];
    if (symbol === "/" && factor === 0) throw new QuernError("execution", "Cannot divide an interval by zero");
    const scaled = symbol === "/" ? scaleInterval(interval, 1, Number(factor)) : scaleInterval(interval, factor, 1);
    if (scaled !== undefined && isValidInterval(scaled, IntervalMonthDayNano)) return scaled;
    return overflow(symbol, site, operands);
  }
  return rowKernel(scale, site, true);
}

function overflow(symbol: ArithmeticSymbol, site: CallSite, operands: readonly Value[]): never {
  const [left, right] = operands.map((value, i) => describeValue(value, site.args[i].type));
  throw overflowError(`${left} ${symbol} ${right}`, site.returns);
}
