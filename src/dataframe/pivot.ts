// Rows into columns, whose names take a query to find.
import { checkText } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { buildAggregateCall, checkPlanSize, outputsOf } from "../plan/builder/mod.ts";
import { buildPivot, buildValuesOfKey, pivotValuesOf } from "../plan/builder/pivot.ts";
import { type Column, columnExpr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { type RunOptions, withExecution } from "../session/execution.ts";
import { readRows } from "../session/planning.ts";
import type { Session } from "../session/session.ts";
import type { OneOrMore } from "./expressions/types.ts";
import { Step } from "./step.ts";

/** What `pivot` spreads over columns. `signal` and `onProgress` apply to the query that finds their names. */
export interface PivotOptions<On extends string = string, Values extends string = string, Index extends string = string>
  extends RunOptions {
  /** The column whose values name the new columns. With several, each combination makes one. */
  readonly on: OneOrMore<On>;
  /** The column to aggregate. With several, the new names end in theirs. */
  readonly values: OneOrMore<Values>;
  /** The name of an aggregate function, such as `"sum"`. */
  readonly agg: string;
  /** The columns that tell the result's rows apart. By default, all the others. */
  readonly index?: OneOrMore<Index>;
}

export function pivot(session: Session, input: Plan, options: PivotOptions): Promise<Plan> {
  checkOptionNames(options, ["on", "values", "agg", "index", "signal", "onProgress"]);
  const { agg, index, signal, onProgress } = options;
  checkText(agg, "The option agg");
  return withExecution(session, { origin: "host", signal, onProgress }, async (execution) => {
    const step = new Step(execution.context, input);
    const { context } = step;
    const columnsIn = (option: "on" | "values"): Column[] => {
      const columns = [...step.columns([options[option] ?? []])];
      if (columns.length > 0) return columns;
      throw new QuernError("config", `pivot needs at least one column in ${option}`, { option });
    };
    const using = columnsIn("values").map((column, _, all) => ({
      expr: buildAggregateCall(context, agg, [columnExpr(column)]),
      name: all.length > 1 ? column.name : undefined,
    }));
    const groupBy = index === undefined ? undefined : outputsOf([...step.columns([index])]);
    const on = [];
    for (const expr of columnsIn("on").map(columnExpr)) {
      const query = buildValuesOfKey(context, input, expr);
      on.push({ expr, values: pivotValuesOf(query, await readRows(execution, query)) });
    }
    return checkPlanSize(buildPivot(context, input, { on, using, groupBy }));
  });
}
