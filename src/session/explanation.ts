// The table that EXPLAIN gives. Its rows are made only when it is read.
import { computedSource, textFields } from "../catalog/information_schema/system_table.ts";
import { buildScan } from "../plan/builder/mod.ts";
import type { Explain } from "../plan/command.ts";
import type { Plan } from "../plan/plan.ts";
import { withExecution } from "./execution.ts";
import { loadExtras } from "./load_extras.ts";
import type { Session } from "./session.ts";

/** What `EXPLAIN` shows. */
export interface ExplainOptions {
  /** Whether the query is run, for the rows, time and memory of each operator. */
  readonly analyze?: boolean;
  /** Whether the plan is also shown as bound and after each rule that changes it. */
  readonly verbose?: boolean;
}

const FIELDS = textFields("plan_type", "plan");

/** A query whose rows explain `query`. */
export function explainQuery(
  session: Session,
  query: Plan,
  { analyze, verbose }: ExplainOptions,
  format?: Explain["format"],
): Plan {
  return explanationOf(async ({ signal }) => {
    const { explainRows } = await loadExtras();
    return withExecution(
      session,
      { origin: "host", signal },
      (execution) => explainRows(execution, query, { analyze, verbose }, format),
    );
  });
}

/** A query of some rows, each a kind of plan and its text. */
export function explanationOf(rowsOf: Parameters<typeof computedSource>[1]): Plan {
  return buildScan({ table: "explain" }, computedSource(FIELDS, rowsOf));
}
