import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext, type TableProvider } from "../../../mod.ts";
import { seededRandom } from "../../support/random.ts";
import { randomCalls } from "../window/frame_queries.ts";

const SCHEMA = { id: "INT", k: "INT", p: "INT", x: "INT", s: "VARCHAR", f: "DOUBLE", ts: "TIMESTAMP" } as const;

/** The same rows as `sorted`, which declares their order and gives them in uneven pages, and as `plain`. */
function twoTables(seed: number, sortedBy: TableProvider["sortedBy"], isDescending: boolean = false): SessionContext {
  const random = seededRandom(seed);
  const below = (limit: number): number => Math.floor(random() * limit);
  let [k, hours] = [0, 0];
  const rows = Array.from({ length: 300 }, (_, id) => ({
    id,
    k: id >= 290 ? null : k += below(3) * below(2),
    p: below(9) === 0 ? null : below(2) * below(6),
    x: below(3) === 0 ? null : below(9),
    s: below(3) === 0 ? null : `s${below(40)}`,
    f: below(9) / 4,
    ts: new Date(Date.UTC(2024, 0, 20, hours += below(20))),
  }));
  if (isDescending) rows.reverse();
  function* pages(): Generator<object[]> {
    for (let start = 0; start < rows.length;) yield rows.slice(start, start += 1 + below(2) * below(40));
  }
  const ctx = new SessionContext();
  ctx.registerTable("sorted", { schema: SCHEMA, scan: pages, sortedBy });
  ctx.registerTable("plain", { schema: SCHEMA, scan: () => rows });
  return ctx;
}

async function rowsOf(ctx: SessionContext, text: string): Promise<unknown[][]> {
  return await (await ctx.sql(text)).toStrings();
}

/** Holds that a query over `$t` uses an operator on the sorted table, and gives what it does on the plain one. */
async function assertAgrees(ctx: SessionContext, text: string, operator: RegExp): Promise<void> {
  const [sorted, plain] = ["sorted", "plain"].map((name) => text.replaceAll("$t", name));
  assert.match(String((await rowsOf(ctx, `EXPLAIN ${sorted}`)).at(-1)), operator, text);
  assert.deepEqual(await rowsOf(ctx, sorted), await rowsOf(ctx, plain), text);
}

const NUMBERS = ["1", "4"];
const INTERVALS = ["INTERVAL '30' HOUR", "INTERVAL '1' MONTH"];
const WINDOWS = [
  { window: "ORDER BY k", sortedBy: ["k"], distances: NUMBERS },
  { window: "ORDER BY k DESC", sortedBy: [{ column: "k", descending: true }], distances: NUMBERS },
  { window: "ORDER BY ts", sortedBy: ["ts"], distances: INTERVALS },
  { window: "PARTITION BY k / 10 ORDER BY k", sortedBy: ["k"], distances: NUMBERS },
  { window: "PARTITION BY p ORDER BY k", sortedBy: ["k"], distances: NUMBERS, isBounded: true },
  { window: "PARTITION BY p ORDER BY ts", sortedBy: ["ts"], distances: INTERVALS, isBounded: true },
  { window: "PARTITION BY p, k / 20 ORDER BY k", sortedBy: ["k"], distances: NUMBERS, isBounded: true },
  {
    window: "PARTITION BY p ORDER BY k DESC",
    sortedBy: [{ column: "k", descending: true }],
    distances: NUMBERS,
    isBounded: true,
  },
];

for (const [index, { sortedBy, ...options }] of WINDOWS.entries()) {
  test(`windows over a sorted table agree with those in memory: ${options.window}`, async () => {
    for (let seed = 1000 * index; seed < 1000 * index + 2; seed++) {
      const ctx = twoTables(seed, sortedBy, options.window.endsWith("DESC"));
      const calls = randomCalls(1 + seed % 2 * 7, { ...options, seed, counts: [1, 5] });
      await assertAgrees(ctx, `SELECT id, ${calls} FROM $t ORDER BY id`, /StreamingWindow/);
    }
  });
}

test("frames with a gap stream too", async () => {
  const ctx = twoTables(5, ["k"]);
  const frames = [
    "ROWS BETWEEN 3 PRECEDING AND 2 FOLLOWING EXCLUDE GROUP",
    "RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING EXCLUDE TIES",
    "GROUPS 1 PRECEDING EXCLUDE CURRENT ROW",
  ];
  const calls = ["sum(x)", "median(x)", "nth_value(s, -2)"]
    .flatMap((call) => frames.map((frame) => `${call} OVER (w ${frame})`))
    .map((call, i) => `${call} AS c${i}`);
  for (const window of ["ORDER BY k", "PARTITION BY p ORDER BY k"]) {
    await assertAgrees(ctx, `SELECT id, ${calls} FROM $t WINDOW w AS (${window}) ORDER BY id`, /StreamingWindow/);
  }
});

