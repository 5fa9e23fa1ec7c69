// Casts, written and implied.
import { QuernError } from "../../common/errors.ts";
import { canCast, commonType, comparisonType } from "../../types/coercion.ts";
import { Bool, type DataType, sameType, valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { type Expr, literal } from "../expr.ts";
import { writtenAs } from "../print_expr.ts";

/** `expr` as `type`. A parameter whose type is not yet known takes that type instead. */
export function buildCast(expr: Expr, type: DataType, { lenient = false }: { readonly lenient?: boolean } = {}): Expr {
  if (sameType(expr.type, type)) return expr;
  if (expr.kind === "lambda") return { ...expr, type, body: buildCast(expr.body, type) };
  if (expr.type.kind === "null") {
    if (expr.kind === "parameter") return { ...expr, type };
    if (expr.kind === "literal") return writtenAs(literal(null, type), () => "NULL");
  }
  if (!canCast(expr.type, type)) {
    throw new QuernError("plan", `Cannot cast ${typeName(expr.type)} to ${typeName(type)}`);
  }
  return { kind: "cast", type, operand: expr, lenient };
}

/** The expression as a truth value. `place` names what needs one. */
export function asBoolean(expr: Expr, place: string): Expr {
  const { kind } = valueType(expr.type);
  if (kind === "boolean" || kind === "null") return buildCast(expr, Bool);
  throw new QuernError("plan", `${place} needs a Boolean, but got ${typeName(expr.type)}`);
}

/** The expressions, cast to the one type in which they can all be compared. */
export function castToComparable(exprs: readonly Expr[]): Expr[] {
  let type = exprs[0].type;
  for (const expr of exprs) {
    const shared = sameType(type, expr.type) ? type : comparisonType(type, expr.type);
    if (!shared) throw new QuernError("plan", `Cannot compare ${typeName(type)} with ${typeName(expr.type)}`);
    type = shared;
  }
  return exprs.map((expr) => buildCast(expr, valueType(type)));
}

/** The expressions, cast to the one type that holds them all. `place` names them, as in "The results of CASE". */
export function castToCommon(exprs: readonly Expr[], place: string): Expr[] {
  const types = exprs.map(({ type }) => type);
  const type = types.every((other) => sameType(other, types[0])) ? types[0] : commonType(types);
  if (type) return exprs.map((expr) => buildCast(expr, type));
  throw new QuernError("plan", `${place} have no common type: ${[...new Set(types.map(typeName))].join(", ")}`);
}
