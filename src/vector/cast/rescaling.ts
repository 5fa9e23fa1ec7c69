// Most casts between exact types only change the unit in which a value is counted.
import { type DataType, isExact } from "../../types/data_type.ts";
import { divideExact, floorDivideExact, multiplyExact, powerOfTen, roundDivideExact } from "../../types/exact_math.ts";
import {
  isTicked,
  keepsUtc,
  type Moment,
  moveToLocal,
  type TickedType,
  tickNanos,
  zoneOf,
} from "../../types/moment.ts";
import { placeInZone } from "../../types/temporal_text.ts";
import type { Exact } from "../../types/value.ts";

/** A multiplication by `factor`, or a division by it that rounds in one of three ways. */
export interface Rescaling {
  readonly operation: "multiply" | "truncate" | "floor" | "round";
  readonly factor: Exact;
}

const OPERATIONS = {
  multiply: multiplyExact,
  truncate: divideExact,
  floor: floorDivideExact,
  round: roundDivideExact,
} as const;

export function rescale(value: Exact, { operation, factor }: Rescaling): Exact {
  return OPERATIONS[operation](value, factor);
}

/** The decimal places of a type's values. */
export function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

/** The cast as a change of unit, if it is one. A plain number counts the ticks of a date, time or duration. */
export function rescalingOf(from: DataType, to: DataType): Rescaling | undefined {
  if (!isExact(from) || !isExact(to)) return undefined;
  if (isTicked(from) && isTicked(to)) {
    if (clockChange(from, to) !== undefined) return undefined;
    const [fromTick, toTick] = [tickNanos(from), tickNanos(to)];
    if (fromTick >= toTick) return { operation: "multiply", factor: fromTick / toTick };
    return { operation: to.kind === "duration" ? "truncate" : "floor", factor: toTick / fromTick };
  }
  const shift = scaleOf(to) - scaleOf(from);
  if (shift >= 0) return { operation: "multiply", factor: powerOfTen(shift) };
  return { operation: to.kind === "decimal" ? "round" : "truncate", factor: powerOfTen(-shift) };
}

/**
 * What a cast does to a moment besides changing its unit, if anything. A date or time is read off the local clock,
 * and a value without a zone is taken to be local to the zone that it gets. It returns false if there is no result.
 */
export function clockChange(from: TickedType, to: TickedType): ((moment: Moment) => boolean) | undefined {
  const [fromZone, toZone] = [zoneOf(from), zoneOf(to)];
  if (to.kind === "timestamp") {
    if (fromZone !== undefined || keepsUtc(to)) return undefined;
    return (moment) => placeInZone(moment, toZone!, from.kind === "date");
  }
  if (from.kind !== "timestamp") return undefined;
  if (to.kind === "date" && keepsUtc(from)) return undefined;
  return (moment) => {
    if (fromZone !== undefined) moveToLocal(moment, fromZone);
    if (to.kind === "time") moment.days = 0;
    return true;
  };
}
