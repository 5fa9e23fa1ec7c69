// The operators and functions that ClickHouse can be made to compute as Quern does. Each gives undefined for any other.
import type { AggregateExpr, CallExpr, Expr, WindowExpr } from "../../plan/expr.ts";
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
import { clickHouseType, stringLiteral, widestDecimal } from "./values.ts";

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
function writeArithmetic({ name, args, type }: CallExpr, parts: Parts): Fragment | undefined {
  if (!args.every((arg) => valueType(arg.type).kind === type.kind)) return undefined;
  const [left, right] = args.map(parts.expr);
  const divides = name === "/" || name === "%";
  if (type.kind === "float") return type.bits === 64 && name !== "%" ? arithmetic(left, name, right) : undefined;
  if (type.kind === "int") {
    if (divides && !Number(constantValue(args[1]))) return undefined;
    const [a, b] = [left, right].map((operand) => called(type.signed ? "toInt128" : "toInt256", operand));
    return narrowed(name === "/" ? called("intDiv", a, b) : arithmetic(a, name, b), type);
  }
  if (type.kind !== "decimal" || divides || type.precision > FULL_PRECISION) return undefined;
  const [a, b] = args.map((arg) => (valueType(arg.type) as TypeOf<"decimal">).scale);
  if (type.scale !== (name === "*" ? a + b : Math.max(a, b))) return undefined;
  const isRoomy = type.precision < FULL_PRECISION;
  const widened = isRoomy ? castAs(left, `Decimal(${type.precision}, ${a})`) : widestDecimal(left, a);
  return castAs(arithmetic(widened, name, right), clickHouseType(type));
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
  // Over no rows its aggregates give 0, unless their argument may be NULL.
  const over = (spelling: string, argument: Fragment): Fragment => write(spelling, called("toNullable", argument));
  const decimalSum = (scale: number): Fragment => over("sum", widestDecimal(value, scale));

  if (RANKS.has(name)) return typed(write(name));
  switch (name) {
    case "count":
      return typed(write(name, value ?? atom("1")));
    case "sum":
    case "avg":
      if (type.kind === "float") return over(name, castAs(value, "Float64"));
      if (type.kind === "int") return narrowed(over(name, called("toInt128", value)), type);
      if (type.kind !== "decimal" || type.precision > FULL_PRECISION) return undefined;
      if (name === "sum") return typed(decimalSum(type.scale));
      return typed(arithmetic(decimalSum(type.scale), "/", called("greatest", write("count", value), atom("1"))));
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
