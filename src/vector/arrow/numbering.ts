// Facts of the Arrow specification that need no library.
import type { DataType, TimeUnit, TypeOf } from "../../types/data_type.ts";

// Each list is in the order of Arrow's numbering.
export const TIME_UNITS: readonly TimeUnit[] = ["s", "ms", "us", "ns"];
export const INTERVAL_UNITS: readonly TypeOf<"interval">["unit"][] = ["yearMonth", "dayTime", "monthDayNano"];
export const FLOAT_BITS: readonly TypeOf<"float">["bits"][] = [16, 32, 64];
export const DATE_BITS: readonly TypeOf<"date">["bits"][] = [32, 64];

/** Whether Arrow gives the type offsets of 64 bits. */
export function hasLargeOffsets(type: DataType): boolean {
  return "variant" in type && (type.variant === "large" || type.variant === "largeView");
}
