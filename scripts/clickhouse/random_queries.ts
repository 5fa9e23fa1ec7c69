// The differential generator's queries, over tables that ClickHouse reads.
import { type RemoteDatabase, s3FileSystem, SessionContext } from "../../mod.ts";
import { clickHouse } from "../../remote.ts";
import type { Table } from "../../src/plan/catalog.ts";
import { nodesOf } from "../../src/plan/copy_plan.ts";
import { clickHouseType, stringLiteral } from "../../src/remote/clickhouse/values.ts";
import { compareAttached } from "../../tests/differential/compare_attached.ts";
import { databaseSetup } from "../../tests/differential/generator/mod.ts";
import { ROW_KEY, TABLES } from "../../tests/differential/generator/tables.ts";
import { withStore } from "../../tests/fs/object_store.ts";
import { type ChdbSession, distribute, withClickHouse } from "./support.ts";

/** Each table is whole, or is divided between two shards, or is a Parquet file on S3. */
export type Storage = "tables" | "shards" | "files";

const EXACT_PARSING = "precise_float_parsing = 1, date_time_input_format = 'best_effort'";

/** Compares `count` queries with Quern's own answers, and gives the differences. */
export function compareRandomQueries(storage: Storage, count: number, firstSeed: number): Promise<string[]> {
  return withClickHouse((session) => {
    if (storage === "files") return compareOverFiles(session, count, firstSeed);
    async function load(database: number): Promise<void> {
      const suffix = storage === "shards" ? "_rows" : "";
      for (const statement of await statementsFor(databaseSetup(database, "quern"), suffix)) session.query(statement);
      if (storage === "shards") { for (const table of TABLES) distribute(session, table, table + suffix, ROW_KEY); }
    }
    return compareAttached({ database: clickHouse(session), schema: '"default"', load }, count, firstSeed);
  });
}

async function compareOverFiles(session: ChdbSession, count: number, firstSeed: number): Promise<string[]> {
  let differences: string[] = [];
  await withStore(async ({ endpoint }) => {
    const writer = new SessionContext();
    writer.registerFileSystem("s3://lake", await s3FileSystem({ endpoint, anonymous: true }));
    const tables = new Map<string, Table>();
    async function load(database: number): Promise<void> {
      for (const statement of databaseSetup(database, "quern")) await writer.sql(statement);
      for (const name of TABLES) {
        const path = `s3://lake/${database}/${name}.parquet`;
        // Parquet has no negative intervals.
        await writer.sql(`COPY (SELECT * REPLACE (CAST(span AS TEXT) AS span) FROM ${name}) TO '${path}'`);
        const scan = nodesOf((await writer.readParquet(path)).logicalPlan()).find((node) => node.kind === "scan")!;
        tables.set(name, { kind: "table", source: scan.source });
      }
    }
    // The tables over files pass for an attached catalog, under the rule that a context's engine has.
    const schema = { tableNames: () => TABLES, tableExists: () => true, table: (name: string) => tables.get(name) };
    const database: RemoteDatabase = {
      rule: clickHouse(session, { minFileBytes: 0 }).fileRule!,
      open: () => Promise.resolve({ schemaNames: () => ["lake"], schema: () => schema }),
    };
    differences = await compareAttached({ database, schema: "lake", load }, count, firstSeed);
  });
  return differences;
}

/** The same tables in ClickHouse's words. It has no intervals and no local times, so those are stored as text. */
async function statementsFor(setup: readonly string[], suffix: string): Promise<string[]> {
  const context = new SessionContext();
  for (const statement of setup) await context.sql(statement);
  const statements = [];
  for (const table of TABLES) {
    const frame = await context.table(table);
    const columns = frame.logicalPlan().schema.map(({ name, type, nullable }) => {
      const isText = type.kind === "interval" || (type.kind === "timestamp" && type.zone === null);
      const stored = isText ? "String" : clickHouseType(type);
      return `${name} ${nullable ? `Nullable(${stored})` : stored}`;
    });
    statements.push(`CREATE OR REPLACE TABLE ${table}${suffix} (${columns}) ENGINE = Memory`);
    const rows = (await frame.toStrings()).map((row) =>
      `(${row.map((cell) => cell === null ? "NULL" : stringLiteral(cell).text)})`
    );
    if (rows.length > 0) statements.push(`INSERT INTO ${table}${suffix} SETTINGS ${EXACT_PARSING} VALUES ${rows}`);
  }
  return statements;
}
