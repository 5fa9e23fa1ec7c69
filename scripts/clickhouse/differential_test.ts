// Random queries over tables in ClickHouse. CASES and FIRST_SEED choose more of them, or others.
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { clickHouse } from "../../remote.ts";
import { clickHouseType, stringLiteral } from "../../src/remote/clickhouse/values.ts";
import { answerOf } from "../../tests/differential/answers.ts";
import { attachedVariant, QuernEngine } from "../../tests/differential/engines/quern.ts";
import { explainError } from "../../tests/differential/explanations.ts";
import { databaseOf, databaseSetup, randomCase } from "../../tests/differential/generator/mod.ts";
import { TABLES } from "../../tests/differential/generator/tables.ts";
import { Session } from "./support.ts";

/** The same tables in ClickHouse's words. It has no intervals and no local times, so those are stored as text. */
async function statementsFor(setup: readonly string[]): Promise<string[]> {
  const context = new SessionContext();
  for (const statement of setup) await context.sql(statement);
  const statements = [];
  for (const table of TABLES) {
    const frame = await context.table(table);
    const columns = frame.logicalPlan().schema.map(({ name, type, nullable }) => {
      const stored = type.kind === "interval" || type.kind === "timestamp" ? "String" : clickHouseType(type);
      return `${name} ${nullable ? `Nullable(${stored})` : stored}`;
    });
    statements.push(`CREATE OR REPLACE TABLE ${table} (${columns}) ENGINE = Memory`);
    const rows = (await frame.toStrings()).map((row) =>
      `(${row.map((cell) => cell === null ? "NULL" : stringLiteral(cell).text)})`
    );
    if (rows.length > 0) statements.push(`INSERT INTO ${table} SETTINGS precise_float_parsing = 1 VALUES ${rows}`);
  }
  return statements;
}

test("random queries have the same answers when their tables are in ClickHouse", { timeout: 3_600_000 }, async () => {
  const [first, count] = [Number(process.env.FIRST_SEED ?? 0), Number(process.env.CASES ?? 600)];
  const session = new Session();
  const [own, attached] = [new QuernEngine(), attachedVariant(clickHouse(session), '"default"')];
  const differences = [];
  try {
    for (let seed = first; seed < first + count; seed++) {
      if (seed === first || databaseOf(seed) !== databaseOf(seed - 1)) {
        const setup = databaseSetup(databaseOf(seed), "quern");
        for (const engine of [own, attached]) await engine.execute(setup);
        for (const statement of await statementsFor(setup)) session.query(statement);
      }
      const given = randomCase(seed, "quern");
      if (given.change) continue;
      const expected = await answerOf(given, () => own.run(given));
      const actual = await answerOf(given, () => attached.run(given));
      if (expected.failed || actual.text === expected.text || explainError(actual)) continue;
      differences.push(`-- seed ${seed}\n${given.query}\n-- alone: ${expected.text}\n-- attached: ${actual.text}`);
    }
  } finally {
    session.close();
  }
  assert.ok(differences.length === 0, differences.join("\n"));
});
