// Operators, for the types on which PostgreSQL's give what Quern's do.
import type { CallExpr, Expr } from "../../../plan/expr.ts";
import { type DataType, isNumeric, type TypeOf, valueType } from "../../../types/data_type.ts";
import { formatDecimal } from "../../../types/decimal.ts";
import type { Interval, Value } from "../../../types/value.ts";
import { arithmetic, atom, called, castAs, type Fragment, numeral, operation } from "../fragment.ts";
import type { Parts } from "../target.ts";
import { inLocale, sortable } from "./comparing.ts";
import { constantOf, noForm, postgresType } from "./values.ts";

/** The value of a literal, or of a cast of one. */
export function constantValue(expr: Expr | undefined): Value | undefined {
  if (expr?.kind === "cast") return constantOf(expr);
  return expr?.kind === "literal" ? expr.value : undefined;
}

/** An argument whose other arguments settle the type, so that an integer needs none of its own. */
export function untyped(expr: Expr, parts: Parts): Fragment {
  const value = expr.type.kind === "int" ? constantValue(expr) : undefined;
  return typeof value === "number" ? numeral(String(value)) : parts.expr(expr);
}

/** A length, a position or a count of days, for which PostgreSQL takes no wider type. */
export function asInteger(arg: Expr, parts: Parts): Fragment {
  const value = constantValue(arg);
  if (Math.abs(Number(value)) >= 2 ** 31) noForm(`${value} as a length, a position or a count of days`);
  return typeof value === "number" ? untyped(arg, parts) : castAs(parts.expr(arg), "INTEGER");
}

/** The quotient, cut off at the type's scale. PostgreSQL's own `/` rounds, at a scale of its choosing. */
export function exactQuotient(dividend: Fragment, divisor: Fragment, type: TypeOf<"decimal">): Fragment {
  const scaled = arithmetic(dividend, "*", atom(String(10n ** BigInt(type.scale))));
  return castAs(
    arithmetic(called("div", scaled, divisor), "*", atom(formatDecimal(1, type.scale))),
    postgresType(type),
  );
}

/** Undefined where there is no such operator. */
export function writeOperator(call: CallExpr, parts: Parts): Fragment | undefined {
  const { name, args } = call;
  const types = args.map(({ type }) => valueType(type));
  const asItIs = (): Fragment | undefined => operation(name, args.map(parts.expr));
  const compared = (): Fragment[] => args.map((arg) => untyped(arg, parts));
  switch (name) {
    case "not":
    case "is null":
    case "is not null":
      return asItIs();
    case "=":
    case "<>":
    case "is distinct from":
    case "is not distinct from":
      postgresType(types[0]);
      return operation(name, compared());
    case "<":
    case "<=":
    case ">":
    case ">=": {
      const [left, right] = compared();
      return operation(name, [left, sortable(right, types[1])]);
    }
    case "||":
    case "like":
      return types.every(({ kind }) => kind === "string") ? asItIs() : undefined;
    case "ilike":
      return types.every(({ kind }) => kind === "string")
        ? operation(name, args.map(parts.expr).map(inLocale))
        : undefined;
    case "&":
    case "|":
    case "^":
      return types[0].kind === "int" && !isWideUnsigned(types[0]) ? asItIs() : undefined;
    case "negate":
      return isNumeric(types[0]) || types[0].kind === "interval" ? asItIs() : undefined;
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
      return types.every(isNumeric) ? writeArithmetic(call, parts) : writeTimeArithmetic(call, types, parts);
    default:
      return undefined;
  }
}

function isWideUnsigned(type: DataType): boolean {
  return type.kind === "int" && type.bits === 64 && !type.signed;
}

function writeArithmetic({ name, args, type }: CallExpr, parts: Parts): Fragment | undefined {
  const [left, right] = [parts.expr(args[0]), untyped(args[1], parts)];
  if (name === "%" && type.kind === "float") return undefined;
  if (name === "/" && type.kind === "decimal") return exactQuotient(left, right, type);
  if (name === "/" && isWideUnsigned(type)) return called("div", left, right);
  const [a, b] = args.map((arg) => arg.type.kind === "decimal" ? arg.type.scale : 0);
  const isRescaled = type.kind === "decimal" && type.scale !== (name === "*" ? a + b : Math.max(a, b));
  return isRescaled ? undefined : arithmetic(left, name, right);
}

function writeTimeArithmetic(call: CallExpr, types: readonly DataType[], parts: Parts): Fragment | undefined {
  const { name, args, type } = call;
  if (name !== "+" && name !== "-") return undefined;
  const result = (): Fragment => arithmetic(parts.expr(args[0]), name, parts.expr(args[1]));
  if (types.every(({ kind }) => kind === "interval")) return result();
  if (types.every(({ kind }) => kind === "date") && type.kind === "int") return castAs(result(), postgresType(type));
  if (type.kind === "date" && types.some(({ kind }) => kind === "int")) {
    const [left, right] = args.map((arg) => arg.type.kind === "int" ? asInteger(arg, parts) : parts.expr(arg));
    return arithmetic(left, name, right);
  }
  const interval = args.find((arg) => arg.type.kind === "interval");
  if (!interval) return undefined;
  // With a zone, days would be counted in that of PostgreSQL's session.
  if (type.kind === "timestamp") return type.zone === null && /[un]s/.test(type.unit) ? result() : undefined;
  const isWholeDays = (constantValue(interval) as Interval | null | undefined)?.[2] === 0;
  return type.kind === "date" && isWholeDays ? castAs(result(), "DATE") : undefined;
}
