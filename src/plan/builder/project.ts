// Projections, with the window and unnest nodes that their expressions need.
import { QuernError } from "../../common/errors.ts";
import type { Column, Expr } from "../expr.ts";
import type { Plan, ProjectPlan } from "../plan.ts";
import { printColumn } from "../print_expr.ts";
import type { BuildContext } from "./context.ts";
import { type Output, outputsOf, projectNode, withFixedName } from "./output.ts";
import { checkPlacement } from "./placement.ts";
import { expandStruct, extractUnnests } from "./unnest.ts";
import { type Extraction, extractWindows } from "./window.ts";

export function buildProject(context: BuildContext, input: Plan, outputs: readonly Output[]): ProjectPlan {
  const named = outputs.flatMap((output) => expandStruct(context, output)).map(withFixedName);
  const { plan, exprs } = extractCalls(input, named.map(({ expr }) => expr), "a projection");
  const project = projectNode(plan, named.map(({ name }, i) => ({ expr: exprs[i], name })));
  checkUniqueNames(project.schema);
  return project;
}

/** The input's columns, and then the outputs. */
export function buildWindow(context: BuildContext, input: Plan, outputs: readonly Output[]): Plan {
  return buildProject(context, input, [...outputsOf(input.schema), ...outputs]);
}

/** Computes the window calls in `exprs`, and then their unnests. */
export function extractCalls(input: Plan, exprs: readonly Expr[], place: string): Extraction {
  for (const expr of exprs) checkPlacement(expr, place, ["window", "unnest"]);
  const windowed = extractWindows(input, exprs);
  return extractUnnests(windowed.plan, windowed.exprs);
}

/** Refuses two columns that no name could tell apart. */
export function checkUniqueNames(columns: readonly Column[], hint: string = "Rename one of them with AS."): void {
  if (new Set(columns.map(({ name }) => name)).size === columns.length) return;
  const seen = new Set<string>();
  for (const column of columns) {
    const key = JSON.stringify([column.relation, column.name]);
    if (seen.has(key)) throw new QuernError("plan", `Two columns are named "${printColumn(column)}"`, { hint });
    seen.add(key);
  }
}
