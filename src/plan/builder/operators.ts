// SQL's operators and conditional forms, lowered to calls and the few kinds of expression.
import { QuernError } from "../../common/errors.ts";
import { Bool, type DataType, Float64, Int64, isJson, isNumeric, Null, valueType } from "../../types/data_type.ts";
import { standsForFloat } from "../../types/numeric_coercion.ts";
import { typeName } from "../../types/type_name.ts";
import { exactRange } from "../../types/value.ts";
import { type Expr, literal } from "../expr.ts";
import { exprName, printOperator, writtenAs } from "../print_expr.ts";
import { buildCall, buildRepeating } from "./call.ts";
import { asBoolean, buildCast, castToCommon, castToComparable, unionOfTypes } from "./cast.ts";
import type { BuildContext } from "./context.ts";

/** A branch of `CASE`. */
export interface Branch {
  readonly when: Expr;
  readonly then: Expr;
}

export function buildBinary(context: BuildContext, operator: string, left: Expr, right: Expr): Expr {
  if (operator === "@>") return buildCall(context, "array_has_all", [left, right]);
  if (operator === "<@") return buildCall(context, "array_has_all", [right, left]);
  if (operator === "&&") return buildCall(context, "array_has_any", [left, right]);
  if (operator === "//" || operator === "**") {
    const result = operator === "//" ? buildQuotientOrNull(context, left, right) : buildPower(context, left, right);
    return writtenAs(result, () => `${exprName(left)} ${operator} ${exprName(right)}`);
  }
  const name = operator === "||" ? concatenation(left.type, right.type) : operator;
  return buildCall(context, name, [left, right]);
}

/** As `/`, but NULL where the divisor is 0. */
function buildQuotientOrNull(context: BuildContext, left: Expr, right: Expr): Expr {
  const type = valueType(right.type);
  const mayBeZero = isNumeric(type) && (right.kind !== "literal" || right.value === 0);
  return buildCall(context, "/", [left, mayBeZero ? buildCall(context, "nullif", [right, literal(0, type)]) : right]);
}

/** As `power`, but in floats, so that integers neither overflow nor refuse a negative exponent. */
function buildPower(context: BuildContext, ...operands: Expr[]): Expr {
  return buildCall(context, "power", operands.map((x) => isNumeric(valueType(x.type)) ? buildCast(x, Float64) : x));
}

/** The function that `||` stands for. */
function concatenation(left: DataType, right: DataType): string {
  const [leftDepth, rightDepth] = [listDepth(left), listDepth(right)];
  if (leftDepth === rightDepth) return leftDepth === 0 ? "||" : "array_concat";
  return leftDepth > rightDepth ? "array_append" : "array_prepend";
}

function listDepth(type: DataType): number {
  return type.kind === "list" ? 1 + listDepth(type.item.type) : 0;
}

export function buildLogical(kind: "and" | "or", operands: readonly Expr[]): Expr {
  const conditions = operands.map((operand) => asBoolean(operand, kind.toUpperCase()));
  return conditions.length === 1 ? conditions[0] : { kind, type: Bool, operands: conditions };
}

export function buildNot(context: BuildContext, operand: Expr): Expr {
  return buildCall(context, "not", [operand]);
}

export function buildUnary(context: BuildContext, operator: "-" | "+" | "~" | "not", operand: Expr): Expr {
  if (operator === "not") return buildNot(context, operand);
  const type = valueType(operand.type);
  if (operator === "-" && type.kind === "timestamp") {
    return buildCast(buildCall(context, "negate", [buildCast(operand, Int64)]), type);
  }
  if (operator === "-") return buildCall(context, "negate", [operand]);
  if (operator === "+" && (isNumeric(type) || ["interval", "timestamp", "null"].includes(type.kind))) return operand;
  if (operator === "~" && type.kind === "int") {
    const allOnes = literal(type.signed ? -1 : exactRange(type)[1], type);
    return writtenAs(buildCall(context, "^", [operand, allOnes]), () => `~${exprName(operand)}`);
  }
  throw new QuernError("plan", `Cannot put ${operator} before ${typeName(type)}`);
}

/** `IS [NOT] NULL`, `TRUE`, `FALSE` or `UNKNOWN`. */
export function buildIs(
  context: BuildContext,
  operand: Expr,
  test: "null" | "true" | "false" | "unknown",
  negated: boolean,
): Expr {
  const nullTest = negated ? "is not null" : "is null";
  if (test === "null") return buildCall(context, nullTest, [operand]);
  const words = `IS ${negated ? "NOT " : ""}${test.toUpperCase()}`;
  const truth = asBoolean(operand, words);
  const result = test === "unknown"
    ? buildCall(context, nullTest, [truth])
    : buildCall(context, negated ? "is distinct from" : "is not distinct from", [
      truth,
      literal(test === "true", Bool),
    ]);
  return writtenAs(result, () => `${exprName(operand)} ${words}`);
}

