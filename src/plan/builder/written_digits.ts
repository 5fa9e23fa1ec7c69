// A fractional literal is a Float64, but beside a decimal it means the digits that were written. So does an expression
// of such literals and integers. These functions give the decimal form of one, for the builder to use in its place.
import type { Settings } from "../../common/settings.ts";
import type { Signature } from "../../functions/function.ts";
import { type ArithmeticSymbol, resolveArithmetic } from "../../functions/operators/arithmetic_types.ts";
import { commonType } from "../../types/coercion.ts";
import { countKind, type DataType, field, listType, Null, sameType, structType } from "../../types/data_type.ts";
import { parseDecimal, typeOfDigits } from "../../types/decimal.ts";
import { displayValue } from "../../types/display.ts";
import type { Value } from "../../types/value.ts";
import { castValue } from "../../vector/cast/mod.ts";
import { type CallExpr, type Column, columnExpr, type Expr, literal, type LiteralExpr, newColumn } from "../expr.ts";
import { argumentOf } from "../expr_properties.ts";
import type { Plan } from "../plan.ts";
import { exprName, writtenAs } from "../print_expr.ts";

const ARITHMETIC: ReadonlySet<string> = new Set(["+", "-", "*", "%"]);
/** Functions whose result has the common type of their arguments. */
const TYPE_KEEPING: ReadonlySet<string> = new Set(["negate", "abs", "greatest", "least", "nullif"]);
/** A decimal of no more digits comes back from a double as it was. */
const DOUBLE_DIGITS = 15;

export function hasDecimal({ type }: { readonly type: DataType }): boolean {
  return countKind(type, "decimal") > 0;
}

export function hasFloat({ type }: { readonly type: DataType }): boolean {
  return countKind(type, "float") > 0;
}

/** The expression in its decimal form, under its own name, or as it is if it has none. */
export function asWritten(expr: Expr): Expr {
  const exact = hasFloat(expr) ? decimalForm(expr) : undefined;
  return exact ? writtenAs(exact, () => exprName(expr)) : expr;
}

/** An expression whose float type was asked for by name, and so has no decimal form. */
export function asDeclared(expr: Expr): Expr {
  return hasFloat(expr) ? writtenAs({ ...expr, declared: true }, () => exprName(expr)) : expr;
}

/** A constant expression as a literal that means the same beside a decimal. */
export function foldKeepingDigits(expr: Expr, evaluate: (expr: Expr) => Value): LiteralExpr {
  if (expr.kind === "literal") return expr;
  const folded = literal(evaluate(expr), expr.type);
  if (expr.type.kind !== "float" || !Number.isFinite(folded.value)) return folded;
  const exact = decimalForm(expr);
  return exact ? { ...folded, digits: displayValue(evaluate(exact), exact.type) } : { ...folded, declared: true };
}

/** Expressions that are about to be given one type. */
export function besideDecimals(exprs: readonly Expr[]): readonly Expr[] {
  return exprs.some(hasDecimal) ? exprs.map(asWritten) : exprs;
}

/** The arguments of a call, in decimal form where that alone keeps a decimal among them from becoming a float. */
export function argumentsBesideDecimals(
  args: readonly Expr[],
  signature: Signature,
  settings: Settings,
): readonly Expr[] {
  if (!args.some(hasDecimal) || !args.some(hasFloat)) return args;
  const keepsDecimals = (given: readonly Expr[]): boolean | undefined =>
    signature.resolve(given.map(argumentOf), settings)?.args
      .every((type, i) => countKind(type, "decimal") >= countKind(given[i].type, "decimal"));
  if (keepsDecimals(args) !== false) return args;
  const exact = args.map(asWritten);
  return keepsDecimals(exact) ? exact : args;
}

/** A new column that takes its values from `exprs`, with their `decimalType` if they have one. */
export function holding(exprs: readonly Expr[], column: Column): Column {
  const forms = column.type.kind === "float" ? decimalForms(exprs) : undefined;
  const type = forms && commonType(forms.map((form) => form.type));
  return type?.kind === "decimal" && type.precision <= DOUBLE_DIGITS ? { ...column, decimalType: type } : column;
}

/** A query with those of its columns in decimal form that have one and are `wanted`. */
export function columnsAsWritten(query: Plan, wanted: (position: number) => boolean): Plan {
  let plan = query;
  const schema = query.schema.map((column, position) => {
    const extended = wanted(position) && hasFloat(column) ? withDecimalColumn(plan, position) : undefined;
    plan = extended ?? plan;
    return extended ? plan.schema.at(-1)! : column;
  });
  return plan === query ? query : { kind: "project", input: plan, exprs: schema.map(columnExpr), schema };
}

function decimalForm(expr: Expr): Expr | undefined {
  if (expr.declared) return undefined;
  if (!hasFloat(expr)) return expr;
  switch (expr.kind) {
    case "literal":
      return decimalLiteral(expr);
    case "column":
      return expr.column.decimalType && widened(expr, expr.column.decimalType);
    case "cast":
      return castOperandForm(expr.operand, expr.type);
    case "call":
      return decimalCall(expr);
    case "coalesce": {
      const operands = commonForms(expr.operands);
      return operands && { ...expr, type: operands[0].type, operands };
    }
    case "case": {
      const results = commonForms([expr.otherwise, ...expr.branches.map(({ then }) => then)]);
      const branches = results && expr.branches.map(({ when }, i) => ({ when, then: results[i + 1] }));
      return branches && { ...expr, type: results[0].type, branches, otherwise: results[0] };
    }
    case "subquery": {
      const plan = columnsAsWritten(expr.plan, () => true);
      return plan === expr.plan ? undefined : { ...expr, type: plan.schema[0].type, plan };
    }
    default:
      return undefined;
  }
}

