import assert from "node:assert/strict";
import { test } from "node:test";
import { coalesce, col, datePart, SessionContext, when } from "../../mod.ts";

test("a Date beside a zoned column leaves the column in its zone", async () => {
  const ctx = new SessionContext();
  await ctx.sql("SET TIME ZONE 'Asia/Tokyo'");
  const visits = await ctx.sql("SELECT TIMESTAMPTZ '2024-05-01 08:00' AS seen");
  const [seen, epoch] = [col("seen"), new Date(0)];
  const choices = [
    coalesce(seen, epoch),
    when(seen.isNull(), epoch).otherwise(seen),
    when(seen.isNotNull(), seen).otherwise(epoch),
  ];
  for (const choice of choices) assert.deepEqual(await visits.select(datePart("hour", choice)).toStrings(), [["8"]]);
});
