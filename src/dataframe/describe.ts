// A summary of each column, computed in one pass.
import { guarded } from "../common/public_error.ts";
import type { BuildContext } from "../plan/builder/mod.ts";
import { withoutFileText } from "../plan/builder/text_form.ts";
import { buildAggregate, buildAggregateCall, buildCall, buildCast } from "../plan/builder/mod.ts";
import { uniqueNames } from "../plan/builder/output.ts";
import { type Column, columnExpr, type Expr, literal, newColumn } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import type { RunOptions } from "../session/execution.ts";
import { streamResult } from "../session/results.ts";
import type { Session } from "../session/session.ts";
import { field, Float64, isExact, isNumeric, Utf8, valueType } from "../types/data_type.ts";
import { valueAt } from "../vector/values.ts";

const STATISTICS = ["count", "null_count", "mean", "std", "min", "max", "median"] as const;

/** A row for each statistic. A numeric column gives doubles, and any other gives text. */
export async function describe(session: Session, input: Plan, options: RunOptions | undefined): Promise<Plan> {
  const context = session.planContext();
  const cells = guarded(() => input.schema.flatMap((column) => statisticsOf(context, column)));
  const outputs = [buildAggregateCall(context, "count", []), ...cells].map((expr, i) => ({ expr, name: String(i) }));
  const summary = guarded(() => buildAggregate(context, input, { keys: [] }, outputs));
  let values: Expr[] = [];
  for await (const { columns } of streamResult(session, summary, options, false)) {
    values = cells.map(({ type }, i) => literal(valueAt(columns[i + 1], 0), type));
  }
  const rows = STATISTICS.map((name, row) => [
    literal(name, Utf8),
    ...input.schema.map((_, i) => values[i * STATISTICS.length + row]),
  ]);
  const names = uniqueNames(["describe", ...input.schema.map(({ name }) => name)], ":");
  return { kind: "values", rows, schema: names.map((name, i) => newColumn(field(name, rows[0][i].type))) };
}

function statisticsOf(context: BuildContext, column: Column): Expr[] {
  const isNumber = isNumeric(column.type);
  const isOrdered = isNumber || isExact(column.type) || valueType(column.type).kind === "string";
  const type = isNumber ? Float64 : Utf8;
  const operand = isNumber ? buildCast(columnExpr(column), Float64) : columnExpr(column);
  const of = (name: string, applies: boolean = true): Expr =>
    applies ? buildAggregateCall(context, name, [operand]) : literal(null, type);
  return [
    of("count"),
    buildCall(context, "-", [buildAggregateCall(context, "count", []), of("count")]),
    of("avg", isNumber),
    of("stddev", isNumber),
    of("min", isOrdered),
    of("max", isOrdered),
    of("median", isNumber),
  ].map((expr) => buildCast(withoutFileText(expr), type));
}
