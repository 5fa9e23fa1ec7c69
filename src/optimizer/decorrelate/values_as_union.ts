import { type Expr, newColumn } from "../../plan/expr.ts";
import type { Plan, ValuesPlan } from "../../plan/plan.ts";
import { project, UNIT } from "../nodes.ts";

/** The same rows in the same order, with each row that has a `special` expression as a projection of its own. */
export function valuesAsUnion({ schema, rows }: ValuesPlan, special: (expr: Expr) => boolean): Plan {
  if (rows.length === 1) return project(UNIT, schema, rows[0]);
  const inputs: Plan[] = [];
  let run: (readonly Expr[])[] | undefined;
  for (const row of rows) {
    if (row.some(special)) {
      inputs.push(project(UNIT, schema.map((column) => newColumn(column)), row));
      run = undefined;
    } else if (run === undefined) {
      run = [row];
      inputs.push({ kind: "values", schema: schema.map((column) => newColumn(column)), rows: run });
    } else {
      run.push(row);
    }
  }
  return { kind: "union", schema, inputs };
}
