import { formatDecimal } from "../../types/decimal.ts";
import type { Interval } from "../../types/value.ts";

/** An interval as both Quern and PostgreSQL read it. */
export function intervalText([months, days, nanos]: Interval): string {
  const seconds = formatDecimal(nanos, 9).replace(/\.?0+$/, "");
  const parts = [[months, "month"], [days, "day"], [seconds, "second"]].filter(([amount]) => Number(amount) !== 0);
  // In PostgreSQL's standard style, a leading minus would apply to every part that has no sign of its own.
  const isMixed = parts.some(([amount]) => Number(amount) < 0);
  const write = ([amount, unit]: (string | number)[]): string =>
    `${isMixed && Number(amount) > 0 ? "+" : ""}${amount} ${unit}${Math.abs(Number(amount)) === 1 ? "" : "s"}`;
  return parts.map(write).join(" ") || "0 seconds";
}
