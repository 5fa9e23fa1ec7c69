// The scalar functions that PostgreSQL can compute as Quern does. Any other is refused.
import type { CallExpr, Expr } from "../../../plan/expr.ts";
import { rewriteExpr, someExpr } from "../../../plan/walk_expr.ts";
import { type DataType, valueType } from "../../../types/data_type.ts";
import { arithmetic, atom, called, castAs, type Fragment, listed, predicate, quotedString } from "../fragment.ts";
import type { Parts } from "../target.ts";
import { mayVary } from "../writer.ts";
import { inLocale, sortable } from "./comparing.ts";
import { asInteger, constantValue } from "./operators.ts";
import { postgresType } from "./values.ts";

/** Gives undefined for arguments with which the two differ. */
type Translation = (call: CallExpr, parts: Parts) => Fragment | undefined;

/** The parts of a date that are whole numbers in both. */
const DATE_PARTS = ["year", "quarter", "month", "week", "day", "doy", "dow", "hour", "minute"];
const TRUNCATIONS = ["year", "quarter", "month", "week", "day", "hour", "minute", "second"];

function kindOf({ type }: Expr): DataType["kind"] {
  return valueType(type).kind;
}

/** The same arguments, which must be of these kinds. Functions of text count with an `INTEGER`. */
function renamed(name: string, ...kinds: DataType["kind"][]): Translation {
  return ({ args, type }, parts) => {
    if (!args.every((arg) => kinds.includes(kindOf(arg)))) return undefined;
    const write = (arg: Expr): Fragment => kindOf(arg) === "int" ? asInteger(arg, parts) : parts.expr(arg);
    const result = atom(`${name}(${listed(args.map(write))})`);
    // Its functions of floats give a double, and its counts an integer.
    const needsCast = (type.kind === "float" && type.bits !== 64) || (type.kind === "int" && type.bits !== 32);
    return needsCast ? castAs(result, postgresType(type)) : result;
  };
}

function each(names: string, ...kinds: DataType["kind"][]): [string, Translation][] {
  return names.split(" ").map((name) => [name, renamed(name, ...kinds)]);
}

/** A function whose result has the type of its first argument, or has to be given it. */
function typed(name: string, ...kinds: DataType["kind"][]): Translation {
  return ({ args, type }, parts) =>
    args.length === 1 && kinds.includes(kindOf(args[0]))
      ? castAs(called(name, parts.expr(args[0])), postgresType(type))
      : undefined;
}

function extreme(name: string): Translation {
  return ({ args }, parts) => atom(`${name}(${listed(args.map((arg) => sortable(parts.expr(arg), arg.type)))})`);
}

/** PostgreSQL rounds a float's halves to even, so only decimals agree. */
function rounding(name: string): Translation {
  return ({ args: [value, places], type }, parts) => {
    if (type.kind !== "decimal") return places || name === "round" ? undefined : called(name, parts.expr(value));
    const args = places ? [parts.expr(value), asInteger(places, parts)] : [parts.expr(value)];
    return castAs(called(name, ...args), postgresType(type));
  };
}

/** The unit of a function of local time, if it is one of these. */
function unitOf({ args: [unit, moment] }: CallExpr, units: readonly string[]): string | undefined {
  const type = valueType(moment.type);
  const name = String(constantValue(unit)).toLowerCase();
  const isLocal = type.kind === "date" || (type.kind === "timestamp" && type.zone === null);
  return isLocal && units.includes(name) ? name : undefined;
}

const changingCase: Translation = ({ name, args: [text], type }, parts) => {
  if (kindOf(text) !== "string") return undefined;
  const given = parts.expr(text);
  const argument = inLocale(given);
  // Two explicit collations that differ cannot meet, so the result goes back to the one that it came with.
  return argument === given ? called(name, given) : sortable(called(name, argument), type);
};

