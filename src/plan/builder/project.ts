// Projections, with the window and unnest nodes that their expressions need.
import { QuernError } from "../../common/errors.ts";
import type { Column, Expr } from "../expr.ts";
import type { Plan, ProjectPlan } from "../plan.ts";
import { printColumn } from "../print_expr.ts";
import type { BuildContext } from "./context.ts";
import { type Output, outputName, outputsOf, projectNode, uniqueNames, withFixedName } from "./output.ts";
import { checkPlacement } from "./placement.ts";
import { expandStruct, extractUnnests } from "./unnest.ts";
import { extractRepeatedCalls } from "./volatile.ts";
import { type Extraction, extractWindows } from "./window.ts";

export function buildProject(context: BuildContext, input: Plan, outputs: readonly Output[]): ProjectPlan {
  const named = outputs.flatMap((output) => expandStruct(context, output)).map(withFixedName);
  const { plan, exprs } = extractCalls(input, named.map(({ expr }) => expr), "a projection");
  return projectNode(plan, withNumberedRepeats(named).map(({ name }, i) => ({ expr: exprs[i], name })));
}

/** Outputs that share a name become `a`, `a:1` and so on, unless they are columns that their tables tell apart. */
function withNumberedRepeats(outputs: readonly Output[]): readonly Output[] {
  const names = outputs.map(outputName);
  if (new Set(names).size === names.length) return outputs;
  const numbered = uniqueNames(names, ":");
  const computedNames = new Set(outputs.map(({ name }) => name));
  const seen = new Set<string>();
  return outputs.map((output, i) => {
    const { expr } = output;
    if (expr.kind === "column" && !computedNames.has(names[i]) && !seen.has(qualifiedName(expr.column))) {
      seen.add(qualifiedName(expr.column));
      return output;
    }
    return numbered[i] === names[i] ? output : { expr, name: numbered[i] };
  });
}

function qualifiedName({ relation, name }: Column): string {
  return JSON.stringify([relation, name]);
}

/** The input's columns, and then the outputs. */
export function buildWindow(context: BuildContext, input: Plan, outputs: readonly Output[]): Plan {
  return buildProject(context, input, [...outputsOf(input.schema), ...outputs]);
}

/** Computes the window calls in `exprs`, then their unnests, and the volatile calls that they repeat. */
export function extractCalls(input: Plan, exprs: readonly Expr[], place: string): Extraction {
  for (const expr of exprs) checkPlacement(expr, place, ["window", "unnest"]);
  const steps = [extractRepeatedCalls, extractWindows, extractUnnests, extractRepeatedCalls];
  return steps.reduce((done: Extraction, extract) => extract(done.plan, done.exprs), { plan: input, exprs });
}

/** Refuses two columns that no name could tell apart. */
export function checkUniqueNames(columns: readonly Column[], hint: string = "Rename one of them with AS."): void {
  if (new Set(columns.map(({ name }) => name)).size === columns.length) return;
  const seen = new Set<string>();
  for (const column of columns) {
    const key = qualifiedName(column);
    if (seen.has(key)) throw new QuernError("plan", `Two columns are named "${printColumn(column)}"`, { hint });
    seen.add(key);
  }
}
