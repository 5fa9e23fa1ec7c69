// Runs random queries four ways, and reports those whose answers differ.
import { SessionContext } from "../../mod.ts";
import type { Plan } from "../../src/plan/plan.ts";
import { rewriteExpr } from "../../src/plan/walk_expr.ts";
import { mapExprs, mapInputs } from "../../src/plan/walk_plan.ts";
import { connectDuckDb, duckdb } from "../support/duckdb.ts";
import { Dice } from "./dice.ts";
import { randomQuery } from "./queries.ts";
import { createTables } from "./tables.ts";

/** Runs of this many seeds share their tables. */
const SEEDS_PER_DATABASE = 20;

export interface Outcome {
  readonly seed: number;
  readonly setup: readonly string[];
  readonly sql: string;
  /** The sorted rows, or the error, by way of running. DuckDB's are missing where it refuses the query. */
  readonly answers: ReadonlyMap<string, string>;
  readonly agrees: boolean;
}

/** The outcomes of the seeds from `first` on. A seed always gives the same tables and query. */
export async function* compareQueries(first: number, count: number): AsyncGenerator<Outcome> {
  const optimized = new SessionContext();
  const plain = new SessionContext();
  await plain.sql("SET datafusion.optimizer.enabled = false");
  const peer = duckdb && await connectDuckDb();
  let setup: string[] = [];
  try {
    for (let seed = first; seed < first + count; seed++) {
      if (seed === first || seed % SEEDS_PER_DATABASE === 0) {
        setup = createTables(new Dice(-1 - Math.floor(seed / SEEDS_PER_DATABASE)));
        for (const statement of setup) {
          await Promise.all([optimized.sql(statement), plain.sql(statement), peer?.run(statement)]);
        }
      }
      const dice = new Dice(seed);
      const sql = randomQuery(dice);
      const misled = async () => {
        const plan = await optimized.state().createLogicalPlan(sql) as Plan;
        return (await optimized.executeLogicalPlan(withRandomStatistics(plan, dice))).toStrings();
      };
      const answers = new Map([
        ["optimized", await answerOf(async () => (await optimized.sql(sql)).toStrings())],
        ["optimizer off", await answerOf(async () => (await plain.sql(sql)).toStrings())],
        ["random statistics", await answerOf(misled)],
      ]);
      const failed = [...answers.values()].some(isError);
      const expected = peer && await answerOf(async () => (await peer.runAndReadAll(sql)).getRows());
      if (expected !== undefined && !isError(expected)) answers.set("DuckDB", expected);
      yield { seed, setup, sql, answers, agrees: !failed && new Set(answers.values()).size === 1 };
    }
  } finally {
    peer?.closeSync();
  }
}

export function describeOutcome({ seed, setup, sql, answers }: Outcome): string {
  const lines = [...answers].map(([way, answer]) => `-- ${way}: ${answer}`);
  return [`-- seed ${seed}`, ...setup.map((statement) => `${statement};`), `${sql};`, ...lines].join("\n");
}

async function answerOf(run: () => Promise<readonly (readonly unknown[])[]>): Promise<string> {
  try {
    return `[${(await run()).map((row) => row.map(cellText).join(" ")).sort().join(", ")}]`;
  } catch (error) {
    return String(error);
  }
}

function isError(answer: string): boolean {
  return !answer.startsWith("[");
}

/** The engines give numbers different scales. */
function cellText(cell: unknown): string {
  const text = String(cell ?? "NULL");
  return /^-?[\d.]/.test(text) ? String(Number(text)) : JSON.stringify(text);
}

/** No answer may depend on statistics, and false ones lead small tables down the paths meant for large ones. */
function withRandomStatistics(plan: Plan, dice: Dice): Plan {
  if (plan.kind === "scan") {
    const { source } = plan;
    const columns = source.fields.map(() => ({ distinctCount: 10 ** dice.between(0, 4) }));
    const statistics = { rowCount: 10 ** dice.between(1, 7), columns };
    return {
      ...plan,
      source: { fields: source.fields, statistics: () => statistics, scan: (request) => source.scan(request) },
    };
  }
  return mapExprs(
    mapInputs(plan, (input) => withRandomStatistics(input, dice)),
    (expr) =>
      rewriteExpr(
        expr,
        (part) => part.kind === "subquery" ? { ...part, plan: withRandomStatistics(part.plan, dice) } : part,
      ),
  );
}
