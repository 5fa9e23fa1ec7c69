import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { col, lit, MemoryFileSystem, SessionContext } from "../../mod.ts";

const VALUES = `({
  at: new Date(5),
  bytes: new Uint8Array([1, 2]),
  list: [new Date(6)],
  set: new Set([1]),
  floats: new Float64Array([0.5]),
  map: new Map([["rye", 1]]),
  struct: { kg: 1, inner: { bytes: new Uint8Array([3]) } },
})`;

const inBothRealms = (code) => [runInNewContext(code), eval(code)];

async function assertTakenAlike(code, use) {
  const [foreign, own] = await Promise.all(inBothRealms(code).map((value) => use(new SessionContext(), value)));
  assert.deepEqual(foreign.schema().fields.map(String), own.schema().fields.map(String));
  assert.deepEqual(await foreign.toArray(), await own.toArray());
}

test("rows and columns from another realm are taken like any others", async () => {
  await assertTakenAlike(`[${VALUES}]`, (ctx, rows) => ctx.fromRows(rows));
  await assertTakenAlike("({ a: new Int32Array([1]), b: [new Date(5)] })", (ctx, columns) => ctx.fromColumns(columns));
});

test("so are parameters and literals", async () => {
  const query = "SELECT $at AS a, $bytes AS b, $list AS c, $map AS d, $struct AS e";
  const withoutSets = ({ set: _set, floats: _floats, ...params }) => params;
  await assertTakenAlike(VALUES, (ctx, values) => ctx.sql(query, { params: withoutSets(values) }));
  await assertTakenAlike(`new Map([["at", new Date(5)]])`, (ctx, params) => ctx.sql("SELECT $at AS at", { params }));
  await assertTakenAlike(VALUES, (ctx, values) => ctx.fromRows([{ a: 1 }]).select(col("a"), lit(values).alias("b")));
});

test("so are the results of users' functions", async () => {
  await assertTakenAlike("() => new Date(5)", (ctx, call) => {
    ctx.registerUdf({ name: "at", args: ["BIGINT"], returns: "TIMESTAMP", call });
    return ctx.sql("SELECT at(1) AS at");
  });
});

test("so are the contents of files", async () => {
  for (const code of ["new Uint8Array([97, 10, 49])", "new Uint8Array([97, 10, 49]).buffer"]) {
    await assertTakenAlike(code, (ctx, contents) => {
      ctx.registerFileSystem("mem://", new MemoryFileSystem({ "a.csv": contents }));
      return ctx.readCsv("mem://a.csv");
    });
  }
});
