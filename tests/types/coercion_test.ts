import assert from "node:assert/strict";
import { test } from "node:test";
import { canCast, canCoerce, commonType, comparisonType, unionType } from "../../src/types/coercion.ts";
import { parseTypeName, typeName } from "../../src/types/type_name.ts";

function meet(rule, a, b) {
  const type = rule(parseTypeName(a), parseTypeName(b));
  return type && typeName(type);
}

const choiceType = (a, b) => commonType([a, b]);

test("types meet in the same type in either order", () => {
  const cases = [
    ["Int8", "UInt8", "Int16"],
    ["UInt32", "Int64", "Int64"],
    ["UInt64", "Int8", "Decimal128(20, 0)"],
    ["Int64", "Float32", "Float32"],
    ["Decimal128(10, 2)", "Int32", "Decimal128(12, 2)"],
    ["Decimal32(5, 2)", "Int64", "Decimal128(22, 2)"],
    ["Decimal128(38, 0)", "Decimal256(10, 5)", "Decimal256(43, 5)"],
    ["LargeUtf8", "Utf8View", "Utf8View"],
    ["Utf8", "LargeBinary", "LargeBinary"],
    ["Timestamp(s)", 'Timestamp(ms, "UTC")', 'Timestamp(ms, "UTC")'],
    ["FixedSizeList(2 x Int8)", "LargeList(Float64)", "LargeList(Float64)"],
    ["Boolean", "Int8", undefined],
    ['Struct("a": Int8)', 'Struct("b": Int8)', undefined],
  ];
  for (const [a, b, expected] of cases) {
    for (const rule of [comparisonType, unionType, choiceType]) {
      assert.deepEqual([meet(rule, a, b), meet(rule, b, a)], [expected, expected], `${rule.name}: ${a} with ${b}`);
    }
  }
});

test("a number beside a string stays a number, except in a union", () => {
  assert.equal(meet(comparisonType, "List(Utf8)", "List(Int8)"), "List(Int8)");
  assert.equal(meet(choiceType, "Utf8", "Int8"), "Int8");
  assert.equal(meet(unionType, "List(Utf8)", "List(Int8)"), "List(Utf8)");
});

test("less is coerced than can be cast", () => {
  for (const [from, to] of [["Float64", "Int64"], ["Utf8", "Int64"], ["Int64", "Utf8"], ["Int64", "List(Int64)"]]) {
    const types = [parseTypeName(from), parseTypeName(to)];
    assert.deepEqual([canCast(...types), canCoerce(...types)], [true, false], `${from} to ${to}`);
  }
});