test("groups and sorts on a prefix of the order agree with those in memory", async () => {
  const ctx = twoTables(1, ["k", "id"]);
  const queries = [
    "SELECT k, count(*), array_agg(x), median(f) FROM $t GROUP BY k ORDER BY k",
    "SELECT p, k / 7 AS b, sum(x), count(DISTINCT s), count(DISTINCT x) FROM $t GROUP BY p, b ORDER BY b, p",
    "SELECT DISTINCT k, p FROM $t WHERE x > 2 ORDER BY k, p",
    "SELECT -k AS m, p, max(s) FROM $t GROUP BY m, ROLLUP (p) ORDER BY m DESC NULLS LAST, p, 3",
    "SELECT k - k % 5 AS m, count(*) FROM $t GROUP BY m ORDER BY m",
    "SELECT to_timestamp_millis(k) AS m, count(*) FROM $t GROUP BY m ORDER BY m",
    "SELECT k, x, id FROM $t ORDER BY k, x DESC, id LIMIT 70",
    "SELECT id, ntile(3) OVER (PARTITION BY k / 9 ORDER BY x, id) FROM $t ORDER BY id",
    "SELECT k, sum(n) FROM (SELECT k, lead(x) OVER (PARTITION BY p ORDER BY k) AS n FROM $t) GROUP BY k ORDER BY k",
    "SELECT k, count(value) FROM range(4) r RIGHT JOIN $t ON value = p GROUP BY k ORDER BY k",
  ];
  for (const text of queries) await assertAgrees(ctx, text, /PerRun/);
  const byTime = twoTables(2, ["ts"]);
  for (const bin of ["date_trunc('week', ts)", "date_bin('50 hours', ts)", "CAST(ts AS DATE)"]) {
    await assertAgrees(byTime, `SELECT ${bin} AS b, count(*) FROM $t GROUP BY b ORDER BY b`, /PerRun/);
  }
});

test("a sort is dropped only if the order satisfies it", async () => {
  const ctx = twoTables(3, ["k", "id"]);
  const sorts = /Sort|TopK/;
  await assertAgrees(ctx, "SELECT id FROM $t ORDER BY k, id", /^(?![^]*(Sort|TopK))/);
  await assertAgrees(ctx, "SELECT id FROM $t WHERE k = 4 ORDER BY id LIMIT 2", /^(?![^]*(Sort|TopK))/);
  for (const keys of ["k DESC", "k NULLS FIRST", "id DESC", "k % 5", "k / 5, id DESC", "-k"]) {
    await assertAgrees(ctx, `SELECT id FROM $t ORDER BY ${keys}`, sorts);
  }
});

test("a join keeps the order of a sorted table", async () => {
  const ctx = twoTables(4, ["id"]);
  await ctx.sql("SET execution.batch_size = 16");
  const other = "(SELECT value % 7 AS a, value AS b FROM range(30)) r";
  const joins = [
    `LEFT JOIN ${other} ON a = p`,
    `LEFT JOIN ${other} ON a = p AND b > 3 * x`,
    `LEFT JOIN ${other} ON b BETWEEN x AND x + p`,
    `JOIN ${other} ON a = p OR b = x`,
    `FULL JOIN ${other} ON b = x`,
    `WHERE NOT EXISTS (SELECT 1 FROM ${other} WHERE a = p AND b < x)`,
    `ASOF LEFT JOIN ${other} ON a = p AND x >= b WHERE b IS DISTINCT FROM 3`,
  ];
  for (const join of joins) await assertAgrees(ctx, `SELECT id FROM $t ${join} ORDER BY id`, /Join/);
});

/** `ticks` counts from 0. Reading far into it is a failure. */
function endless(unbounded?: boolean, memoryLimit?: string): SessionContext {
  function* scan(): Generator<object[]> {
    for (let n = 0; n < 150_000; n += 1000) yield Array.from({ length: 1000 }, (_, i) => ({ n: n + i }));
    throw new Error("It read too far");
  }
  const ctx = new SessionContext({ memoryLimit });
  ctx.registerTable("ticks", { schema: { n: "BIGINT" }, scan, sortedBy: ["n"], unbounded });
  return ctx;
}

test("queries over an endless table give their first rows", async () => {
  const firstRows: Record<string, string> = {
    "SELECT sum(n) OVER (ORDER BY n ROWS 1 PRECEDING) FROM ticks": "0 1 3",
    "SELECT row_number() OVER (ORDER BY n) FROM ticks": "1 2 3",
    "SELECT lead(n) OVER (PARTITION BY n % 5 ORDER BY n) FROM ticks ORDER BY n": "5 6 7",
    "SELECT count(*) OVER (PARTITION BY n ORDER BY n) + sum(n) OVER (PARTITION BY n % 2 ORDER BY n) FROM ticks":
      "1 2 3",
    "SELECT sum(n) FROM ticks GROUP BY n / 2000": "1999000 5999000 9999000",
    "SELECT DISTINCT n / 10 FROM ticks": "0 1 2",
    "SELECT n FROM ticks ORDER BY n / 3, n DESC": "2 1 0",
    "SELECT n FROM range(5, 9) JOIN ticks ON n = value ORDER BY n": "5 6 7",
    "SELECT n FROM ticks WHERE n IN (SELECT value * 2 FROM range(1000000))": "0 2 4",
  };
  for (const unbounded of [undefined, true]) {
    for (const [text, expected] of Object.entries(firstRows)) {
      assert.equal((await rowsOf(endless(unbounded), `${text} LIMIT 3`)).join(" "), expected, text);
    }
  }
});

