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

test("the extremes of many groups are found in rows that come in any order", async () => {
  const rows = "SELECT value % 5000 k, value // 5000 * 7 % 11 - 5 v FROM range(55000)";
  const groups = `SELECT min(v) low, max(v) high FROM (${rows}) GROUP BY k`;
  assert.deepEqual(await rowOf(`SELECT count(*) FROM (${groups}) WHERE low = -5 AND high = 5`), ["5000"]);
});

test("calls that share a batch's counts keep their own NULLs and filters", async () => {
  const calls = "count(*) n, avg(value) mean, count(nullif(value % 2, 0)) odd, count(*) FILTER (value < 15000) half";
  const groups = `SELECT value % 3 k, ${calls} FROM range(30000) GROUP BY 1`;
  const isRight = "n = 10000 AND mean = 14998.5 + k AND odd = 5000 AND half = 5000";
  assert.deepEqual(await rowOf(`SELECT count(*) FROM (${groups}) WHERE ${isRight}`), ["3"]);
});
