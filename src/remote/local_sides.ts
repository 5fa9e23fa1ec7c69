// The small local side of a join, which goes to the engine as a table of values so that the steps above can go too.
import { Estimator, SMALL_ROWS } from "../optimizer/estimate.ts";
import { nodesOf } from "../plan/copy_plan.ts";
import { type Expr, literal } from "../plan/expr.ts";
import type { Plan, ValuesPlan } from "../plan/plan.ts";
import { mapInputs } from "../plan/walk_plan.ts";
import { valuesOf } from "../vector/values.ts";
import type { Batch } from "../vector/vector.ts";
import { reducesRows, remoteTablesOf } from "./placement.ts";

/** An estimate may be far too low, so a side is still sent if it turns out to have up to this many rows. */
const MAX_ROWS = 10 * SMALL_ROWS;

/** For each node that stands in a plan for rows that are not known yet, the local plan that gives them. */
export type LocalSides = ReadonlyMap<Plan, Plan>;

/**
 * The plan with a row of NULLs for each small local side. Undefined unless an aggregate or a limit is above one: for
 * a join alone, a list of keys moves no more rows and fewer columns.
 */
export function withoutLocalSides(plan: Plan): { plan: Plan; sides: LocalSides } | undefined {
  const isLarge = remoteTablesOf(plan).some(({ definition }) => (definition.rowCount ?? Infinity) > SMALL_ROWS);
  if (!isLarge) return undefined;
  const sides = new Map<Plan, Plan>();
  function replace(node: Plan, isReduced: boolean): Plan {
    return mapInputs(node, (input) => {
      if (remoteTablesOf(input).length > 0) return replace(input, isReduced || reducesRows(node));
      if (!isReduced || node.kind !== "join" || input.kind === "values" || !canGoAlong(input)) return input;
      const { schema } = input;
      const standIn: ValuesPlan = { kind: "values", schema, rows: [schema.map(({ type }) => literal(null, type))] };
      sides.set(standIn, input);
      return standIn;
    });
  }
  const replaced = replace(plan, false);
  return sides.size > 0 ? { plan: replaced, sides } : undefined;
}

/** It runs by itself, and runs again if it proves too large. The engine would not keep an order that it has. */
function canGoAlong(side: Plan): boolean {
  const fits = (node: Plan): boolean =>
    node.kind === "scan"
      ? node.source.extent === undefined && node.source.statistics().rowCount !== undefined
      : node.kind !== "reference" && node.kind !== "sort";
  return nodesOf(side).every(fits) && new Estimator().rows(side) <= SMALL_ROWS;
}

/** The rows of a side, as literals. Undefined if they are too many. */
export async function literalRows({ schema }: Plan, batches: AsyncIterable<Batch>): Promise<Expr[][] | undefined> {
  const rows: Expr[][] = [];
  for await (const { length, columns } of batches) {
    if (rows.length + length > MAX_ROWS) return undefined;
    const values = columns.map((column) => valuesOf(column));
    for (let row = 0; row < length; row++) rows.push(schema.map(({ type }, i) => literal(values[i][row], type)));
  }
  return rows;
}

/** The plan with these rows in place of those of its stand-ins. */
export function withRows(plan: Plan, rowsByStandIn: ReadonlyMap<Plan, ValuesPlan["rows"]>): Plan {
  const rows = rowsByStandIn.get(plan);
  return rows
    ? { kind: "values", schema: plan.schema, rows }
    : mapInputs(plan, (input) => withRows(input, rowsByStandIn));
}
