import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";
import { withFolder } from "../../support/session_fixtures.ts";

async function ordered(location: string, format: string = "CSV", kind: string = ""): Promise<SessionContext> {
  const ctx = new SessionContext();
  await ctx.sql(
    `CREATE ${kind} EXTERNAL TABLE t (n INT, s TEXT) STORED AS ${format} WITH ORDER (n) LOCATION '${location}'`,
  );
  return ctx;
}

const COUNTS = "SELECT n, count(*) AS rows FROM t GROUP BY n ORDER BY n LIMIT 5";

test("a file that is not in its declared order fails only the queries that rely on it", () =>
  withFolder({}, async (folder: string) => {
    const file = join(folder, "a.csv");
    writeFileSync(file, "n,s\n1,a\n3,b\n2,c\n");
    const ctx = await ordered(file);
    assert.equal((await ctx.query("SELECT * FROM t ORDER BY s")).length, 3);
    await assert.rejects(ctx.query(COUNTS), { kind: "data", file, row: 3, message: /row 3 has \(2\) after \(3\)/ });
  }));

test("files that are each sorted give right answers, even if one appears after planning", () =>
  withFolder({}, async (folder: string) => {
    writeFileSync(join(folder, "a.csv"), "n,s\n1,a\n3,b\n");
    const ctx = await ordered(`${folder}/`);
    writeFileSync(join(folder, "b.csv"), "n,s\n1,c\n2,d\n");
    for (let run = 0; run < 2; run++) {
      assert.deepEqual(await ctx.query(COUNTS), [{ n: 1, rows: 2 }, { n: 2, rows: 1 }, { n: 3, rows: 1 }]);
    }
  }));

/** Runs `work` on a table over a named pipe, which stays open until `end` is called or the work is done. */
function withPipe(
  format: string,
  work: (ctx: SessionContext, write: (text: string) => void, end: () => void) => Promise<void>,
): Promise<void> {
  return withFolder({}, async (folder: string) => {
    const path = join(folder, "feed");
    execFileSync("mkfifo", [path]);
    const ctx = await ordered(path, format, "UNBOUNDED");
    let descriptor: number | undefined = openSync(path, "r+");
    const end = (): void => {
      if (descriptor !== undefined) closeSync(descriptor);
      descriptor = undefined;
    };
    await work(ctx, (text) => void writeSync(descriptor!, text), end).finally(end);
  });
}

const PIPES = { skip: process.platform === "win32" };

const FEEDS = {
  CSV: ['n,s\n1,a\n2,"b', '\n,b"\n', "4,c"],
  JSON: ['{"n":1,"s":"a"}\n{"n":2,', '"s":"b\\n,b"}\n', '{"n":4,"s":"c"}'],
};

for (const [format, pieces] of Object.entries(FEEDS)) {
  test(
    `each row of a pipe of ${format} is given as it comes`,
    PIPES,
    () =>
      withPipe(format, async (ctx, write, end) => {
        const frame = await ctx.sql("SELECT s, sum(n) OVER (ORDER BY n ROWS 1 PRECEDING) AS total FROM t");
        const rows = frame.rows()[Symbol.asyncIterator]();
        write(pieces[0]);
        assert.deepEqual((await rows.next()).value, { s: "a", total: 1 });
        write(pieces[1]);
        assert.deepEqual((await rows.next()).value, { s: "b\n,b", total: 3 });
        write(pieces[2]);
        end();
        assert.deepEqual((await rows.next()).value, { s: "c", total: 6 });
        assert.equal((await rows.next()).done, true);
      }),
  );
}

test("a bad row in a pipe is named by its line", PIPES, () =>
  withPipe("CSV", async (ctx, write) => {
    const rows = (await ctx.sql("SELECT n FROM t")).rows()[Symbol.asyncIterator]();
    write("n,s\n1,a\n");
    await rows.next();
    write("2,b\nthree,c\n");
    await assert.rejects(rows.next(), { kind: "data", line: 4 });
  }));

test("a query that waits for a pipe can be cancelled", PIPES, () =>
  withPipe("CSV", async (ctx) => {
    const controller = new AbortController();
    setTimeout(() => controller.abort(new Error("enough")), 10);
    await assert.rejects((await ctx.sql("SELECT n FROM t")).toStrings({ signal: controller.signal }), /enough/);
    await assert.rejects(ctx.query("SELECT count(*) FROM t"), /Aggregate needs all of its input/);
  }));

test("a policy must grant a pipe", PIPES, () =>
  withFolder({}, async (folder: string) => {
    const path = join(folder, "feed");
    execFileSync("mkfifo", [path]);
    const ctx = new SessionContext({ policy: { allowDdl: true, read: [] } });
    const text = `CREATE UNBOUNDED EXTERNAL TABLE t (n INT) STORED AS CSV LOCATION '${path}'`;
    await assert.rejects(ctx.sql(text), { kind: "permission", option: "policy.read" });
  }));