export function buildBetween(context: BuildContext, operand: Expr, low: Expr, high: Expr, negated: boolean): Expr {
  const [value, from, to] = castToComparable([operand, low, high], { isOrdering: true }) ?? [operand, low, high];
  const result = buildRepeating(context, value, (value) =>
    buildLogical(negated ? "or" : "and", [
      buildCall(context, negated ? "<" : ">=", [value, from]),
      buildCall(context, negated ? ">" : "<=", [value, to]),
    ]));
  const words = negated ? "NOT BETWEEN" : "BETWEEN";
  return writtenAs(result, () => `${exprName(operand)} ${words} ${exprName(low)} AND ${exprName(high)}`);
}

/** `LIKE` and its kin. `args` are the text, the pattern and any escape character. */
export function buildMatch(context: BuildContext, operator: string, args: readonly Expr[], negated: boolean): Expr {
  const match = buildCall(context, operator, args);
  if (!negated) return match;
  const words = `${operator.startsWith("~") ? "!" : "NOT "}${printOperator(operator)}`;
  return writtenAs(buildNot(context, match), () => `${exprName(args[0])} ${words} ${exprName(args[1])}`);
}

export function buildInList(context: BuildContext, operand: Expr, list: readonly Expr[], negated: boolean): Expr {
  const found = buildMembership(context, operand, list);
  return writtenAs(
    negated ? buildNot(context, found) : found,
    () => `${exprName(operand)} ${negated ? "NOT IN" : "IN"} ${list.map(exprName).join(", ")}`,
  );
}

function buildMembership(context: BuildContext, operand: Expr, list: readonly Expr[]): Expr {
  if (list.length === 0) return literal(false, Bool);
  const comparable = castToComparable([operand, ...list]);
  if (comparable) return { kind: "inList", type: Bool, operand: comparable[0], list: comparable.slice(1) };
  return buildRepeating(
    context,
    operand,
    (value) => buildLogical("or", list.map((item) => buildCall(context, "=", [value, item]))),
  );
}

/** The searched form of `CASE`. */
export function buildCase(branches: readonly Branch[], otherwise: Expr = literal(null, Null)): Expr {
  const results = castToCommon([otherwise, ...branches.map(({ then }) => then)], "The results of CASE", unionOfTypes);
  return {
    kind: "case",
    type: (results.find(({ type }) => standsForFloat(type)) ?? results[0]).type,
    branches: branches.map(({ when }, i) => ({ when: buildCast(when, Bool), then: results[i + 1] })),
    otherwise: results[0],
  };
}

/** The form of `CASE` that compares one operand with each `when`. */
export function buildSimpleCase(
  context: BuildContext,
  operand: Expr,
  branches: readonly Branch[],
  otherwise?: Expr,
): Expr {
  const compared = [operand, ...branches.map(({ when }) => when)];
  const [value, ...choices] = castToComparable(compared) ?? compared;
  const result = buildRepeating(context, value, (value) =>
    buildCase(
      branches.map(({ then }, i) => ({ when: buildCall(context, "=", [value, choices[i]]), then })),
      otherwise,
    ));
  return writtenAs(result, () => {
    const cases = branches.map(({ when, then }) => `WHEN ${exprName(when)} THEN ${exprName(then)}`);
    return `CASE ${exprName(operand)} ${cases.join(" ")}${otherwise ? ` ELSE ${exprName(otherwise)}` : ""} END`;
  });
}

/** `operand[index]`: an item of a list, or the member of a struct or map with that key. */
export function buildElement(context: BuildContext, operand: Expr, index: Expr): Expr {
  const { kind } = valueType(operand.type);
  const key = index.kind === "literal" && typeof index.value === "string" ? index.value : undefined;
  const isKeyed = kind === "struct" || kind === "map" || (kind !== "list" && key !== undefined);
  const name = isJson(valueType(operand.type)) ? "json_extract" : isKeyed ? "get_field" : "array_element";
  const element = buildCall(context, name, [operand, index]);
  return writtenAs(element, () => `${exprName(operand)}[${key ?? exprName(index)}]`);
}

/** `operand[from:to:stride]`. A bound that is left out is the list's own. */
export function buildSlice(
  context: BuildContext,
  operand: Expr,
  from: Expr = literal(1, Int64),
  to: Expr = literal(2n ** 63n - 1n, Int64),
  stride?: Expr,
): Expr {
  const bounds = stride ? [from, to, stride] : [from, to];
  const slice = buildCall(context, "array_slice", [operand, ...bounds]);
  return writtenAs(slice, () => `${exprName(operand)}[${bounds.map(exprName).join(":")}]`);
}
