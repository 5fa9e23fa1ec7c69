// The operators and functions that ClickHouse can be made to compute as Quern does. Each gives undefined for any other.
import type { AggregateExpr, CallExpr, Expr, WindowExpr } from "../../plan/expr.ts";
import { isNullable } from "../../plan/expr_properties.ts";
import {
  arithmetic,
  atom,
  called,
  castAs,
  type Fragment,
  joined,
  listed,
  operation,
} from "../../sql/unparser/fragment.ts";
import { constantValue } from "../../sql/unparser/postgresql/operators.ts";
import type { Parts } from "../../sql/unparser/target.ts";
import { type DataType, type TypeOf, valueType } from "../../types/data_type.ts";
import { FULL_PRECISION } from "../widening.ts";
import { clickHouseType, stringLiteral, WIDEST_PRECISION, widestDecimal } from "./values.ts";

const TEXT_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ["||", "concat"],
  ["character_length", "lengthUTF8"],
  ["octet_length", "length"],
  ["starts_with", "startsWith"],
  ["ends_with", "endsWith"],
]);

const DATE_PARTS: ReadonlyMap<unknown, string> = new Map([
  ["year", "toYear"],
  ["quarter", "toQuarter"],
  ["month", "toMonth"],
  ["day", "toDayOfMonth"],
]);

/** It sums decimals of up to so many digits in 128 bits, which no number of rows can overflow. */
const SAFELY_SUMMED_PRECISION = 18;

const RANKS: ReadonlySet<string> = new Set(["row_number", "rank", "dense_rank"]);

/** NaN is unequal to itself there and has no place in an order, and -0 is not the same key as 0. */
export function isFloat({ type }: Pick<Expr, "type">): boolean {
  return valueType(type).kind === "float";
}

export function writeCall(call: CallExpr, parts: Parts): Fragment | undefined {
  const { name, args, type } = call;
  const operands = (): Fragment[] => args.map(parts.expr);
  const typed = (result: Fragment): Fragment => type.kind === "int" ? castAs(result, clickHouseType(type)) : result;
  const areText = args.every((arg) => valueType(arg.type).kind === "string");
  switch (name) {
    case "not":
      return called("not", ...operands());
    case "is null":
      return called("isNull", ...operands());
    case "is not null":
      return called("isNotNull", ...operands());
    case "is distinct from":
    case "is not distinct from":
      return isFloat(args[0]) ? undefined : operation(name, operands());
    case "=":
    case "<>":
    case "<":
    case "<=":
    case ">":
    case ">=":
      return isFloat(args[0]) ? writeFloatComparison(call, parts) : operation(name, operands());
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
      return writeArithmetic(call, parts);
    case "like": {
      const pattern = constantValue(args[1]);
      const isPlain = args.length === 2 && typeof pattern === "string" && !pattern.includes("\\");
      return areText && isPlain ? operation(name, operands()) : undefined;
    }
    case "substr": {
      const counts = args.slice(1).map((arg) => Number(constantValue(arg)));
      return counts.every((count) => count >= 1 && count < 2 ** 31)
        ? called("substringUTF8", ...operands())
        : undefined;
    }
    case "date_part": {
      const part = DATE_PARTS.get(String(constantValue(args[0])).toLowerCase());
      return part && args[1].type.kind === "date" ? typed(called(part, parts.expr(args[1]))) : undefined;
    }
    default:
      return areText && TEXT_FUNCTIONS.has(name) ? typed(called(TEXT_FUNCTIONS.get(name)!, ...operands())) : undefined;
  }
}

/** NaN is greater than any number here. */
function writeFloatComparison({ name, args }: CallExpr, parts: Parts): Fragment | undefined {
  const bound = constantValue(args[1]);
  if (typeof bound !== "number" || Number.isNaN(bound)) return undefined;
  const operands = args.map(parts.expr);
  const test = operation(name, operands)!;
  return name.startsWith(">") ? joined("or", [test, called("isNaN", operands[0])]) : test;
}

