// The differential generator's queries, over tables that ClickHouse reads.
import { SessionContext } from "../../mod.ts";
import { clickHouse } from "../../remote.ts";
import { clickHouseType, stringLiteral } from "../../src/remote/clickhouse/values.ts";
import { compareAttached } from "../../tests/differential/compare_attached.ts";
import { databaseSetup } from "../../tests/differential/generator/mod.ts";
import { ROW_KEY, TABLES } from "../../tests/differential/generator/tables.ts";
import { distribute, withClickHouse } from "./support.ts";

/** Whether each table is whole, or divided between two shards. */
export type Storage = "tables" | "shards";

const EXACT_PARSING = "precise_float_parsing = 1, date_time_input_format = 'best_effort'";

/** Compares `count` queries with Quern's own answers, and gives the differences. */
export function compareRandomQueries(storage: Storage, count: number, firstSeed: number): Promise<string[]> {
  return withClickHouse((session) => {
    async function load(database: number): Promise<void> {
      const suffix = storage === "shards" ? "_rows" : "";
      for (const statement of await statementsFor(databaseSetup(database, "quern"), suffix)) session.query(statement);
      if (storage === "shards") { for (const table of TABLES) distribute(session, table, table + suffix, ROW_KEY); }
    }
    return compareAttached({ database: clickHouse(session), schema: '"default"', load }, count, firstSeed);
  });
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
