// From SQL text to a plan that can run.
import { bindFileFunctions, isFileFunction } from "../catalog/listing/file_functions.ts";
import { bindFileText, textAskedBy } from "../catalog/listing/file_text.ts";
import { loadingAsNeeded } from "../common/deferred.ts";
import { QuernError } from "../common/errors.ts";
import { checkDeadline } from "../common/meter.ts";
import { type Pausing, withoutPauses } from "../common/pausing.ts";
import { publicError } from "../common/public_error.ts";
import { optimize, type OptimizeOptions, type OptimizerContext } from "../optimizer/mod.ts";
import type { LogicalPlan } from "../plan/command.ts";
import { visitPlanExprs } from "../plan/copy_plan.ts";
import type { Plan } from "../plan/plan.ts";
import { withPauses, yieldToEventLoop } from "../runtime/event_loop.ts";
import type { ObjectName, Query, Statement } from "../sql/ast.ts";
import type { BindContext, ResolvedTable } from "../sql/binder/context.ts";
import { functionsNamed } from "../sql/binder/functions_named.ts";
import { bindQuery, bindTable, tablesNamed } from "../sql/binder/mod.ts";
import { readingAsNeeded, type Rows } from "../sql/binder/rows_needed.ts";
import type { CommandContext, FoundTable } from "../sql/commands/mod.ts";
import { ParameterValues, type SqlParameters } from "../values/parameters.ts";
import { valueAt } from "../vector/values.ts";
import type { Execution } from "./execution.ts";
import { fileTablesOf } from "./file_calls.ts";
import { findTable } from "./find_table.ts";
import { loadExtras } from "./load_extras.ts";
import type { Session } from "./session.ts";

/** One statement of some SQL text. */
export interface ParsedStatement {
  /** The statement's syntax tree. */
  readonly syntax: Statement;
  /** The whole text, which the spans of `syntax` point into. */
  readonly sql: string;
  /** The name of the dialect that it was read in. */
  readonly dialect: string;
}

export function parse(
  session: Session,
  sql: string,
  dialect: string = session.settings["sql_parser.dialect"],
): ParsedStatement[] {
  if (typeof sql !== "string") throw new QuernError("config", "SQL must be a string, or made with the sql tag");
  return session.dialects.parse(sql, dialect).map((syntax) => ({ syntax, sql, dialect }));
}

export function parseOne(session: Session, sql: string, dialect?: string): ParsedStatement {
  const [first, second] = parse(session, sql, dialect);
  if (first === undefined) throw new QuernError("parse", "There is no statement in the SQL text");
  if (second === undefined) return first;
  throw new QuernError("parse", "Only one statement can be run at a time", {
    span: second.syntax.span,
    hint: "To run several, use script().",
  });
}

/** Finds the tables that a statement names, and binds it. Without `params`, its parameters stay open. */
export async function createLogicalPlan(
  execution: Execution,
  statement: ParsedStatement,
  params?: SqlParameters,
): Promise<LogicalPlan> {
  const values = params === undefined ? undefined : new ParameterValues(params);
  const parameter: BindContext["parameter"] = (name) => values?.take(name);
  const { syntax } = statement;
  const plan = syntax.kind === "query"
    ? await planQuery(execution, syntax, parameter)
    : await planCommand(execution, statement, parameter);
  values?.checkAllTaken();
  return plan;
}

async function planQuery(execution: Execution, syntax: Query, parameter: BindContext["parameter"]): Promise<Plan> {
  const context = await contextFor(execution, syntax, tablesNamed(syntax, execution.session.settings), parameter);
  return bindWaiting(execution, (foundRows) => bindQuery({ ...context, foundRows }, syntax));
}

async function planCommand(
  execution: Execution,
  { syntax, sql, dialect }: ParsedStatement,
  parameter: BindContext["parameter"],
): Promise<LogicalPlan> {
  const { session } = execution;
  // The statement is bound after a wait, in which another could prepare or deallocate what it executes.
  const prepared = new Map(session.prepared);
  const { bindStatement, systemTableOf, tablesNeeded } = await loadExtras();
  const context = await contextFor(execution, syntax, tablesNeeded(syntax, prepared, session.settings), parameter);
  const systemTable: CommandContext["systemTable"] = (name) => systemTableOf(session, name);
  return bindWaiting(
    execution,
    (foundRows) => bindStatement({ ...context, foundRows, sql, dialect, prepared, systemTable }, syntax),
  );
}

