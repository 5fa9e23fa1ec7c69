// Numbers, bytes, intervals and other constants.
import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import { buildCall } from "../../plan/builder/call.ts";
import { buildCast } from "../../plan/builder/cast.ts";
import { checkPlacement } from "../../plan/builder/placement.ts";
import { foldKeepingDigits } from "../../plan/builder/written_digits.ts";
import { type ColumnId, type Expr, literal, type LiteralExpr } from "../../plan/expr.ts";
import { exprName, writtenAs } from "../../plan/print_expr.ts";
import { someExpr } from "../../plan/walk_expr.ts";
import { Binary, Float64, Int64, IntervalMonthDayNano, UInt64, Utf8 } from "../../types/data_type.ts";
import { checkedDecimalType } from "../../types/decimal.ts";
import { parseInterval } from "../../types/interval.ts";
import { exact } from "../../types/value.ts";
import type { Expression, IntervalNode } from "../ast.ts";
import type { Binder } from "./binder.ts";

/** No integer of 64 bits has more digits. */
const INTEGER = /^-?0*\d{1,20}$/;
const DECIMAL = /^(-?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;

/** An Int64 if it fits, or else a UInt64; any other number is a Float64 or, by a setting, a decimal. */
export function bindNumber(text: string, settings: Settings): LiteralExpr {
  if (text.length < 16 && INTEGER.test(text)) return literal(Number(text) + 0, Int64);
  if (INTEGER.test(text)) {
    const value = BigInt(text);
    if (BigInt.asIntN(64, value) === value) return literal(exact(value), Int64);
    if (BigInt.asUintN(64, value) === value) return literal(value, UInt64);
  }
  if (!settings["sql_parser.parse_float_as_decimal"]) return { ...literal(Number(text), Float64), digits: text };
  const [, sign, whole, fraction, exponent = "0"] = DECIMAL.exec(text)!;
  const digits = (whole + fraction).replace(/^0+(?=\d)/, "");
  const scale = fraction.length - Number(exponent);
  const type = checkedDecimalType(Math.max(digits.length, scale), scale);
  return literal(exact(BigInt(sign + digits)), type);
}

export function bindHex(text: string): LiteralExpr {
  if (/[^0-9a-f]/i.test(text)) throw new QuernError("plan", "A binary literal may hold only hexadecimal digits");
  const digits = text.length % 2 === 0 ? text : `0${text}`;
  const byteAt = (_: unknown, i: number): number => parseInt(digits.slice(2 * i, 2 * i + 2), 16);
  return literal(Uint8Array.from({ length: digits.length / 2 }, byteAt), Binary);
}

/** The amount may also be an expression, as in `INTERVAL n DAY`. */
export function bindInterval(binder: Binder, { value, unit }: IntervalNode): Expr {
  const { context } = binder;
  if (value.kind === "unary" && value.operator === "-") {
    return buildCall(context, "negate", [binder.expr({ kind: "interval", value: value.operand, unit })]);
  }
  const suffix = unit ? ` ${unit}` : "";
  if (value.kind === "number") return intervalLiteral(value.text + suffix);
  const amount = binder.expr(value);
  if (amount.kind === "literal" && typeof amount.value === "string") return intervalLiteral(amount.value + suffix);
  const text = buildCall(context, "||", [buildCast(amount, Utf8), literal(suffix, Utf8)]);
  return writtenAs(buildCast(text, IntervalMonthDayNano), () => `INTERVAL ${exprName(amount)}${suffix.toUpperCase()}`);
}

function intervalLiteral(text: string): Expr {
  const interval = parseInterval(text);
  if (!interval) throw new QuernError("plan", `"${text}" is not an interval`, { hint: "Write it as '1 day 2 hours'." });
  const [months, days, nanos] = interval;
  return writtenAs(
    literal(interval, IntervalMonthDayNano),
    () => `IntervalMonthDayNano("IntervalMonthDayNano { months: ${months}, days: ${days}, nanoseconds: ${nanos} }")`,
  );
}

/** Whether the expression can be evaluated before the query runs. */
export function isConstant(expr: Expr): boolean {
  const ownColumns = new Set<ColumnId>();
  return !someExpr(expr, (part) => {
    if (part.kind === "lambda") part.parameters.forEach(({ id }) => ownColumns.add(id));
    return part.kind === "column" ? !ownColumns.has(part.column.id) : ["parameter", "subquery"].includes(part.kind);
  });
}

/** The value of a constant expression. `place` names what needs one. */
export function foldConstant(binder: Binder, expr: Expr, place: string): LiteralExpr {
  if (expr.kind === "literal") return expr;
  checkPlacement(expr, place);
  if (!isConstant(expr)) throw new QuernError("plan", `Expected a constant in ${place}, but got ${exprName(expr)}`);
  return foldKeepingDigits(expr, (constant) => binder.context.evaluate(constant));
}

export function bindConstant(binder: Binder, node: Expression, place: string): LiteralExpr {
  return binder.nested(node, () => foldConstant(binder, binder.expr(node), place));
}
