// Rewrites an expression into a cheaper one with the same value.
import { QuernError } from "../../common/errors.ts";
import {
  type AggregateExpr,
  type CallExpr,
  type CaseExpr,
  type CastExpr,
  type CoalesceExpr,
  type Expr,
  type InListExpr,
  literal,
} from "../../plan/expr.ts";
import { isNullable } from "../../plan/expr_properties.ts";
import { mapOperands, operandsOf, update } from "../../plan/walk_expr.ts";
import { sameType } from "../../types/data_type.ts";
import { standsForFloat } from "../../types/numeric_coercion.ts";
import { asComparison, compare, FALSE, mirrored, not, TRUE } from "../expressions.ts";
import { joinJsonPaths } from "../json_lookups.ts";
import type { OptimizerContext } from "../rule.ts";
import { negate, simplifyLogical } from "./logical.ts";
import { unwrapComparison, unwrapInList } from "./unwrap_cast.ts";
import { asYearRange } from "./year_range.ts";

/** Simplifies the operands first, then the expression that holds them. */
export function simplify(original: Expr, context: OptimizerContext): Expr {
  if (original.kind === "column" || original.kind === "literal") return original;
  const expr = mapOperands(original, (operand) => simplify(operand, context));
  switch (expr.kind) {
    case "call":
      return fold(expr, context) ?? simplifyCall(expr, context);
    case "cast":
      return fold(expr, context) ?? simplifyCast(expr);
    case "inList":
      return fold(expr, context) ?? simplifyInList(expr);
    case "and":
    case "or":
      return simplifyLogical(expr, context.functions);
    case "case":
      return simplifyCase(expr);
    case "coalesce":
      return simplifyCoalesce(expr);
    case "aggregate":
      return simplifyAggregate(expr, context);
    default:
      return expr;
  }
}

/** As `simplify`, for a condition that picks rows, where NULL does the same as FALSE. */
export function simplifyCondition(condition: Expr, context: OptimizerContext): Expr {
  return nullAsFalse(simplify(condition, context), context);
}

function nullAsFalse(expr: Expr, context: OptimizerContext): Expr {
  if (expr.kind === "literal") return expr.value === null ? FALSE : expr;
  if (expr.kind === "coalesce" && expr.operands.length === 2) {
    const [first, second] = expr.operands;
    return second.kind === "literal" && second.value === false ? nullAsFalse(first, context) : expr;
  }
  if (expr.kind !== "and" && expr.kind !== "or") return expr;
  const changed = mapOperands(expr, (operand) => nullAsFalse(operand, context)) as typeof expr;
  return changed === expr ? expr : simplifyLogical(changed, context.functions);
}

/** The value of an expression over literals. One that fails is left as it is, since no row may ever reach it. */
function fold(expr: Expr, context: OptimizerContext): Expr | undefined {
  if (!operandsOf(expr).every((operand) => operand.kind === "literal")) return undefined;
  if (expr.kind === "call") {
    const { volatility, asyncKernel } = context.functions.get("scalar", expr.name);
    // A literal carries no metadata, which the function that takes this result may read.
    if (volatility === "volatile" || asyncKernel !== undefined || expr.metadata?.size) return undefined;
  }
  try {
    return literal(context.evaluate(expr), expr.type);
  } catch (error) {
    if (error instanceof QuernError) return undefined;
    throw error;
  }
}

/**
 * A cast to the operand's own type still matters where it renames or relaxes the fields of a nested type, and to the
 * plan's SQL where it makes a plain decimal of one that stands for a float.
 */
function simplifyCast(cast: CastExpr): Expr {
  if (standsForFloat(cast.operand.type) && !standsForFloat(cast.type)) return cast;
  const isNested = ["list", "struct", "map", "union"].includes(cast.type.kind);
  return !isNested && sameType(cast.type, cast.operand.type) ? cast.operand : cast;
}

function simplifyCall(call: CallExpr, context: OptimizerContext): Expr {
  const [operand] = call.args;
  if (call.name === "not") return negate(operand, context.functions) ?? call;
  if (call.name === "is null" || call.name === "is not null") {
    if (operand.kind !== "column" || operand.column.nullable) return call;
    return call.name === "is null" ? FALSE : TRUE;
  }
  const hasNull = call.args.some((arg) => arg.kind === "literal" && arg.value === null);
  if (hasNull && context.functions.get("scalar", call.name).strict) return literal(null, call.type);

  const written = asComparison(call);
  if (written === undefined) return joinJsonPaths(call, context.functions);
  const comparison = unwrapComparison(written.left.kind === "literal" ? mirrored(written) : written);
  const { op, left, right } = comparison;
  if (right.kind === "literal" && typeof right.value === "boolean" && left.type.kind === "boolean") {
    if (op === "=" || op === "<>") {
      return right.value === (op === "=") ? left : negate(left, context.functions) ?? not(left);
    }
  }
  return asYearRange(comparison, context.functions) ?? (comparison === written ? call : compare(left, op, right));
}

function simplifyInList(original: InListExpr): Expr {
  const expr = unwrapInList(original);
  return expr.list.length === 1 ? compare(expr.operand, "=", expr.list[0]) : expr;
}

function simplifyCase(expr: CaseExpr): Expr {
  if (!expr.branches.some(({ when }) => when.kind === "literal")) return expr;
  const possible = expr.branches.filter(({ when }) => when.kind !== "literal" || when.value === true);
  const certain = possible.findIndex(({ when }) => when.kind === "literal");
  const branches = certain < 0 ? possible : possible.slice(0, certain);
  const otherwise = certain < 0 ? expr.otherwise : possible[certain].then;
  return branches.length === 0 ? otherwise : { ...expr, branches, otherwise };
}

function simplifyCoalesce(expr: CoalesceExpr): Expr {
  const possible = expr.operands.filter((operand) => operand.kind !== "literal" || operand.value !== null);
  const certain = possible.findIndex((operand) => operand.kind === "literal");
  const operands = certain < 0 ? possible : possible.slice(0, certain + 1);
  if (operands.length <= 1) return operands[0] ?? literal(null, expr.type);
  return operands.length === expr.operands.length ? expr : { ...expr, operands };
}

function simplifyAggregate(call: AggregateExpr, { functions }: OptimizerContext): Expr {
  if (functions.isUserDefined("aggregate", call.name)) return call;
  if (call.name === "min" || call.name === "max") return update(call, { distinct: false });
  const countsEveryRow = call.name === "count" && !call.distinct && call.args.length > 0 &&
    call.args.every((arg) => (arg.kind === "column" || arg.kind === "literal") && !isNullable(arg));
  return countsEveryRow ? { ...call, args: [] } : call;
}