/** Its integers and decimals wrap. So they are computed in a type with room to spare, and narrowed with a check. */
function writeArithmetic(call: CallExpr, parts: Parts): Fragment | undefined {
  const { name, args, type } = call;
  if (!args.every((arg) => valueType(arg.type).kind === type.kind)) return undefined;
  const [left, given] = args.map(parts.expr);
  if (type.kind === "float") return type.bits === 64 && name !== "%" ? arithmetic(left, name, given) : undefined;
  // It would fail to divide NULL by zero.
  const right = mayDivideByZero(call) && isNullable(args[0])
    ? called("if", called("isNull", left), atom("NULL"), given)
    : given;
  if (type.kind === "int") {
    const [a, b] = [left, right].map((operand) => called(type.signed ? "toInt128" : "toInt256", operand));
    return narrowed(name === "/" ? called("intDiv", a, b) : arithmetic(a, name, b), type);
  }
  if (type.kind !== "decimal" || name === "%") return undefined;
  const [a, b] = args.map((arg) => valueType(arg.type) as TypeOf<"decimal">);
  const { precision, scale } = workingDecimal(name, a, b, type.scale);
  if (precision > WIDEST_PRECISION) return undefined;
  return castAs(arithmetic(castAs(left, `Decimal(${precision}, ${scale})`), name, right), clickHouseType(type));
}

/** The type that the left operand needs, so that no step overflows and the result has its `scale`. */
function workingDecimal(
  operator: string,
  left: TypeOf<"decimal">,
  right: TypeOf<"decimal">,
  scale: number,
): { precision: number; scale: number } {
  const [leftWhole, rightWhole] = [left, right].map(({ precision, scale }) => precision - scale);
  if (operator === "*") return { precision: left.precision + right.precision, scale: left.scale };
  if (operator !== "/") return { precision: Math.max(leftWhole, rightWhole) + 1 + scale, scale: left.scale };
  // A quotient has the scale of its dividend, which may not be less than the divisor's.
  const finest = Math.max(scale, right.scale);
  return { precision: leftWhole + finest + right.scale, scale: finest };
}

/** Whether it divides exact numbers by anything but a constant other than zero. */
export function mayDivideByZero(expr: Expr): boolean {
  if (expr.kind !== "call" || (expr.name !== "/" && expr.name !== "%") || isFloat(expr)) return false;
  return !Number(constantValue(expr.args[1]));
}

function narrowed(value: Fragment, type: DataType): Fragment {
  return called("accurateCast", value, stringLiteral(clickHouseType(type)));
}

export function writeSummary(call: AggregateExpr | WindowExpr, parts: Parts): Fragment | undefined {
  const { name, args, type, distinct } = call;
  if (call.ignoreNulls || args.length > 1 || (distinct && args.some(isFloat))) return undefined;
  if (call.kind === "window" ? !hasPlainWindow(call) : call.orderBy.length > 0) return undefined;
  const [value] = args.map(parts.expr);
  const write = (spelling: string, ...list: Fragment[]): Fragment =>
    atom(`${spelling}(${distinct ? "DISTINCT " : ""}${listed(list)})${parts.suffix(call)}`);
  const typed = (result: Fragment): Fragment => castAs(result, clickHouseType(type));
  // Over no rows its plain aggregates give 0.
  const over = (spelling: string, argument: Fragment): Fragment => write(`${spelling}OrNull`, argument);

  if (RANKS.has(name)) return typed(write(name));
  switch (name) {
    case "count":
      return typed(write(name, value ?? atom("1")));
    case "sum":
    case "avg": {
      if (type.kind === "float") return over(name, castAs(value, "Float64"));
      if (type.kind === "int") return narrowed(over(name, called("toInt128", value)), type);
      if (type.kind !== "decimal" || type.precision > FULL_PRECISION) return undefined;
      const { precision, scale } = valueType(args[0].type) as TypeOf<"decimal">;
      const sum = over("sum", precision <= SAFELY_SUMMED_PRECISION ? value : widestDecimal(value, scale));
      if (name === "sum") return typed(sum);
      const count = called("greatest", write("count", value), atom("1"));
      return typed(arithmetic(widestDecimal(sum, type.scale), "/", count));
    }
    case "min":
    case "bool_and":
      return isFloat(call) ? undefined : over("min", value);
    case "max":
    case "bool_or":
      return isFloat(call) ? undefined : over("max", value);
    default:
      return undefined;
  }
}

function hasPlainWindow({ distinct, filter, partitionBy, frame: { units, start, end } }: WindowExpr): boolean {
  const hasOffset = "offset" in start || "offset" in end;
  return !distinct && !filter && !partitionBy.some(isFloat) && units !== "groups" && !hasOffset;
}
