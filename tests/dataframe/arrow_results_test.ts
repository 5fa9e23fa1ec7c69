import assert from "node:assert/strict";
import { test } from "node:test";
import { MemoryFileSystem, SessionContext } from "../../mod.ts";
import type * as types from "../../src/deps/arrow.ts";
import { arrow } from "../support/peer_libraries.ts";

const { Table, tableFromIPC, tableToIPC } = arrow;

const ROWS = 300;

/** Each batch brings values that the earlier ones lacked. */
function cities(keyType: string) {
  const city = `arrow_cast('city ' || (value / 2), 'Dictionary(${keyType}, Utf8)')`;
  const ctx = new SessionContext({ settings: { "execution.batch_size": 50 } });
  return ctx.sql(`SELECT ${city} AS city, named_struct('city', ${city}) AS place FROM range(${ROWS})`);
}

const EXPECTED = Array.from({ length: ROWS }, (_, row) => `city ${row >> 1}`);

function assertCities(table: types.Table): void {
  assert.deepEqual([...table.getChild("city")!.memoize()], EXPECTED);
  assert.deepEqual([...table.getChild("place")!.getChild("city")!.memoize()], EXPECTED);
}

test("the batches of a result agree on each dictionary, nested ones too", async () => {
  const frame = await cities("Int16");
  const streamed = [];
  for await (const batch of frame.stream()) streamed.push(batch);
  assert.ok(streamed.length > 1);
  for (const table of [await frame.toArrow(), new Table(await frame.collect()), new Table(streamed)]) {
    assertCities(table);
    assertCities(tableFromIPC(tableToIPC(table, "file")));
  }
});

test("with more values than its keys can number, a table widens them and a stream starts again", async () => {
  const frame = await cities("Int8");
  const table = await frame.toArrow();
  assert.equal(String(table.schema.fields[0].type), "Dictionary<Int32, Utf8>");
  assertCities(table);
  const streamed = [];
  for await (const batch of frame.stream()) streamed.push(...batch.getChild("city")!);
  assert.deepEqual(streamed, EXPECTED);
});

test("view types are left out on request, and from written files unless asked for", async () => {
  const ctx = new SessionContext();
  const files = new MemoryFileSystem();
  ctx.registerFileSystem("mem://", files);
  const frame = await ctx.sql(`
    SELECT s, [named_struct('s', s)] AS list, MAP {s: arrow_cast(s, 'BinaryView')} AS map,
      arrow_cast(s, 'Dictionary(Int8, Utf8View)') AS coded
    FROM (SELECT CAST('longer than twelve bytes' AS VARCHAR) AS s)`);
  const written = async (viewTypes?: boolean) => {
    await frame.writeArrow("mem://t.arrow", { viewTypes });
    return tableFromIPC((await files.get("t.arrow"))!);
  };
  const hasViews = ({ schema }: types.Table) => /View/.test(schema.fields.join());
  const withViews = await frame.toArrow();
  assert.ok(hasViews(withViews) && hasViews(await written(true)));
  const options = { viewTypes: false };
  const streamed = new Table((await frame.stream(options).next()).value);
  for (
    const table of [await frame.toArrow(options), new Table(await frame.collect(options)), streamed, await written()]
  ) {
    assert.ok(!hasViews(table));
    assert.equal(String(table.get(0)), String(withViews.get(0)));
  }
  await assert.rejects(frame.collect({ viewTypes: "no" as never }), { kind: "config", option: "viewTypes" });
});
