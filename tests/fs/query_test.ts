import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../mod.ts";
import { type Handler, serving } from "./support.ts";

test("Parquet over HTTP is fetched in part, by workers too, within a policy", { timeout: 30_000 }, async () => {
  const files = new MemoryFileSystem();
  const writer = new SessionContext({ targetPartitions: 1 });
  writer.registerFileSystem("mem://", files);
  const rows = "SELECT value AS n, sin(value) AS x, cos(value) AS y FROM generate_series(1, 100000)";
  await writer.sql(`COPY (${rows}) TO 'mem://t.parquet' OPTIONS (max_row_group_size 10000)`);
  const bytes = (await files.get("t.parquet"))!;

  let sent = 0;
  const handler: Handler = (request, response) => {
    const [, from, to] = /bytes=(\d+)-(\d+)/.exec(request.headers.range ?? "")?.map(Number) ?? [];
    if (from === undefined) return void response.writeHead(405).end();
    sent += to + 1 - from;
    response.writeHead(206, { etag: '"1"', "content-range": `bytes ${from}-${to}/${bytes.length}` });
    response.end(bytes.subarray(from, to + 1));
  };
  await serving(handler, async (origin) => {
    const settings = { "execution.parallel_min_rows": 1 };
    const ctx = new SessionContext({ targetPartitions: 2, settings, policy: { read: [`${origin}/open`] } });
    const sum = async (path: string) =>
      await (await ctx.sql(`SELECT sum(n) FROM '${origin}/${path}' WHERE n > 50000`)).toStrings();
    try {
      assert.deepEqual(await sum("open/t.parquet"), [["3750025000"]]);
      assert.ok(sent < bytes.length / 3, `${sent} of ${bytes.length}`);
      await assert.rejects(sum("closed/t.parquet"), { kind: "permission" });
    } finally {
      await ctx.close();
    }
  });
});

test("a user's file system may keep the bytes that it is given", async () => {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  const done = () => Promise.resolve();
  const ctx = new SessionContext({ targetPartitions: 1 });
  ctx.registerFileSystem("kept://", {
    stat: () => Promise.resolve(undefined),
    open: () => Promise.reject(new Error("write only")),
    create: () => Promise.resolve({ write: (bytes) => done(pieces.push(bytes)), commit: done, abort: done }),
  });
  await ctx.sql("COPY (SELECT value FROM range(300000)) TO 'kept://t.parquet' OPTIONS (max_row_group_size 50000)");
  await ctx.registerParquet("t", new Blob(pieces));
  assert.deepEqual(await ctx.query("SELECT sum(value) AS total FROM t"), [{ total: 44_999_850_000 }]);
});
