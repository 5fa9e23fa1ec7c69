// The columns of a PIVOT may depend on its data. Binding cannot wait, so it stops, and begins again once that is read.
import { QuernError } from "../../common/errors.ts";
import { columnsReadInPlan, nodesOf } from "../../plan/copy_plan.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Value } from "../../types/value.ts";
import type { Binder } from "./binder.ts";

export type Rows = readonly (readonly Value[])[];

/** Thrown for the rows of `query`, which are to go into the context's `foundRows` under `node`. */
export class RowsNeeded {
  readonly node: object;
  readonly query: Plan;

  constructor(node: object, query: Plan) {
    this.node = node;
    this.query = query;
  }
}

/** The rows of the query that a piece of syntax stands for. */
export function rowsOf({ context, view }: Binder, node: object, query: Plan): Rows {
  const rows = context.foundRows?.get(node);
  if (rows) return rows;
  const read = columnsReadInPlan(query);
  if (!context.foundRows || view.scope.chain().some((scope) => scope.hasAny(read))) throw cannotRunAlone();
  throw new RowsNeeded(node, query);
}

/** Binds, and runs with `read` each query whose rows that takes. */
export async function readingAsNeeded<Result>(
  bind: (foundRows: ReadonlyMap<object, Rows>) => Promise<Result>,
  read: (query: Plan) => Promise<Rows>,
): Promise<Result> {
  const foundRows = new Map<object, Rows>();
  while (true) {
    try {
      return await bind(foundRows);
    } catch (error) {
      if (!(error instanceof RowsNeeded)) throw error;
      if (readsRecursiveTable(error.query)) throw cannotRunAlone();
      foundRows.set(error.node, await read(error.query));
    }
  }
}

/** Whether it reads a table that is still being defined around it. */
function readsRecursiveTable(query: Plan): boolean {
  const nodes = nodesOf(query);
  const defined = new Set(nodes.flatMap((node) => node.kind === "with" || node.kind === "recursive" ? node.key : []));
  return nodes.some((node) => node.kind === "reference" && !defined.has(node.key));
}

function cannotRunAlone(): QuernError {
  const hint = "List them, as in ON key IN ('a', 'b').";
  return new QuernError("plan", "PIVOT cannot find its values here, before the query around it runs", { hint });
}
