import assert from "node:assert/strict";
import { type DialectName, loadDialect } from "../../dialects.ts";
import { SessionContext } from "../../mod.ts";

export const DIALECTS: readonly DialectName[] = ["mysql", "mariadb", "sqlite", "mssql", "bigquery"];

/** A context with every dialect, and a small table `t`. */
export async function context() {
  const ctx = new SessionContext({ targetPartitions: 1 });
  for (const name of DIALECTS) ctx.registerDialect(await loadDialect(name));
  await ctx.sql(`CREATE TABLE t (a INT, b INT, s TEXT, d DATE) AS VALUES
    (1, 10, 'x', '2024-01-31'), (2, NULL, 'Yy', '2023-12-25'), (3, 0, NULL, NULL), (NULL, 7, 'é_z', '2024-02-29')`);
  return ctx;
}

/** Each key is a query or a select list. Its value is the rows, with `|` between them and a space between cells. */
export async function checkAnswers(dialect: DialectName, expected: Record<string, string>) {
  const ctx = await context();
  for (const [text, rows] of Object.entries(expected)) {
    const frame = await ctx.sql(/^(?:\(?SELECT|WITH)/.test(text) ? text : `SELECT ${text}`, { dialect });
    const got = (await frame.toStrings()).map((row) => row.map((cell) => cell ?? "NULL").join(" ")).join("|");
    assert.equal(got, rows, `${text} gave ${got}, not ${rows}`);
  }
}