const datePart: Translation = (call, parts) => {
  const unit = unitOf(call, DATE_PARTS);
  if (!unit) return undefined;
  const part = called("date_part", quotedString(unit), parts.expr(call.args[1]));
  // It has no year 0, so its years before 1 are one lower.
  const isEarly = castAs(predicate(part, "<", atom("0")), "INTEGER");
  return castAs(unit === "year" ? arithmetic(part, "+", isEarly) : part, postgresType(call.type));
};

const dateTrunc: Translation = (call, parts) => {
  const unit = unitOf(call, TRUNCATIONS);
  if (!unit) return undefined;
  const result = called("date_trunc", quotedString(unit), castAs(parts.expr(call.args[1]), "TIMESTAMP"));
  return call.type.kind === "date" ? castAs(result, "DATE") : result;
};

/** There are no lambdas, so the value is written in each place. */
const withValue: Translation = ({ args: [value, lambda] }, parts) => {
  if (lambda.kind !== "lambda" || someExpr(value, mayVary)) return undefined;
  const [{ id }] = lambda.parameters;
  return parts.expr(rewriteExpr(lambda.body, (part) => part.kind === "column" && part.column.id === id ? value : part));
};

const logarithm: Translation = ({ args, type }, parts) => {
  if (!args.every((arg) => kindOf(arg) === "float") || type.kind !== "float" || type.bits !== 64) return undefined;
  const [first, second] = args.map(parts.expr);
  return second ? arithmetic(called("ln", second), "/", called("ln", first)) : called("log10", first);
};

export const FUNCTIONS: ReadonlyMap<string, Translation> = new Map<string, Translation>([
  ...each("acos acosh asin asinh atan atan2 atanh cbrt cos cosh cot degrees exp ln log10 pi power", "float"),
  ...each("radians random sin sinh sqrt tan tanh", "float"),
  ...each("ascii bit_length btrim character_length chr concat concat_ws left lpad ltrim md5", "string", "int"),
  ...each("octet_length repeat replace reverse right rpad rtrim split_part starts_with strpos", "string", "int"),
  ...each("make_date substr translate", "string", "int"),
  ...each("now"),
  ["lower", changingCase],
  ["upper", changingCase],
  ["abs", ({ args }, parts) => called("abs", parts.expr(args[0]))],
  ["ceil", typed("ceil", "float", "decimal")],
  ["floor", typed("floor", "float", "decimal")],
  ["signum", typed("sign", "decimal")],
  ["round", rounding("round")],
  ["trunc", rounding("trunc")],
  ["log", logarithm],
  ["gcd", ({ args }, parts) => called("gcd", ...args.map(parts.expr))],
  ["lcm", ({ args }, parts) => called("lcm", ...args.map(parts.expr))],
  ["isnan", ({ args: [x] }, parts) => kindOf(x) === "float" ? predicate(parts.expr(x), "=", atom("'NaN'")) : undefined],
  ["iszero", ({ args }, parts) => predicate(parts.expr(args[0]), "=", atom("0"))],
  ["greatest", extreme("GREATEST")],
  ["least", extreme("LEAST")],
  ["nullif", ({ args }, parts) => called("NULLIF", ...args.map(parts.expr))],
  ["with_value", withValue],
  ["contains", ({ args }, parts) => predicate(called("strpos", ...args.map(parts.expr)), ">", atom("0"))],
  ["ends_with", ({ args }, parts) => called("starts_with", ...args.map((arg) => called("reverse", parts.expr(arg))))],
  ["uuid", () => castAs(called("gen_random_uuid"), "TEXT")],
  ["current_date", () => atom("CURRENT_DATE")],
  ["date_part", datePart],
  ["date_trunc", dateTrunc],
  ["make_array", ({ args, type }, parts) => castAs(atom(`ARRAY[${listed(args.map(parts.expr))}]`), postgresType(type))],
  ["cardinality", renamed("cardinality", "list")],
]);
