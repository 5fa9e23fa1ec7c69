import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

async function rowOf(query: string) {
  return (await (await new SessionContext({ targetPartitions: 1 }).sql(query)).toStrings())[0];
}

test("groups are whole when a growing table gives way to raw partitioning", async () => {
  // Every other row is in one hot group, and each of the 300,000 other groups has two rows far apart.
  const key = "CASE WHEN value % 2 = 0 THEN -1 ELSE value % 600000 * 4000000007 END";
  const groups = `SELECT count(*) n FROM range(1200000) GROUP BY ${key}`;
  assert.deepEqual(await rowOf(`SELECT count(*), min(n), sum(n) FROM (${groups})`), ["300001", "2", "1200000"]);
});

test("medians of many groups see the rows from before and after partitioning begins", async () => {
  const groups = "SELECT value % 500 k, median(value) m, count(*) n FROM range(400500) GROUP BY 1";
  assert.deepEqual(await rowOf(`SELECT count(*) FROM (${groups}) WHERE m = 200000 + k AND n = 801`), ["500"]);
});
