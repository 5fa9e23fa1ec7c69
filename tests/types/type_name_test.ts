import assert from "node:assert/strict";
import { test } from "node:test";
import { parseTypeName, typeName } from "../../src/types/type_name.ts";

test("a type's name reads back as that type", () => {
  const names = [
    "UInt16",
    "Decimal256(50, -3)",
    "Time32(ms)",
    'Timestamp(µs, "Asia/Kolkata")',
    "Interval(DayTime)",
    "FixedSizeList(2 x non-null FixedSizeBinary(4))",
    "LargeListView(Duration(s), field: 'element')",
    'Struct("a b": Null, "say \\"hi\\"": non-null List(Utf8View))',
    'Map("entries": non-null Struct("key": non-null Utf8, "value": Date64), sorted)',
    'Union(Dense, 3: ("n": Int8), 7: ("s": Utf8))',
    "Dictionary(UInt8, LargeBinary)",
  ];
  assert.deepEqual(names.map((name) => typeName(parseTypeName(name))), names);
});

test("Arrow's older spellings are read too", () => {
  assert.equal(typeName(parseTypeName('Timestamp(Second, Some("+01:00"))')), 'Timestamp(s, "+01:00")');
  assert.equal(
    typeName(parseTypeName("FixedSizeList(3, Timestamp(Nanosecond, None))")),
    "FixedSizeList(3 x Timestamp(ns))",
  );
});

test("a bad type name says what was expected", () => {
  assert.throws(() => parseTypeName("Flaot64"), /Did you mean "Float64"/);
  assert.throws(() => parseTypeName("List(Int8"), /expected "\)", found the end/);
  assert.throws(() => parseTypeName("Time32(ns)"), /must be s or ms/);
  assert.throws(() => parseTypeName('Timestamp(s, "Mars/Olympus")'), /Cannot find time zone/);
  assert.throws(() => parseTypeName("List(".repeat(50_000)), /nests more than 100 deep/);
});
