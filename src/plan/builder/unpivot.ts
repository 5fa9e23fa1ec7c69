// UNPIVOT, which puts each row's values in lists and unnests them, so the input is read once.
import { Utf8 } from "../../types/data_type.ts";
import { columnExpr, type Expr, literal } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { buildCall } from "./call.ts";
import { castToCommon, unionOfTypes } from "./cast.ts";
import type { BuildContext } from "./context.ts";
import { buildLogical } from "./operators.ts";
import { columnsNotRead } from "./pivot.ts";
import { buildProject } from "./project.ts";
import { buildFilter } from "./relation.ts";
import { buildUnnestCall } from "./unnest.ts";

export interface Unpivot {
  /** Each input row gives a row for each of these, which has an expression for each of `values`. */
  readonly on: readonly { readonly label: string; readonly exprs: readonly Expr[] }[];
  /** The name of the column of labels. */
  readonly name: string;
  /** The names of the columns of values. */
  readonly values: readonly string[];
  /** Whether a row is kept if one of its values is NULL. */
  readonly includeNulls: boolean;
}

/** The columns that `on` does not read, then the label, then the values. */
export function buildUnpivot(context: BuildContext, input: Plan, { on, name, values, includeNulls }: Unpivot): Plan {
  const stacked = (cells: readonly Expr[]): Expr =>
    buildUnnestCall(buildCall(context, "make_array", castToCommon(cells, "The columns to unpivot", unionOfTypes)));
  const plan = buildProject(context, input, [
    ...columnsNotRead(input, on.flatMap(({ exprs }) => exprs.map((expr) => ({ expr })))),
    { name, expr: stacked(on.map(({ label }) => literal(label, Utf8))) },
    ...values.map((name, i) => ({ name, expr: stacked(on.map(({ exprs }) => exprs[i])) })),
  ]);
  if (includeNulls) return plan;
  const tests = plan.schema.slice(-values.length).map((value) =>
    buildCall(context, "is not null", [columnExpr(value)])
  );
  return buildFilter(plan, buildLogical("and", tests));
}
