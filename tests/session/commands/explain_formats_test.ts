import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../../mod.ts";

const JOIN = "SELECT a.value FROM range(3) a JOIN range(4) b USING (value)";

async function planOf(text: string, ctx = new SessionContext()): Promise<string> {
  const rows = await ctx.query(text);
  assert.equal(rows.length, 1);
  return rows[0].plan;
}

test("a tree puts the inputs of a join side by side", async () => {
  const tree = await planOf(`EXPLAIN FORMAT tree ${JOIN}`);
  assert.match(tree, /^ +├─+┐\n┌─+┴─+┐┌─+┴─+┐$/m);
  assert.ok(tree.split("\n").every((line) => line.length <= 58));
});

test("pgjson nests the logical plan", async () => {
  const [{ Plan: root }] = JSON.parse(await planOf("EXPLAIN (FORMAT json) SELECT sum(value) AS n FROM range(3)"));
  assert.deepEqual(root.Output, ["n"]);
  let leaf = root;
  while (leaf.Plans.length > 0) leaf = leaf.Plans[0];
  assert.equal(leaf["Node Type"], "TableScan");
});

test("graphviz keeps a query's text inside its labels", async () => {
  const graph = await planOf(`EXPLAIN FORMAT graphviz SELECT value AS "a""] x \\" FROM range(3)`);
  for (const line of graph.split("\n").slice(2, -1)) {
    assert.match(line, /^ {2}\d+ (\[label="([^"\\]|\\.)*"\]|-> \d+ \[dir=back\])$/);
  }
});

test("the setting chooses the format, which ANALYZE does not take", async () => {
  const ctx = new SessionContext({ settings: { "explain.format": "graphviz" } });
  assert.match(await planOf("EXPLAIN CREATE TABLE t AS VALUES (1)", ctx), /^digraph[^]*CreateMemoryTable/);
  assert.match(await planOf("EXPLAIN ANALYZE SELECT 1", ctx), /rows=1/);
  await assert.rejects(ctx.sql("EXPLAIN ANALYZE FORMAT tree SELECT 1"), /only the format indent/);
});
