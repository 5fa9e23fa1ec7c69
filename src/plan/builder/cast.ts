// Casts, written and implied.
import { QuernError } from "../../common/errors.ts";
import { canCast, commonType, comparisonType, unionType } from "../../types/coercion.ts";
import { Bool, type DataType, sameType, timestampType, type TypeOf, valueType } from "../../types/data_type.ts";
import { standsForFloat } from "../../types/numeric_coercion.ts";
import { typeName } from "../../types/type_name.ts";
import { type Expr, literal } from "../expr.ts";
import { isNullable } from "../expr_properties.ts";
import { exprName, writtenAs } from "../print_expr.ts";
import { besideText, checkDateOrder, choicesWithText, needsFileText } from "./detected_columns.ts";
import { asFileText, keepsText, stillWithText, textFormOf, withoutFileText } from "./text_form.ts";
import { isFarConstant, mayOverflow, typeThatHolds } from "./time_range.ts";
import { asDeclared, asWritten, besideDecimals, hasDecimal } from "./written_digits.ts";

/** `expr` as `type`. A parameter whose type is not yet known takes that type instead. */
export function buildCast(expr: Expr, type: DataType, { lenient = false }: { readonly lenient?: boolean } = {}): Expr {
  if (sameType(expr.type, type)) return expr;
  if (expr.kind === "lambda") return { ...expr, type, body: buildCast(expr.body, type) };
  if (expr.type.kind === "null") {
    if (expr.kind === "parameter") return { ...expr, type };
    if (expr.kind === "literal") return writtenAs(literal(null, type), () => "NULL");
  }
  checkDateOrder(expr, type);
  if (needsFileText(expr, type)) return buildCast(asFileText(expr), type, { lenient });
  if (!canCast(expr.type, type)) {
    throw new QuernError("plan", `Cannot cast ${typeName(expr.type)} to ${typeName(type)}`);
  }
  const operand = hasDecimal({ type }) ? asWritten(expr) : withZoneFor(expr, type);
  return { kind: "cast", type, operand, lenient };
}

/** The step that a timestamp's hints call for, before a cast that gives it a zone or takes that away. */
function withZoneFor(expr: Expr, target: DataType): Expr {
  const { type } = expr;
  if (type.kind !== "timestamp" || target.kind !== "timestamp") return expr;
  if (type.keepsClock && target.zone === null && !target.instant) {
    const local = timestampType(type.unit);
    const call: Expr = { kind: "call", name: "to_local_time", type: local, args: [expr], nullable: isNullable(expr) };
    return writtenAs(call, () => exprName(expr));
  }
  const needsUtc = isZonelessInstant(type) && target.zone !== null && target.zone !== "UTC";
  return needsUtc ? buildCast(expr, timestampType(type.unit, "UTC")) : expr;
}

/** `AT TIME ZONE`: an instant stays that instant, and any other timestamp keeps its clock reading. */
export function buildAtTimeZone(expr: Expr, zone: string): Expr {
  const type = typeThatHolds([expr], timestampType("ns", zone)) as TypeOf<"timestamp">;
  const from = valueType(expr.type);
  if (from.kind !== "timestamp" || (from.zone === null && !from.instant)) return buildCast(expr, type);
  return { kind: "cast", type: { ...type, keepsClock: true }, operand: withZoneFor(expr, type), lenient: false };
}

function isZonelessInstant(type: DataType): type is TypeOf<"timestamp"> {
  return type.kind === "timestamp" && type.zone === null && type.instant === true;
}

/** `expr` as `type`, for comparing with values that the type holds. */
export function buildComparedCast(expr: Expr, type: DataType): Expr {
  const cast = buildCast(expr, type);
  return cast.kind === "cast" && mayOverflow(expr, type) ? { ...cast, saturating: true } : cast;
}

/** A cast that the user wrote. To a `TIMESTAMP`, an integer counts seconds, and a far constant keeps microseconds. */
export function buildWrittenCast(expr: Expr, written: DataType, { lenient }: { readonly lenient: boolean }): Expr {
  const type = lenient ? written : typeThatHolds([expr], written);
  const countsSeconds = expr.type.kind === "int" && type.kind === "timestamp" && type.unit === "ns" && !lenient;
  const value = textFormOf(expr)?.isExtreme ? withoutFileText(expr) : expr;
  const cast = buildCast(countsSeconds ? buildCast(value, { ...type, unit: "s" }) : value, type, { lenient });
  // Even one that changes nothing makes a column into an expression, with the name of one.
  const isNeeded = cast.kind === "column" || keepsText(cast) || standsForFloat(cast.type) ||
    isZonelessInstant(cast.type) !== isZonelessInstant(type);
  return asDeclared(isNeeded ? { kind: "cast", type, operand: cast, lenient } : cast);
}

/** The expression as a truth value. `place` names what needs one. */
export function asBoolean(expr: Expr, place: string): Expr {
  const { kind } = valueType(expr.type);
  if (kind === "boolean" || kind === "null") return buildCast(expr, Bool);
  throw new QuernError("plan", `${place} needs a Boolean, but got ${typeName(expr.type)}`);
}

/** The one type in which the expressions can all be compared. */
function comparableType(exprs: readonly Expr[]): DataType {
  let type = exprs[0].type;
  for (const expr of exprs) {
    const shared = sameType(type, expr.type) ? type : comparisonType(type, expr.type);
    if (!shared) throw new QuernError("plan", `Cannot compare ${typeName(type)} with ${typeName(expr.type)}`);
    type = shared;
  }
  return valueType(type);
}

/**
 * An operand and the items that it is compared with, cast to one type. Undefined if an item may lie beyond that
 * type's range, so that each needs a comparison of its own.
 */
export function castToComparable(given: readonly Expr[], { isOrdering = false } = {}): Expr[] | undefined {
  const exprs = besideDecimals(besideText(given, isOrdering));
  const type = comparableType(exprs);
  if (exprs.some((expr, i) => isFarConstant(expr, type) || (i > 0 && mayOverflow(expr, type)))) return undefined;
  return exprs.map((expr) => buildComparedCast(expr, type));
}

/** The type of a column that takes its values from any of `types`, as in `UNION` and `CASE`. */
export function unionOfTypes(types: readonly DataType[]): DataType | undefined {
  return types.reduce<DataType | undefined>((a, b) => a && (sameType(a, b) ? a : unionType(a, b)), types[0]);
}

/** The expressions, cast to the one type that `unify` finds. `place` names them, as in "The results of CASE". */
export function castToCommon(
  given: readonly Expr[],
  place: string,
  unify: (types: readonly DataType[]) => DataType | undefined = commonType,
): Expr[] {
  const exprs = besideDecimals(choicesWithText(given, unify));
  const types = exprs.map(({ type }) => type);
  const type = types.every((other) => sameType(other, types[0])) ? types[0] : unify(types);
  if (!type) {
    throw new QuernError("plan", `${place} have no common type: ${[...new Set(types.map(typeName))].join(", ")}`);
  }
  const target = typeThatHolds(exprs, type);
  return exprs.map((expr) => stillWithText(buildCast(expr, target), expr));
}