test("streaming operators keep little, however many rows pass", async () => {
  const ctx = endless(true, "1M");
  const text = `SELECT sum(n) OVER w, first_value(n) OVER w, lag(n) OVER w, count(*) OVER (ORDER BY n)
    FROM (SELECT DISTINCT n FROM ticks) WINDOW w AS (PARTITION BY n % 2 ORDER BY n) LIMIT 1 OFFSET 140000`;
  assert.deepEqual(await rowsOf(ctx, text), [["4900070000", "0", "139998", "140001"]]);
});

test("a plan that could never give a row is refused, by the name of its operator", async () => {
  const operators: Record<string, string> = {
    "SELECT count(*) FROM ticks": "Aggregate",
    "SELECT n % 2, count(*) FROM ticks GROUP BY 1": "HashAggregate",
    "SELECT n FROM ticks ORDER BY n DESC": "Sort",
    "SELECT n FROM ticks ORDER BY n % 7 LIMIT 1": "TopK",
    "SELECT sum(n) OVER () FROM ticks": "Window",
    "SELECT ntile(2) OVER (ORDER BY n) FROM ticks": "Window",
    "SELECT 1 FROM ticks a JOIN ticks b ON a.n = b.n + 1": "HashJoin",
    "SELECT value FROM range(3) WHERE NOT EXISTS (SELECT 1 FROM ticks WHERE n = value)": "HashJoin",
  };
  for (const [text, operator] of Object.entries(operators)) {
    const message = new RegExp(`^${operator} needs all of its input.*unbounded table "ticks"`);
    await assert.rejects(endless(true).query(text), { kind: "plan", message }, text);
  }
  assert.deepEqual(await endless(true).query("SELECT max(n) AS n FROM (SELECT n FROM ticks LIMIT 5)"), [{ n: 4 }]);
});

test("rows are given while their source is idle, and a union does not wait for it", async () => {
  const ctx = new SessionContext();
  for (const [name, first] of [["a", 0], ["b", 10]] as const) {
    const scan = async function* (): AsyncGenerator<object> {
      for (let n = first; n < first + 5; n++) yield { n };
      await new Promise(() => {});
    };
    ctx.registerTable(name, { schema: { n: "INT" }, scan, unbounded: true });
  }
  const text = "SELECT sum(n) AS total FROM (SELECT n FROM a UNION ALL SELECT n FROM b LIMIT 10)";
  assert.deepEqual(await ctx.query(text), [{ total: 70 }]);
});

test("a row out of the declared order is an error that names it", async () => {
  const ctx = new SessionContext();
  const scan = (): object[][] => [[{ n: 1 }, { n: 5 }], [{ n: 4 }]];
  ctx.registerTable("t", { schema: { n: "INT" }, scan, sortedBy: ["n"] });
  const message = /The table "t" is not in its declared order \(n\): row 3 has \(4\) after \(5\)/;
  await assert.rejects(ctx.query("SELECT n, count(*) FROM t GROUP BY n"), { kind: "data", message });
});

test("a declared order must be well formed", () => {
  const register = (more: object) => () =>
    new SessionContext().registerTable("t", { schema: { n: "INT" }, scan: () => [], ...more });
  assert.throws(register({ sortedBy: ["m"] }), /Cannot find column "m"/);
  assert.throws(register({ sortedBy: "n" }), /sortedBy must be a list/);
  assert.throws(register({ sortedBy: [{ column: "n", descending: 1 }] }), /sortedBy must be a list/);
  assert.throws(register({ unbounded: "yes" }), /unbounded must be true or false/);
});

test("a table that ends is streamed only for its first rows, or where memory is short", async () => {
  const streams = async (text: string, memoryLimit: string = "1G"): Promise<boolean> => {
    const ctx = new SessionContext({ memoryLimit });
    ctx.registerTable("t", { schema: SCHEMA, scan: () => [], sortedBy: ["k"], unbounded: false });
    return /PerRun|StreamingWindow/.test(String(await rowsOf(ctx, `EXPLAIN ${text}`)));
  };
  for (const text of ["SELECT k, sum(x) AS n FROM t GROUP BY k", "SELECT k, sum(x) OVER (ORDER BY k) AS n FROM t"]) {
    for (const end of ["", "ORDER BY k", "ORDER BY n LIMIT 3", "ORDER BY k DESC LIMIT 3"]) {
      assert.equal(await streams(`${text} ${end}`), false, `${text} ${end}`);
    }
    for (const end of ["LIMIT 3", "ORDER BY k LIMIT 3", "ORDER BY k / 2, n LIMIT 3"]) {
      assert.equal(await streams(`${text} ${end}`), true, `${text} ${end}`);
    }
    assert.equal(await streams(text, "4M"), true, text);
  }
  assert.equal(await streams("SELECT count(DISTINCT s) OVER (ORDER BY k) FROM t", "4M"), false);
});
