import assert from "node:assert/strict";
import { test } from "node:test";
import { type DataFrame, QuernError, SessionContext } from "../../../mod.ts";
import { columnFor } from "../../../src/plan/builder/output.ts";
import { literal } from "../../../src/plan/expr.ts";
import type { Plan } from "../../../src/plan/plan.ts";
import { unparse } from "../../../src/sql/unparser/mod.ts";
import { sameType } from "../../../src/types/data_type.ts";
import { typeName } from "../../../src/types/type_name.ts";
import type { Value } from "../../../src/types/value.ts";
import { databaseSetup, randomCase, SEEDS_PER_DATABASE } from "../../differential/generator/mod.ts";
import { ZONES } from "../../differential/generator/zones.ts";
import { seededRandom } from "../../support/random.ts";
import { SAMPLE_TYPES, sampleValues } from "../../support/sample_values.ts";
import { inFreshSession, readRecords, sltFiles } from "../../support/slt_runner.ts";

const QUERY = /^[\s(]*(?:SELECT|WITH|VALUES|FROM)\b/i;

/** In this one, every local time is an instant, so that no cast fails. */
const UTC_DATABASE = ZONES.findIndex(({ name }) => name === "UTC");

async function answerOf(frame: DataFrame, isOrdered: boolean) {
  const rows = (await frame.toStrings()).map((row) => JSON.stringify(row));
  return { names: frame.logicalPlan().schema.map(({ name }) => name), rows: isOrdered ? rows : rows.sort() };
}

async function checkRoundTrip(ctx: SessionContext, frame: DataFrame, plan: Plan, isOrdered: boolean, place: string) {
  const sql = unparse(plan);
  const again = await ctx.sql(sql);
  const [got, wanted] = [await answerOf(again, isOrdered), await answerOf(frame, isOrdered)];
  assert.deepEqual(got, wanted, `${place}\n${sql}\n${JSON.stringify(got)}\nbut expected ${JSON.stringify(wanted)}`);
  assert.ok(plan.schema.every(({ type }, i) => sameType(type, again.logicalPlan().schema[i].type)), `${place}\n${sql}`);
}

/** A view outlives the table that it reads, but the table's name does not. */
function isClearRefusal(error: unknown) {
  return error instanceof QuernError && /^Cannot (?:write .* as SQL|find table)/.test(error.reason);
}

test("the queries of the SQL tests give the same rows once written out, as bound and as optimized", {
  timeout: 300_000,
}, async () => {
  let same = 0;
  let refused = 0;
  for (const file of sltFiles()) {
    await inFreshSession({ targetPartitions: 1 }, async (ctx, fill) => {
      // The text is meant for the parser's default settings.
      const changedSettings = new Set<string>();
      for (const { words, sql, line } of readRecords(file)) {
        if (words[1] === "error") continue;
        const frame = await ctx.sql(fill(sql));
        const [, verb, setting] = /^(SET|RESET) \S*?(sql_parser\.\w+)/i.exec(sql) ?? [];
        if (verb?.toUpperCase() === "SET") changedSettings.add(setting);
        else changedSettings.delete(setting);
        if (words[0] !== "query" || !QUERY.test(sql)) continue;
        const mayMisread = changedSettings.has("sql_parser.parse_float_as_decimal");
        // An optimized plan has taken such a call apart.
        const callsFileFunction = /\b(?:read_\w+|parquet_\w+|glob|sniff_csv)\(/.test(sql);
        for (
          const plan of mayMisread || callsFileFunction
            ? [frame.logicalPlan()]
            : [frame.logicalPlan(), frame.optimizedPlan()]
        ) {
          try {
            await checkRoundTrip(ctx, frame, plan, !words.includes("rowsort"), `${file}:${line}`);
            same++;
          } catch (error) {
            if (!isClearRefusal(error)) throw error;
            refused++;
          }
        }
      }
    });
  }
  assert.ok(same > 500 && same / (same + refused) >= 0.99, `${same} agree and ${refused} are refused`);
});

test("random queries give the same rows once written out", { timeout: 300_000 }, async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  for (const statement of databaseSetup(UTC_DATABASE, "quern")) await ctx.sql(statement);
  for (let n = 0; n < 100; n++) {
    const { form, query, isOrdered = false } = randomCase(UTC_DATABASE * SEEDS_PER_DATABASE + n, "quern");
    if (form === "change") continue;
    const frame = await ctx.sql(query);
    for (const plan of [frame.logicalPlan(), frame.optimizedPlan()]) {
      await checkRoundTrip(ctx, frame, plan, isOrdered, query);
    }
  }
});

test("a literal of any type keeps its type and value", { timeout: 60_000 }, async () => {
  const ctx = new SessionContext({ targetPartitions: 1 });
  for (const [seed, type] of SAMPLE_TYPES.entries()) {
    const cells = sampleValues(seededRandom(seed), type, 25).map((value) =>
      literal(type.kind === "map" && value ? [...new Map(value as [Value, Value][])] : value, type)
    );
    const schema = [{ ...columnFor({ expr: cells[0], name: "v" }), nullable: true }];
    const plan: Plan = { kind: "values", rows: cells.map((cell) => [cell]), schema };
    if (typeName(type).includes("Union(")) assert.throws(() => unparse(plan), /a literal of the type Union/);
    else await checkRoundTrip(ctx, await ctx.executeLogicalPlan(plan), plan, true, typeName(type));
  }
});