/** What stands for an implied cast to a float. An integer literal needs no more digits than it has. */
function castOperandForm(operand: Expr, target: DataType): Expr | undefined {
  if (operand.type.kind === "int") return operand.kind === "literal" ? decimalLiteral(operand) : operand;
  return operand.type.kind === "list" && target.kind === "list" ? decimalForm(operand) : undefined;
}

function decimalLiteral({ value, type, digits }: LiteralExpr): Expr | undefined {
  if (value === null) return literal(null, Null);
  if (type.kind === "list") {
    const items = commonForms((value as Value[]).map((item) => literal(item, type.item.type)));
    return items && literal(items.map((item) => (item as LiteralExpr).value), listType(items[0].type));
  }
  if (type.kind !== "int" && (type.kind !== "float" || type.bits !== 64)) return undefined;
  const text = digits ?? String(value);
  const exact = typeOfDigits(text);
  return exact && literal(parseDecimal(text, exact.scale)!, { ...exact, standsForFloat: true });
}

function decimalCall(call: CallExpr): Expr | undefined {
  if (ARITHMETIC.has(call.name)) return decimalArithmetic(call);
  if (call.name === "struct" || call.name === "named_struct") return decimalStruct(call);
  if (call.name !== "make_array" && !TYPE_KEEPING.has(call.name)) return undefined;
  const args = commonForms(call.args);
  return args && { ...call, type: call.name === "make_array" ? listType(args[0].type) : args[0].type, args };
}

function decimalArithmetic(call: CallExpr): Expr | undefined {
  const operands = decimalForms(call.args);
  const resolution = operands && resolveArithmetic(call.name as ArithmeticSymbol, operands[0].type, operands[1].type);
  if (resolution?.returns.kind !== "decimal") return undefined;
  return {
    ...call,
    type: resolution.returns,
    args: operands!.map((operand, i) => widened(operand, resolution.args[i])),
  };
}

function decimalStruct(call: CallExpr): Expr | undefined {
  if (call.type.kind !== "struct") return undefined;
  const args = call.args.map(asWritten);
  const members = call.name === "struct" ? args : args.filter((_, i) => i % 2 === 1);
  const fields = call.type.fields.map((member, i) => ({ ...member, type: members[i].type }));
  return { ...call, type: structType(fields), args };
}

function decimalForms(exprs: readonly Expr[]): Expr[] | undefined {
  const forms: Expr[] = [];
  for (const expr of exprs) {
    const form = decimalForm(expr);
    if (form === undefined) return undefined;
    forms.push(form);
  }
  return forms;
}

/** The decimal forms of all the expressions, in one type. */
function commonForms(exprs: readonly Expr[]): Expr[] | undefined {
  const forms = decimalForms(exprs);
  const type = forms && commonType(forms.map((form) => form.type));
  return type && hasDecimal({ type }) ? forms.map((form) => widened(form, type)) : undefined;
}

function widened(operand: Expr, type: DataType): Expr {
  if (sameType(operand.type, type)) return operand;
  if (operand.kind !== "literal") return { kind: "cast", type, operand, lenient: false };
  return literal(castValue(operand.value, operand.type, type), type);
}

/** The plan with one more column, the decimal form of that at `position`. Its own columns may still be read. */
function withDecimalColumn(plan: Plan, position: number): Plan | undefined {
  const column = plan.schema[position];
  const form = decimalForm(columnExpr(column));
  if (form) return withColumn(plan, plan.schema, form, column);
  switch (plan.kind) {
    case "values": {
      const cells = commonForms(plan.rows.map((row) => row[position]));
      if (cells === undefined) return undefined;
      const rows = plan.rows.map((row, i) => [...row, cells[i]]);
      return { ...plan, rows, schema: [...plan.schema, retyped(column, cells[0].type)] };
    }
    case "project": {
      const expr = plan.exprs[position];
      const source = expr.kind === "column" ? plan.input.schema.findIndex(({ id }) => id === expr.column.id) : -1;
      const input = source < 0 ? plan.input : withDecimalColumn(plan.input, source);
      const form = source < 0 ? decimalForm(expr) : input && columnExpr(input.schema.at(-1)!);
      if (input === undefined || form === undefined) return undefined;
      return { ...plan, input, exprs: [...plan.exprs, form], schema: [...plan.schema, retyped(column, form.type)] };
    }
    case "alias":
    case "filter":
    case "sort":
    case "limit": {
      const input = withDecimalColumn(plan.input, position);
      if (input === undefined) return undefined;
      return { ...plan, input, schema: [...plan.schema, { ...input.schema.at(-1)!, name: column.name }] };
    }
    case "union": {
      const extended = plan.inputs.map((input) => withDecimalColumn(input, position));
      if (!extended.every((input) => input !== undefined)) return undefined;
      const cells = commonForms(extended.map(({ schema }) => columnExpr(schema.at(-1)!)));
      if (cells === undefined) return undefined;
      const inputs = extended.map((input, i) => withColumn(input, input.schema.slice(0, -1), cells[i], column));
      return { ...plan, inputs, schema: [...plan.schema, retyped(column, cells[0].type)] };
    }
    default:
      return undefined;
  }
}

/** Some of the input's columns, and then `form` in place of `original`. */
function withColumn(input: Plan, kept: readonly Column[], form: Expr, original: Column): Plan {
  const schema = [...kept, retyped(original, form.type)];
  return { kind: "project", input, exprs: [...kept.map(columnExpr), form], schema };
}

function retyped({ name, nullable }: Column, type: DataType): Column {
  return newColumn(field(name, type, nullable));
}
