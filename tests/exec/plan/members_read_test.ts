import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../../mod.ts";
import { run } from "../../support/session_fixtures.ts";

/** The same nested rows in memory, as `kept`, and in a Parquet file, as `stored`. */
async function nestedTables(): Promise<SessionContext> {
  const ctx = new SessionContext({ targetPartitions: 1, batchSize: 16 });
  ctx.registerFileSystem("mem://", new MemoryFileSystem());
  await run(
    ctx,
    `CREATE TABLE kept AS SELECT value AS id,
      CASE WHEN value % 7 > 0 THEN {
        a: nullif(value % 5, 0), "Name": 'n' || value,
        deep: CASE WHEN value % 3 > 0 THEN {x: value, y: [value, 2]} END, m: map {'k': {p: value, q: 1}}
      } END AS s,
      CASE WHEN value % 4 > 0 THEN array_slice([{u: value, v: 'x'}, NULL, {u: NULL, v: 'z'}], 1, value % 5) END AS l
    FROM range(50)`,
    "COPY kept TO 'mem://t.parquet'",
  );
  await ctx.registerParquet("stored", "mem://t.parquet");
  return ctx;
}

const MEMBERS_BY_QUERY: Readonly<Record<string, string | undefined>> = {
  "SELECT s['a'] FROM $t": "s.a",
  "SELECT s['name'] FROM $t WHERE s['deep']['x'] > 9": "s.Name, s.deep.x",
  "SELECT s['deep'] FROM $t": "s.deep",
  "SELECT s IS NULL, s['deep'] IS NULL, array_length(l) FROM $t": "s.deep, l",
  "SELECT s['m']['k']['p'] FROM $t": "s.m",
  "SELECT l[3]['v'] FROM $t": "l.v",
  "SELECT item['u'] FROM (SELECT unnest(l) AS item FROM $t WHERE s['a'] > 1)": "s.a, l.u",
  "SELECT r['a'] FROM (SELECT s AS r FROM $t ORDER BY id DESC LIMIT 30)": "s.a",
  "SELECT r['a'] FROM (SELECT s AS r FROM $t UNION ALL SELECT s FROM kept)": "s.a",
  "SELECT s['a'] FROM $t RIGHT JOIN range(60) ON id = value ORDER BY value": "s.a",
  "SELECT s['a'], s FROM $t": undefined,
  "SELECT r['u'] FROM (SELECT DISTINCT unnest(l) AS r FROM $t) ORDER BY 1": undefined,
  "SELECT array_transform(l, item -> item['v']) FROM $t": undefined,
};

test("a scan reads only the members of structs that the query does, and gives the same rows", async () => {
  const ctx = await nestedTables();
  for (const [query, members] of Object.entries(MEMBERS_BY_QUERY)) {
    const stored = query.replace("$t", "stored");
    assert.deepEqual(await run(ctx, stored), await run(ctx, query.replace("$t", "kept")), query);
    const plan = String(await run(ctx, `EXPLAIN ${stored}`));
    assert.equal(/Scan: stored\b.*members=\[(.*?)\]/.exec(plan)?.[1], members, query);
  }
});

test("the leaves of members that are not read are not fetched", async () => {
  const ctx = await nestedTables();
  const bytesRead = async (selection: string): Promise<number> => {
    const plan = String(await run(ctx, `EXPLAIN ANALYZE SELECT ${selection} FROM stored`));
    const [, count, unit] = /bytes_read=([\d.]+) (K?)B/.exec(plan)!;
    return Number(count) * (unit ? 1024 : 1);
  };
  assert.ok(3 * await bytesRead("s['a']") < await bytesRead("s"));
});
