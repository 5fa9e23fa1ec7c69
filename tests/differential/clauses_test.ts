import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { connectDuckDb, NEEDS_DUCKDB } from "../support/duckdb.ts";
import type { Rows } from "./answers.ts";
import { CLAUSE_QUERIES, clauseTable } from "./clause_queries.ts";
import { Dice } from "./dice.ts";

const SEEDS = 10;

const linesOf = (rows: Rows): string[] => rows.map((row) => row.map(String).join(" ")).sort();

test("PIVOT, COLUMNS and the other clauses have DuckDB's answers, and so has their toSql", NEEDS_DUCKDB, async () => {
  const peer = await connectDuckDb();
  try {
    for (let seed = 0; seed < SEEDS; seed++) {
      const dice = new Dice(seed);
      const ctx = new SessionContext({ batchSize: dice.pick([7, 8192]) });
      for (const statement of clauseTable(dice)) await Promise.all([ctx.sql(statement), peer.run(statement)]);
      for (const [clause, make] of Object.entries(CLAUSE_QUERIES)) {
        const query = make(dice);
        const { quern, duckdb } = typeof query === "string" ? { quern: query, duckdb: query } : query;
        const expected = linesOf((await peer.runAndReadAll(duckdb)).getRows());
        const frame = await ctx.sql(quern);
        for (const form of [frame, await ctx.sql(frame.toSql())]) {
          assert.deepEqual(linesOf(await form.toStrings()), expected, `${clause}, seed ${seed}: ${quern}`);
        }
      }
    }
  } finally {
    peer.closeSync();
  }
});
