// Several statements in turn. Each is checked, timed and made whole by itself, as if it had been given to `sql`.
import type { Plan } from "../plan/plan.ts";
import type { Expression, Statement } from "../sql/ast.ts";
import { branchesOf } from "../sql/nodes.ts";
import { parameterEntries, ParameterValues, type SqlParameters } from "../values/parameters.ts";
import { withExecution } from "./execution.ts";
import { parse } from "./planning.ts";
import { streamResult } from "./results.ts";
import type { Session } from "./session.ts";
import type { SqlFragment } from "./sql_tag.ts";
import { requestOf, runStatement, type SqlOptions } from "./statements.ts";

/** Gives a query for the last statement's outcome. A syntax error anywhere, or a missing value, stops all. */
export async function runScript(session: Session, input: string | SqlFragment, options: SqlOptions): Promise<Plan> {
  const { sql, params, dialect, run, permissions } = requestOf(session, input, options);
  const how = { origin: "sql", ...run, sql } as const;
  const steps = await withExecution(session, how, () => {
    const statements = parse(session, sql, dialect);
    const values = params && valuesByStatement(statements.map(({ syntax }) => syntax), params);
    return Promise.resolve(statements.map((statement, i) => ({ statement, values: values?.[i] })));
  });
  let outcome: Plan = { kind: "values", schema: [], rows: [] };
  for (const [i, { statement, values }] of steps.entries()) {
    outcome = await withExecution(session, how, (execution) => runStatement(execution, statement, values, permissions));
    // Nobody reads an earlier query's rows, but its failure must stop what follows.
    if (i < steps.length - 1) { for await (const _batch of streamResult(session, outcome, run, false)); }
  }
  return outcome;
}

/** The values that each statement takes. */
function valuesByStatement(statements: readonly Statement[], params: SqlParameters): SqlParameters[] {
  const given = new Map(parameterEntries(params));
  const all = new ParameterValues(given);
  const values = statements.map((statement) => {
    const names = parametersNamed(statement);
    for (const name of names) all.take(name);
    return new Map(names.map((name) => [name, given.get(name)]));
  });
  all.checkAllTaken();
  return values;
}

/** Those within `PREPARE` and `CREATE FUNCTION` are their own. */
function parametersNamed(statement: Statement): string[] {
  if (statement.kind === "prepare" || statement.kind === "createFunction") return [];
  const names: string[] = [];
  const pending: object[] = [statement];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = next as Expression;
    if (node.kind === "parameter" && !node.name.startsWith("@")) names.push(node.name);
    for (const child of branchesOf(node)) pending.push(child);
  }
  return names;
}
