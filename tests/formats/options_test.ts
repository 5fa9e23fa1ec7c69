import assert from "node:assert/strict";
import { test } from "node:test";
import { booleanOption, choiceOption, integerOption, parseOptions, withAliases } from "../../src/formats/options.ts";

const TABLE = {
  hasHeader: withAliases(booleanOption, "header"),
  pageRows: integerOption(1, 100),
  style: choiceOption(["nonNumeric", "always"], { all: "always" }),
};
const parse = (raw) => parseOptions("Test", TABLE, raw);

test("options from code and from SQL give the same values", () => {
  const expected = { hasHeader: false, pageRows: 7, style: "nonNumeric" };
  assert.deepEqual(parse(expected), expected);
  assert.deepEqual(parse({ has_header: "FALSE", page_rows: "7", style: "Non_Numeric" }), expected);
  assert.deepEqual(parse({ header: true, style: "all", pageRows: undefined }), { hasHeader: true, style: "always" });
});

test("an unknown option is refused with a suggestion in the style it was written in", () => {
  assert.throws(() => parse({ has_haeder: "true" }), { kind: "config", suggestion: "has_header" });
  assert.throws(() => parse({ pageRow: 1 }), { kind: "config", suggestion: "pageRows" });
  assert.throws(() => parse(JSON.parse('{"__proto__": 1}')), { kind: "config" });
});

test("a bad value is refused with what would be right", () => {
  for (const pageRows of [0, 101, 1.5, "", "x", null, true]) {
    assert.throws(() => parse({ pageRows }), { kind: "config", message: /a whole number from 1 to 100/ });
  }
  assert.throws(() => parse({ header: true, hasHeader: false }), { message: /set the same thing/ });
});
