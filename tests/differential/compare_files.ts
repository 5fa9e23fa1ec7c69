// Runs random queries over files, each under random settings, and compares the answers with DuckDB's.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SessionContext, type SessionOptions } from "../../mod.ts";
import { connectDuckDb } from "../support/duckdb.ts";
import { Dice } from "./dice.ts";
import { FileQueryGenerator, type Samples } from "./file_queries.ts";
import { declareTable, FILE_COLUMNS, FILE_TABLES, STORES, writeTables } from "./file_tables.ts";

type Peer = Awaited<ReturnType<typeof connectDuckDb>>;
type Rows = readonly (readonly unknown[])[];

/** Queries with larger answers are skipped, to keep runs short. */
const MOST_ROWS = 40_000;

/** Little enough that the larger joins, sorts and aggregations spill. */
const TIGHT_BYTES_PER_THREAD = 3 * 2 ** 20;

/** A description of each difference among the seeds from `first` on. Needs DuckDB. */
export async function* differencesOnFiles(first: number, count: number): AsyncGenerator<string> {
  const folder = mkdtempSync(join(tmpdir(), "quern-differential-"));
  const peer = await connectDuckDb();
  try {
    await writeTables(peer, new SessionContext(), folder);
    const samples = await sampleColumns(peer);
    for (let seed = first; seed < first + count; seed++) {
      const dice = new Dice(seed);
      const { sql, ordered } = new FileQueryGenerator(dice, samples).query();
      const expected = await peer.runAndReadUntil(sql, MOST_ROWS).catch((error: Error) => {
        // DuckDB turns two bounds on a list into a BETWEEN, which it then cannot run.
        if (!error.message.includes("Invalid type for BETWEEN")) throw error;
      });
      if (!expected || expected.currentRowCount >= MOST_ROWS) continue;
      const options = randomOptions(dice);
      const setup = [...FILE_TABLES.keys()].flatMap((table) => declareTable(table, dice.pick(STORES), folder));
      const difference = await run(options, setup, sql).then(
        (rows) => firstDifference(linesOf(rows, ordered), linesOf(expected.getRows(), ordered)),
        String,
      );
      if (difference) yield [`-- seed ${seed}: ${JSON.stringify(options)}`, ...setup, sql, difference].join("\n");
    }
  } finally {
    peer.closeSync();
    rmSync(folder, { recursive: true });
  }
}

async function sampleColumns(peer: Peer): Promise<Samples> {
  const samples = new Map<string, string[]>();
  for (const { name } of FILE_COLUMNS) {
    const sql = `SELECT CAST(${name} AS VARCHAR) FROM big WHERE id % 50 = 0 AND ${name} IS NOT NULL ORDER BY id`;
    samples.set(name, (await peer.runAndReadAll(sql)).getRows().flat());
  }
  return samples;
}

function randomOptions(dice: Dice): SessionOptions {
  const threads = dice.pick([1, 2]);
  return {
    targetPartitions: threads,
    batchSize: dice.pick([100, 1000, 8192]),
    memoryLimit: dice.pick([undefined, threads * TIGHT_BYTES_PER_THREAD]),
    settings: { "execution.parallel_min_rows": 0, "execution.code_generation": dice.chance(0.8) },
  };
}

async function run(options: SessionOptions, setup: readonly string[], sql: string): Promise<Rows> {
  const context = new SessionContext(options);
  for (const statement of setup) await context.sql(statement);
  return await (await context.sql(sql)).toStrings();
}

function linesOf(rows: Rows, ordered: boolean): string[] {
  const lines = rows.map((row) => row.map(cellText).join(" | "));
  return ordered ? lines : lines.sort();
}

/** The engines differ in trailing zeros, the sign of zero and what stands between a date and its time. */
function cellText(cell: unknown): string {
  return String(cell ?? "NULL").replace("Infinity", "inf").replace(/(?<=\d)T(?=\d)/, " ").replace(
    /\.0+$|(?<=\.\d*[1-9])0+$/,
    "",
  )
    .replace(/^-0$/, "0");
}

function firstDifference(actual: readonly string[], expected: readonly string[]): string | undefined {
  for (let row = 0; row < Math.max(actual.length, expected.length); row++) {
    if (actual[row] === expected[row]) continue;
    return `-- row ${row}: ${actual[row]} (of ${actual.length}), but DuckDB has ${
      expected[row]
    } (of ${expected.length})`;
  }
  return undefined;
}
