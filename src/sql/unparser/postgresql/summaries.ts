// The aggregate and window functions that PostgreSQL can compute as Quern does.
import type { AggregateExpr, Expr, WindowExpr } from "../../../plan/expr.ts";
import { sameType, valueType } from "../../../types/data_type.ts";
import { atom, castAs, type Fragment, listed } from "../fragment.ts";
import type { Parts } from "../target.ts";
import { sortable } from "./comparing.ts";
import { constantValue, exactQuotient, untyped } from "./operators.ts";
import { noForm, postgresType } from "./values.ts";

type Call = AggregateExpr | WindowExpr;

/** Those that agree in name, arguments and type. */
const ALIKE: ReadonlySet<string> = new Set(
  `bool_and bool_or bit_and bit_or bit_xor string_agg array_agg var_pop stddev stddev_pop covar_samp covar_pop corr
    regr_slope regr_intercept regr_avgx regr_avgy regr_sxx regr_syy regr_sxy regr_count row_number rank dense_rank
    percent_rank cume_dist`.split(/\s+/),
);

/** Undefined where there is no such function. */
export function writeSummary(call: Call, parts: Parts): Fragment | undefined {
  const { name, args, type } = call;
  const isWindow = call.kind === "window";
  if (call.ignoreNulls) noForm("IGNORE NULLS");
  if (call.distinct && isWindow) noForm("DISTINCT in a window function");
  if (call.distinct) args.forEach((arg) => postgresType(arg.type));
  const order = !isWindow && call.orderBy.length > 0 ? ` ORDER BY ${parts.order(call.orderBy)}` : "";
  // With DISTINCT, the keys must be the arguments to the letter, and so have the same collation.
  const argument = (arg: Expr): Fragment =>
    call.distinct && order ? sortable(typed(arg, parts), arg.type) : typed(arg, parts);
  const write = (spelling: string, list: readonly Fragment[] = args.map(argument)): Fragment =>
    atom(`${spelling}(${call.distinct ? "DISTINCT " : ""}${listed(list)}${order})${parts.suffix(call)}`);
  const exact = (result: Fragment): Fragment => castAs(result, postgresType(type));
  // A sum of REALs would be kept as one, and an average of integers would be a NUMERIC.
  const overDoubles = (): Fragment =>
    write(name, [sameType(args[0].type, type) ? argument(args[0]) : exact(argument(args[0]))]);

  if (ALIKE.has(name)) return write(name);
  switch (name) {
    case "count":
      return args.length > 1 ? undefined : write(name, args.length === 0 ? [atom("*")] : undefined);
    case "sum":
      if (type.kind === "float") return overDoubles();
      return type.kind === "int" ? exact(write(name)) : write(name);
    case "avg":
      if (type.kind === "float") return overDoubles();
      return type.kind === "decimal" ? exactQuotient(write("sum"), write("count"), type) : write(name);
    case "var":
      return write("var_samp");
    case "min":
    case "max": {
      const { kind } = valueType(type);
      if (kind === "boolean") return write(name === "min" ? "bool_and" : "bool_or");
      return kind === "binary" || kind === "fixedBinary" ? undefined : write(name, [sortable(argument(args[0]), type)]);
    }
    case "median":
    case "percentile_cont":
      return call.kind === "aggregate" ? writePercentile(call, parts) : undefined;
    case "ntile":
      return exact(write(name, [untyped(args[0], parts)]));
    case "lag":
    case "lead":
    case "nth_value":
    case "first_value":
    case "last_value":
      if (call.kind === "aggregate") return writeEndValue(call, parts);
      if (args.length > 1 && !(Number(constantValue(args[1]) ?? -1) >= (name === "nth_value" ? 1 : 0))) {
        return undefined;
      }
      return write(name, args.map((arg, i) => i === 1 ? untyped(arg, parts) : typed(arg, parts)));
    default:
      return undefined;
  }
}

/** From a bare NULL or string, PostgreSQL cannot tell the type of a function that takes any. */
function typed(arg: Expr, parts: Parts): Fragment {
  const fragment = parts.expr(arg);
  const isBare = constantValue(arg) !== undefined && postgresType(arg.type) === "TEXT";
  return isBare ? castAs(fragment, "TEXT") : fragment;
}

function writePercentile(call: AggregateExpr, parts: Parts): Fragment | undefined {
  const { args: [value, fraction], type, distinct, descending } = call;
  if (distinct || type.kind !== "float" || type.bits !== 64) return undefined;
  const key = parts.expr(value).text + (descending ? " DESC" : "");
  const share = fraction ? parts.expr(fraction).text : "0.5";
  return atom(`percentile_cont(${share}) WITHIN GROUP (ORDER BY ${key})${parts.suffix(call)}`);
}

/** `first_value` and `last_value` are no aggregates there, so each takes an end of an ordered array. */
function writeEndValue(call: AggregateExpr, parts: Parts): Fragment | undefined {
  const { name, args: [value], orderBy, type, distinct } = call;
  if (name === "nth_value" || distinct || valueType(type).kind === "list") return undefined;
  const order = orderBy.length > 0 ? ` ORDER BY ${parts.order(orderBy)}` : "";
  const position = name === "first_value" ? "1" : `count(*)${parts.suffix(call)}`;
  return atom(`(array_agg(${typed(value, parts).text}${order})${parts.suffix(call)})[${position}]`);
}