/** Binds, and begins again after each wait for code or rows that turn out to be needed. */
function bindWaiting<Bound>(
  execution: Execution,
  bind: (foundRows: BindContext["foundRows"]) => Bound,
): Promise<Bound> {
  return readingAsNeeded((foundRows) => loadingAsNeeded(() => bind(foundRows)), (query) => readRows(execution, query));
}

/** The rows of a query with a small result, on which the plan of another depends. */
export async function readRows(execution: Execution, query: Plan): Promise<Rows> {
  const rows = [];
  for await (const { length, columns } of execution.execute(await optimizeToRun(execution, query))) {
    for (let row = 0; row < length; row++) rows.push(columns.map((column) => valueAt(column, row)));
  }
  return rows;
}

/** Waits for all that binding cannot wait for: the tables, and the code of the functions that are named. */
async function contextFor(
  execution: Execution,
  syntax: Statement,
  tables: readonly ObjectName[],
  parameter: BindContext["parameter"],
): Promise<BindContext & Pick<CommandContext, "lookup">> {
  await execution.context.functions.load(functionsNamed(syntax));
  const lookup = await findTables(execution, tables);
  const fileTable = fileTablesOf(execution);
  return { ...execution.context, parameter, fileTable, lookup, table: (name) => readable(lookup(name)) };
}

/** The plan of all the rows of a table or view. */
export async function planTable(execution: Execution, name: ObjectName): Promise<Plan> {
  const found = await findTable(execution, name);
  return bindTable({ ...execution.context, table: () => readable(found) }, { kind: "table", name });
}

function readable({ name, table }: FoundTable): ResolvedTable {
  return table.kind === "view" ? { name, plan: table.plan, isView: true } : { name, source: table.source };
}

/** A table that is not found is an error only when it is bound, so that errors come in the order of the statement. */
async function findTables(
  execution: Execution,
  names: readonly ObjectName[],
): Promise<(name: ObjectName) => FoundTable> {
  const outcomes = new Map<string, FoundTable | QuernError>();
  for (const name of names) {
    const key = keyOf(name);
    if (!outcomes.has(key)) outcomes.set(key, await findTable(execution, name).catch((error) => publicError(error)));
  }
  // Parsing and binding are each done in one go, so other work gets its turn between them.
  await yieldToEventLoop(execution.signal);
  return (name) => {
    const outcome = outcomes.get(keyOf(name))!;
    if (outcome instanceof QuernError) throw outcome.with({ span: name.span });
    return outcome;
  };
}

function keyOf({ parts }: ObjectName): string {
  return parts.reduce((key, { text, quoted }) => `${key}${text.length}${quoted ? '"' : ":"}${text}`, "");
}

/** The plan as the executor runs it. */
export function optimizePlan(
  session: Session,
  context: OptimizerContext,
  plan: Plan,
  onRule?: OptimizeOptions["onRule"],
): Plan {
  return withoutPauses(optimizing(session, context, plan, onRule));
}

/** As `optimizePlan`, pausing between rules. The run will see the plan's tables as they are now, before any pause. */
export async function optimizeToRun(execution: Execution, plan: Plan): Promise<Plan> {
  execution.takeSnapshots(plan);
  await execution.loadFunctions(plan);
  return withPauses(optimizing(execution.session, execution.context, plan), execution.signal);
}

function optimizing(
  session: Session,
  { functions, environment, evaluate }: OptimizerContext,
  plan: Plan,
  onRule?: OptimizeOptions["onRule"],
): Pausing<Plan> {
  let readsFileFields = false;
  let readsFileText = false;
  visitPlanExprs(plan, (part) => {
    if (part.kind === "parameter") throw new QuernError("plan", `No value was given for the parameter $${part.name}`);
    readsFileFields ||= isFileFunction(part);
    readsFileText ||= textAskedBy(part) !== undefined;
  });
  if (readsFileText) plan = bindFileText(plan);
  return optimize(readsFileFields ? bindFileFunctions(plan) : plan, {
    functions,
    environment,
    evaluate,
    rules: session.rules,
    remoteRule: session.remoteRule,
    onRule(name, changed) {
      checkDeadline(environment.deadline);
      onRule?.(name, changed);
    },
  });
}
