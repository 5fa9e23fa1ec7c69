import { withoutPauses } from "../../src/common/pausing.ts";
import { displayWidth } from "../../src/common/terminal_text.ts";
import assert from "node:assert/strict";
import { test } from "node:test";
import { formatTable } from "../../src/values/text_table.ts";

test("a cell with line breaks takes several lines, and NULL has the text that is asked for", () => {
  assert.deepEqual(withoutPauses(formatTable(["a", "b"], [["one\ntwo", null]], "-")).split("\n"), [
    "+-----+---+",
    "| a   | b |",
    "+-----+---+",
    "| one | - |",
    "| two |   |",
    "+-----+---+",
  ]);
});

test("control characters are spelled out", () => {
  assert.match(withoutPauses(formatTable(["a"], [["\x1b[2J\r\u202e"]])), /\| \\u001b\[2J\\r\\u202e \|/);
});

test("wide characters take two cells, and combining marks none", () => {
  assert.deepEqual(["abc", "日本", "e\u0301", "👩‍🌾", "ＡB"].map(displayWidth), [3, 4, 1, 2, 3]);
});
