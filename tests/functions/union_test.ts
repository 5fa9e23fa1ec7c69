import assert from "node:assert/strict";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { arrow } from "../support/peer_libraries.ts";

/** The rows 1, 'a', NULL (as an integer) and 'b'. The type ids are not the members' positions. */
function unionTable(mode: "dense" | "sparse") {
  const fields = [new arrow.Field("n", new arrow.Int32(), true), new arrow.Field("s", new arrow.Utf8(), true)];
  const childrenOf = (...columns: unknown[][]) =>
    columns.map((values, i) => arrow.vectorFromArray(values, fields[i].type).data[0]);
  const common = { length: 4, typeIds: Int8Array.of(7, 3, 7, 3) };
  const data = mode === "dense"
    ? arrow.makeData({
      ...common,
      type: new arrow.DenseUnion([7, 3], fields),
      valueOffsets: Int32Array.of(0, 0, 1, 1),
      children: childrenOf([1, null], ["a", "b"]),
    })
    : arrow.makeData({
      ...common,
      type: new arrow.SparseUnion([7, 3], fields),
      children: childrenOf([1, 8, null, 9], ["x", "a", "y", "b"]),
    });
  return new arrow.Table({ u: arrow.makeVector(data), id: arrow.makeVector(Int32Array.of(1, 2, 3, 4)) });
}

for (const mode of ["dense", "sparse"] as const) {
  test(`union_tag and union_extract read the chosen member of a ${mode} union`, async () => {
    const ctx = new SessionContext();
    ctx.registerTable("t", ctx.fromArrow(unionTable(mode)));
    const rows = async (sql: string) => await (await ctx.sql(sql)).toStrings();
    assert.deepEqual(await rows("SELECT union_tag(u), union_extract(u, 'n'), union_extract(u, 's') FROM t"), [
      ["n", "1", null],
      ["s", null, "a"],
      ["n", null, null],
      ["s", null, "b"],
    ]);
    assert.deepEqual(await rows("SELECT u FROM t WHERE union_tag(u) = 's' ORDER BY id DESC"), [["{s=b}"], ["{s=a}"]]);
    await assert.rejects(rows("SELECT union_extract(u, 'other') FROM t"), /other/);
  });
}
