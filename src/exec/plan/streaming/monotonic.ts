// Expressions that keep the order of a column.
import type { CallExpr, CastExpr, ColumnId, Expr } from "../../../plan/expr.ts";
import { exprKey } from "../../../plan/expr_properties.ts";
import { type DataType, isNumeric, valueType } from "../../../types/data_type.ts";
import { keepsUtc } from "../../../types/moment.ts";
import type { Interval } from "../../../types/value.ts";
import type { ExprContext } from "../../expr/evaluator.ts";

/** How a value follows another. It is NULL where that one is, and nowhere else. */
interface Trend {
  /** Whether it falls as the other rises. */
  readonly reverses: boolean;
  /** Whether it changes whenever the other does. */
  readonly isStrict: boolean;
}

const SAME: Trend = { reverses: false, isStrict: true };
const COARSER: Trend = { reverses: false, isStrict: false };
const REVERSED: Trend = { reverses: true, isStrict: true };

/** The column that an expression follows, and how; undefined if it is not known to follow one. */
export function trendOf(expr: Expr, context: ExprContext): Trend & { readonly column: ColumnId } | undefined {
  if (expr.kind === "column") return { ...SAME, column: expr.column.id };
  if (expr.kind !== "cast" && expr.kind !== "call") return undefined;
  const operands = expr.kind === "cast" ? [expr.operand] : expr.args;
  const varying = (isRoundedByRemainder(expr) ? operands.slice(0, 1) : operands).filter((operand) =>
    operand.kind !== "literal" || operand.value === null
  );
  if (varying.length !== 1) return undefined;
  const outer = expr.kind === "cast" ? castTrend(expr) : callTrend(expr, operands.indexOf(varying[0]), context);
  const inner = outer && trendOf(varying[0], context);
  if (!outer || !inner) return undefined;
  return { ...inner, reverses: inner.reverses !== outer.reverses, isStrict: inner.isStrict && outer.isStrict };
}

/** Whether it is `x - x % 10` of an integer, which is `x` rounded toward zero. */
function isRoundedByRemainder(expr: Expr): boolean {
  if (expr.kind !== "call" || expr.name !== "-" || expr.type.kind !== "int") return false;
  const [value, rest] = expr.args;
  if (rest.kind !== "call" || rest.name !== "%" || exprKey(rest.args[0]) !== exprKey(value)) return false;
  return rest.args[1].kind === "literal" && rest.args[1].value !== null;
}

function castTrend({ operand, type, lenient }: CastExpr): Trend | undefined {
  const [from, to] = [valueType(operand.type), valueType(type)];
  if (lenient) return undefined;
  if (from.kind === "int" && to.kind === "int") return SAME;
  if (isNumeric(from) && isNumeric(to)) return COARSER;
  const keepsInstant = from.kind === "timestamp" && to.kind === "timestamp" && !keepsUtc(from) && !keepsUtc(to);
  return keepsInstant || (isUtcMoment(from) && isUtcMoment(to)) ? COARSER : undefined;
}

/** A time in a zone may go back when the clocks do. */
function isUtcMoment(type: DataType): boolean {
  return (type.kind === "date" || type.kind === "timestamp") && keepsUtc(type);
}

/** All the arguments are constants but the one at `position`. */
function callTrend(call: CallExpr, position: number, context: ExprContext): Trend | undefined {
  const { name, args } = call;
  if (isRoundedByRemainder(call)) return COARSER;
  if (context.functions.isUserDefined("scalar", name)) return undefined;
  const type = valueType(args[position].type);
  const other = args.find((arg) => arg.kind === "literal");
  switch (name) {
    case "date_trunc":
      return position === 1 && type.kind !== "time" ? COARSER : undefined;
    case "date_bin":
      return position === 1 && type.kind === "timestamp" && (args[2]?.type.kind !== "date" || keepsUtc(type))
        ? COARSER
        : undefined;
    case "date_part":
      return position === 1 && isUtcMoment(type) && /^(year|epoch)$/i.test(String(other?.value)) ? COARSER : undefined;
    case "floor":
    case "ceil":
    case "round":
    case "trunc":
    case "to_unixtime":
    case "from_unixtime":
    case "to_timestamp":
    case "to_timestamp_seconds":
    case "to_timestamp_millis":
    case "to_timestamp_micros":
    case "to_timestamp_nanos":
      return position === 0 && (isNumeric(type) || isUtcMoment(type)) ? COARSER : undefined;
  }
  if (isUtcMoment(type) && other?.type.kind === "interval" && (name === "+" || (name === "-" && position === 0))) {
    const [months] = other.value as Interval;
    return months === 0 ? COARSER : undefined;
  }
  const mayWrap = type.kind === "int" && context.environment.settings["execution.wrap_integer_overflow"];
  if (!isNumeric(type) || mayWrap || (other && !Number.isFinite(Number(other.value)))) return undefined;
  return arithmeticTrend(name, position, Number(other?.value), type.kind === "float");
}

function arithmeticTrend(name: string, position: number, constant: number, isFloat: boolean): Trend | undefined {
  const rising = isFloat ? COARSER : SAME;
  // A NaN sorts last whatever its sign.
  const falling = isFloat ? undefined : REVERSED;
  switch (name) {
    case "+":
      return rising;
    case "-":
      return position === 0 ? rising : falling;
    case "negate":
      return falling;
    case "*":
      return constant > 0 ? COARSER : undefined;
    case "/":
      return constant > 0 && position === 0 ? COARSER : undefined;
    default:
      return undefined;
  }
}
