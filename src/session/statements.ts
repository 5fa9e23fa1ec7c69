// The way from SQL, or from a plan, to its effect. All that a policy binds comes through here.
import { QuernError, type Span } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { isQuery, type LogicalPlan } from "../plan/command.ts";
import type { Plan } from "../plan/plan.ts";
import type { Statement } from "../sql/ast.ts";
import { parameterEntries, type SqlParameters } from "../values/parameters.ts";
import { type Execution, type RunOptions, withExecution } from "./execution.ts";
import { loadExtras } from "./load_extras.ts";
import { createLogicalPlan, type ParsedStatement, parseOne } from "./planning.ts";
import { checkPermissions, checkPlan, type SqlPermissions } from "./policy.ts";
import { Resampler } from "./resampling.ts";
import type { Session } from "./session.ts";
import { SqlFragment } from "./sql_tag.ts";

/** The options of `sql`. `signal` and `onProgress` apply to what takes effect at once, such as an `INSERT`. */
export interface SqlOptions extends SqlPermissions, RunOptions {
  /** Values for `$1`, `?` and `$name`. */
  readonly params?: SqlParameters;
  /** The dialect of this text. By default, the setting `sql_parser.dialect`. */
  readonly dialect?: string;
}

const SQL_OPTIONS: readonly (keyof SqlOptions)[] = [
  "params",
  "dialect",
  "signal",
  "onProgress",
  "allowDdl",
  "allowDml",
  "allowStatements",
];

/** Some SQL, and its checked options. */
interface SqlRequest {
  readonly sql: string;
  readonly params: SqlParameters | undefined;
  readonly dialect: string | undefined;
  readonly run: RunOptions;
  readonly permissions: SqlPermissions;
}

export function requestOf(session: Session, input: string | SqlFragment, options: SqlOptions): SqlRequest {
  checkOptionNames(options, SQL_OPTIONS);
  const { params: given, dialect: named, signal, onProgress, ...permissions } = options;
  checkPermissions(permissions);
  const { sql, params } = withParameters(input, given);
  const dialect = named === undefined ? undefined : session.dialects.forText(named);
  return { sql, params, dialect, run: { signal, onProgress }, permissions };
}

/** Executes one statement, and gives a query for its outcome. */
export function runSql(session: Session, input: string | SqlFragment, options: SqlOptions): Promise<Plan> {
  const { sql, params, dialect, run, permissions } = requestOf(session, input, options);
  return withExecution(
    session,
    { origin: "sql", ...run, sql },
    (execution) => runStatement(execution, parseOne(session, sql, dialect), params, permissions),
  );
}

export async function runStatement(
  execution: Execution,
  statement: ParsedStatement,
  params: SqlParameters | undefined,
  permissions: SqlPermissions,
): Promise<Plan> {
  const resampler = new Resampler(execution.session, execution);
  for (;;) {
    const plan = await createLogicalPlan(execution, statement, params);
    try {
      checkPlan(plan, permissions);
      return await executeChecked(execution, plan);
    } catch (error) {
      // Names that turn out to be wrong only now still get their place.
      if (error instanceof QuernError && error.kind === "plan") {
        throw error.with({ span: subjectOf(statement.syntax) });
      }
      await resampler.recover(error, "input" in plan ? plan.input : null);
    }
  }
}

/** Executes a plan, which may have come from SQL, and gives a query for its outcome. */
export async function runPlan(session: Session, plan: LogicalPlan, options: RunOptions): Promise<Plan> {
  checkIsPlan(plan);
  checkOptionNames(options, ["signal", "onProgress"]);
  return await withExecution(
    session,
    { ...options, origin: "sql" },
    async (execution) => await executeChecked(execution, plan),
  );
}

export function checkIsPlan(plan: LogicalPlan): void {
  if (typeof plan?.kind !== "string") throw new QuernError("config", "A logical plan is expected");
}

async function executeChecked(execution: Execution, plan: LogicalPlan): Promise<Plan> {
  if (execution.session.policy) checkPlan(plan, execution.session.policy);
  return isQuery(plan) ? plan : (await loadExtras()).executeCommand(execution, plan);
}

/** Where a statement names the one thing that it creates or drops. */
function subjectOf(syntax: Statement): Span | undefined {
  if (syntax.kind === "drop" || syntax.kind === "dropFunctions") {
    return syntax.names.length === 1 ? syntax.names[0].span : undefined;
  }
  return "name" in syntax ? syntax.name.span : undefined;
}

function withParameters(input: string | SqlFragment, given?: SqlParameters): { sql: string; params?: SqlParameters } {
  if (!(input instanceof SqlFragment)) return { sql: input, params: given };
  const { text, params } = input.compile();
  return { sql: text, params: new Map([...parameterEntries(given ?? []), ...params]) };
}
