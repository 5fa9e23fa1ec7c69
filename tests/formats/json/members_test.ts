import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../../mod.ts";
import { linesOf } from "../../support/session_fixtures.ts";

test("only the members that a query reads are parsed, at any depth", async () => {
  const records = ['{"s":{"a":1,"l":[{"p":1,"q":2}]}}', '{"s":null}', '{"s":{"a":"late","l":[null,{"p":[],"q":3}]}}'];
  const ctx = new SessionContext();
  ctx.registerFileSystem("mem://", new MemoryFileSystem({ "t.json": records.join("\n") }));
  await ctx.registerJson("t", "mem://t.json", { schemaInferMaxRecords: 1 });
  const frame = await ctx.sql("SELECT s IS NULL, array_length(s['l']), s['l'][-1]['q'] FROM t");
  assert.deepEqual(await linesOf(frame), ["false 1 2", "true NULL NULL", "false 2 3"]);
  await assert.rejects(linesOf(await ctx.sql("SELECT s['a'] FROM t")), { kind: "data", message: /late/ });
});
