// EXPLAIN: plans as rows of text.
import { loadThreads, Profile } from "../../exec/mod.ts";
import { explainPhysical } from "../../exec/plan/explain.ts";
import { createPhysicalPlan } from "../../exec/plan/planner.ts";
import { type Explain, isQuery, type LogicalPlan } from "../../plan/command.ts";
import type { Plan } from "../../plan/plan.ts";
import { describeCommand } from "../../plan/print_command.ts";
import { printPlan } from "../../plan/print_plan.ts";
import type { Execution } from "../execution.ts";
import { type ExplainOptions, explainQuery, explanationOf } from "../explanation.ts";
import { optimizePlan, optimizeToRun } from "../planning.ts";
import {
  drawGraphviz,
  drawPgJson,
  drawTree,
  logicalOutline,
  type Outline,
  outlineOfLine,
  physicalOutline,
} from "./explain_formats.ts";

type Row = [planType: string, plan: string];

const DRAWINGS = { tree: drawTree, pgjson: drawPgJson, graphviz: drawGraphviz };

/** A query's explanation is as lazy as the query; a statement that is analyzed takes effect now, once. */
export async function explain(
  execution: Execution,
  { statement, analyze, verbose, format }: Explain,
  executeCommand: (execution: Execution, plan: LogicalPlan) => Plan | Promise<Plan>,
): Promise<Plan> {
  const subject = statement.kind === "execute" ? statement.statement : statement;
  if (isQuery(subject)) return explainQuery(execution.session, subject, { analyze, verbose }, format);
  const heading = describeCommand(subject);
  const rows = analyze
    ? await measure(execution, heading, verbose, async () => void await executeCommand(execution, subject))
    : await planRows(execution, "input" in subject ? subject.input : null, { verbose, format, heading });
  return explanationOf(() => rows);
}

/** The rows that explain a query. */
export async function explainRows(
  execution: Execution,
  query: Plan,
  options: ExplainOptions,
  format?: Explain["format"],
): Promise<Row[]> {
  const { analyze = false, verbose = false } = options;
  return analyze
    ? await measure(execution, undefined, verbose, () => countRows(execution, query))
    : await planRows(execution, query, { verbose, format });
}

interface Layout extends Pick<Explain, "verbose" | "format"> {
  /** Describes the statement that the query is part of. */
  readonly heading?: string;
}

async function planRows(execution: Execution, query: Plan | null, layout: Layout): Promise<Row[]> {
  const { settings } = execution.context.environment;
  const { verbose, heading, format = settings["explain.format"] } = layout;
  if (query) await execution.loadFunctions(query);
  if (format !== "indent" && !verbose) return [await drawnRow(execution, query, format, heading)];
  if (query === null) return [["logical_plan", heading!]];
  const logical: Row[] = verbose ? [["initial_logical_plan", printPlan(query)]] : [];
  const optimized = optimizePlan(execution.session, execution.context, query, (rule, plan) => {
    if (verbose) logical.push([`logical_plan after ${rule}`, printPlan(plan)]);
  });
  logical.push(["logical_plan", printPlan(optimized)]);
  const rows = settings["explain.physical_plan_only"] ? [] : logical;
  if (!settings["explain.logical_plan_only"]) {
    rows.push(["physical_plan", explainPhysical(await createPhysicalPlan(optimized, execution.executionContext()))]);
  }
  return rows.map(([planType, text]) => [planType, beneath(heading, text)]);
}

/** As in DataFusion, a tree shows the operators, and the other formats the logical plan. */
async function drawnRow(
  execution: Execution,
  query: Plan | null,
  format: keyof typeof DRAWINGS,
  heading?: string,
): Promise<Row> {
  const outlineOf = async (plan: Plan): Promise<Outline> =>
    format === "tree"
      ? physicalOutline(await createPhysicalPlan(plan, execution.executionContext()))
      : logicalOutline(plan);
  const outlines = query ? [await outlineOf(optimizePlan(execution.session, execution.context, query))] : [];
  const root = heading === undefined ? outlines[0] : outlineOfLine(heading, [], outlines);
  return [format === "tree" ? "physical_plan" : "logical_plan", DRAWINGS[format](root)];
}

async function countRows(execution: Execution, query: Plan): Promise<number> {
  let rowCount = 0;
  for await (const { length } of execution.execute(await optimizeToRun(execution, query))) rowCount += length;
  return rowCount;
}

/** Does `work`, which tells the number of rows in its result if it has one, and shows the queries that it ran. */
async function measure(
  execution: Execution,
  heading: string | undefined,
  verbose: boolean,
  work: () => Promise<number | undefined>,
): Promise<Row[]> {
  const { profile, plans } = execution.trace = { profile: new Profile(), plans: [] };
  const start = performance.now();
  const rowCount = await work();
  const duration = `${(performance.now() - start).toFixed(3)} ms`;
  const text = plans.map((physical) => explainPhysical(physical, profile)).join("\n");
  const rows: Row[] = [["Plan with Metrics", beneath(heading, text) + await noteOnThreads(execution)]];
  if (verbose && rowCount !== undefined) rows.push(["Output Rows", String(rowCount)]);
  if (verbose) rows.push(["Duration", duration]);
  return rows;
}

/** A last line, if threads are missing. */
async function noteOnThreads({ context, session }: Execution): Promise<string> {
  const { knownThreadStatus } = await loadThreads();
  const { count, reason } = await knownThreadStatus(context.environment.settings, session.memory.limit);
  if (reason === undefined) return "";
  // A reason may name a path, which is not for confined SQL to learn.
  return `\nThreads: ${count}, ${session.policy ? "for a reason that the context gives" : `because ${reason}`}`;
}

function beneath(heading: string | undefined, text: string): string {
  if (heading === undefined || text === "") return heading ?? text;
  return `${heading}\n${text.replace(/^/gm, "  ")}`;
}
