// SUMMARIZE: one aggregate of all the columns, unpivoted to a row for each.
import { QuernError } from "../../common/errors.ts";
import { decimalType, Float64, Int64, isCompound, isNumeric, Utf8, valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { type Column, columnExpr, type Expr, literal } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { buildGroups } from "./aggregate.ts";
import { buildAggregateCall } from "./aggregate_call.ts";
import { buildCall } from "./call.ts";
import { buildCast } from "./cast.ts";
import type { BuildContext } from "./context.ts";
import { withoutFileText } from "./text_form.ts";
import { buildUnpivot } from "./unpivot.ts";

const STATISTICS = [
  ...["column_type", "min", "max", "approx_unique", "avg", "std"],
  ...["q25", "q50", "q75", "count", "null_percentage"],
];

const QUARTILES = [0.25, 0.5, 0.75];

export function buildSummary(context: BuildContext, input: Plan): Plan {
  if (input.schema.length === 0) throw new QuernError("plan", "There are no columns to summarize");
  const statistics = input.schema.map((column) => statisticsOf(context, column));
  const { plan, rewrite } = buildGroups(context, input, { keys: [] }, statistics.flat());
  const on = input.schema.map(({ name }, i) => ({ label: name, exprs: statistics[i].map(rewrite) }));
  return buildUnpivot(context, plan, { on, name: "column_name", values: STATISTICS, includeNulls: true });
}

/** In the order of `STATISTICS`. Those whose type depends on the column's are text. */
function statisticsOf(context: BuildContext, column: Column): Expr[] {
  const aggregate = (name: string, ...args: Expr[]): Expr => buildAggregateCall(context, name, args);
  const call = (name: string, ...args: Expr[]): Expr => buildCall(context, name, args);
  const text = (expr: Expr | false): Expr => expr ? buildCast(withoutFileText(expr), Utf8) : literal(null, Utf8);

  const type = valueType(column.type);
  const value = buildCast(columnExpr(column), type);
  const isNumber = isNumeric(type);
  const isTemporal = ["date", "time", "timestamp", "duration"].includes(type.kind);
  const number = (isNumber || isTemporal) && buildCast(isTemporal ? buildCast(value, Int64) : value, Float64);
  const whole = (expr: Expr): Expr => buildCast(call("round", expr), isTemporal ? Int64 : type, { lenient: true });
  const asValue = (expr: Expr): Expr => isTemporal || type.kind === "int" ? buildCast(whole(expr), type) : expr;
  const quartile = (fraction: number): Expr | false =>
    number && asValue(aggregate("approx_percentile_cont", number, literal(fraction, Float64)));
  const isOrdered = type.kind !== "map" && type.kind !== "union";
  const rows = aggregate("count");
  const nulls = buildCast(call("-", rows, aggregate("count", value)), Float64);
  const nullShare = call("/", nulls, call("nullif", rows, literal(0, Int64)));
  return [
    literal(typeName(column.type), Utf8),
    text(isOrdered && aggregate("min", value)),
    text(isOrdered && aggregate("max", value)),
    buildCast(aggregate("approx_distinct", isCompound(type) ? text(value) : value), Int64),
    text(number && (isTemporal ? asValue(aggregate("avg", number)) : aggregate("avg", number))),
    text(isNumber && number && aggregate("stddev", number)),
    ...QUARTILES.map(quartile).map(text),
    rows,
    buildCast(call("*", nullShare, literal(100, Float64)), decimalType(9, 2)),
  ];
}
