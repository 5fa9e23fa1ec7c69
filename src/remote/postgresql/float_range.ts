// PostgreSQL fails where float arithmetic overflows or underflows, and Quern gives infinity or zero.
import { QuernError } from "../../common/errors.ts";
import type { Expr } from "../../plan/expr.ts";
import { constantValue } from "../../sql/unparser/postgresql/operators.ts";
import type { Hazard } from "../engine.ts";

/** No integer or decimal is larger, nor nearer to zero than its inverse. A double holds the cube of either. */
const MODEST = 1e76;

export const FLOAT_RANGE: Hazard = {
  description: "a number was out of PostgreSQL's range",
  isIn,
  computingFirst: (sql) =>
    `WITH computed AS MATERIALIZED (${sql}) SELECT * FROM computed WHERE (SELECT count(*) FROM computed) >= 0`,
  mayHaveCaused: (error) => error instanceof QuernError && error.reason.endsWith("(SQLSTATE 22003)"),
};

function isIn(part: Expr): boolean {
  if (part.type.kind !== "float" || !("args" in part)) return false;
  const isSafe = (arg: Expr): boolean => part.type.kind === "float" && part.type.bits === 64 && isModest(arg);
  // A modest number is lost in the rounding of one that is near the limit.
  if (part.name === "+" || part.name === "-") return !part.args.some(isSafe);
  return ["*", "/", "sum", "avg"].includes(part.name) && !part.args.every(isSafe);
}

function isModest(expr: Expr): boolean {
  const value = constantValue(expr);
  if (typeof value === "number") return value === 0 || (Math.abs(value) < MODEST && Math.abs(value) > 1 / MODEST);
  const { type } = expr.kind === "cast" ? expr.operand : expr;
  return type.kind === "int" || type.kind === "decimal" || (type.kind === "float" && type.bits < 64);
}
