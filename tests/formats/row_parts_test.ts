import assert from "node:assert/strict";
import { test } from "node:test";
import { type Cells, joinParts, onlyWhere } from "../../src/formats/row_parts.ts";
import { decodeUtf8, encodeUtf8 } from "../../src/vector/utf8.ts";
import { seededRandom } from "../support/random.ts";
import { below } from "../support/sample_values.ts";

const random = seededRandom(2);

function textsOf({ data, starts, ends }: Cells): string[] {
  return Array.from(starts, (start, row) => decodeUtf8(data, start, ends[row]));
}

test("parts are joined alike whether their cells lie close together or far apart", () => {
  for (const [length, spread] of [[1, 50], [40, 100], [40, 200_000], [0, 10]]) {
    const data = Uint8Array.from({ length: spread + 70 }, () => 0x61 + below(random, 26));
    const starts = Int32Array.from({ length }, () => below(random, spread));
    const cells = { data, starts, ends: starts.map((start) => start + below(random, 70)) };
    const mask = Uint8Array.from({ length }, () => below(random, 2));
    const parts = [encodeUtf8("<"), cells, encodeUtf8(", "), encodeUtf8("and "), onlyWhere(cells, mask, 1)];
    const expected = textsOf(cells).map((text, row) => `<${text}, and ${mask[row] ? text : ""}`);
    assert.deepEqual(textsOf(joinParts(parts, length)), expected);
  }
});

test("rows too large for the WebAssembly memory are joined too", () => {
  const length = 20_000;
  const cells = {
    data: encodeUtf8("x".repeat(1000)),
    starts: new Int32Array(length),
    ends: new Int32Array(length).fill(1000),
  };
  const { data, ends } = joinParts([cells, encodeUtf8("\n")], length);
  assert.deepEqual([data.length, ends.at(-1), data.at(-1), data.at(-2)], [1001 * length, 1001 * length, 0x0a, 0x78]);
});
