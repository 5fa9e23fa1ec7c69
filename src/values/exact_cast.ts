import { literal, type LiteralExpr } from "../plan/expr.ts";
import { canCast } from "../types/coercion.ts";
import { type DataType, valueType } from "../types/data_type.ts";
import { compareValues } from "../types/value.ts";
import { castValue } from "../vector/cast/mod.ts";

/** The constant in another type, unless that would lose some of it. A float is only ever near, so it always serves. */
export function exactCast({ value, type: from }: LiteralExpr, to: DataType): LiteralExpr | undefined {
  if (value === null) return literal(null, to);
  const cast = canCast(from, to) ? castValue(value, from, to, { lenient: true }) : null;
  if (cast === null) return undefined;
  const isExact = from.kind === "string" || valueType(to).kind === "float" ||
    (canCast(to, from) && compareValues(castValue(cast, to, from, { lenient: true }), value) === 0);
  return isExact ? literal(cast, to) : undefined;
}
