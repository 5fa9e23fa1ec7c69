import { test } from "node:test";
import { field, Float64, Int64, listType, mapType, structType, Utf8 } from "../../src/types/data_type.ts";
import type { Value } from "../../src/types/value.ts";
import { assertAgrees, choices, type Parameter } from "./kernel_support.ts";

const { below, pick, text } = choices(3);
const INDEX: Parameter = [Int64, () => below(13) - 6];
const WORD: Parameter = [Utf8, () => pick(["", "a", "ab", "é"])];
const WIDE: Parameter = [Int64, () => pick([0, 1, 2n ** 60n, 2n ** 60n + 1n])];

function listOf([type, next]: Parameter, most = 5): Parameter {
  return [listType(type), () => Array.from({ length: below(most + 1) }, () => below(5) === 0 ? null : next())];
}

const ITEMS = [INDEX, WORD, WIDE, listOf(WORD, 1)];

test("items and slices are found by position from either end", () => {
  for (const list of ITEMS.map((item) => listOf(item))) {
    assertAgrees("array_element", [list, INDEX], (xs, i) => i === 0 ? null : xs.at(i > 0 ? i - 1 : i) ?? null, 15);
    assertAgrees("array_any_value", [list], (xs) => xs.find((x: Value) => x !== null) ?? null, 15);
    assertAgrees("array_slice", [list, INDEX, INDEX], (xs, from, to) => {
      return xs.slice(from > 0 ? from - 1 : from, to < 0 ? Math.max(0, xs.length + to + 1) : to);
    }, 15);
    assertAgrees("array_pop_front", [list], (xs) => xs.slice(1), 10);
    assertAgrees("array_pop_back", [list], (xs) => xs.slice(0, -1), 10);
    assertAgrees("array_length", [list], (xs) => xs.length, 10);
  }
});

test("lists are built from columns of any encoding", () => {
  for (const item of ITEMS) {
    assertAgrees("make_array", [item, item, item], (...xs) => xs, 15);
    assertAgrees("array_append", [listOf(item), item], (xs, x) => [...xs ?? [], x], 15);
    assertAgrees("array_concat", [listOf(item), listOf(listOf(item))], (xs, lists) => {
      return (xs ?? lists) && [...xs ? [xs] : [], ...lists ?? []];
    }, 15);
    assertAgrees("array_repeat", [item, INDEX], (x, n) => n === null ? null : Array(Math.max(0, n)).fill(x), 15);
    assertAgrees("arrays_zip", [listOf(item), listOf(WORD)], (a, b) => {
      const length = Math.max(a?.length ?? 0, b?.length ?? 0);
      return (a ?? b) && Array.from({ length }, (_, i) => [a?.[i] ?? null, b?.[i] ?? null]);
    }, 15);
  }
  assertAgrees("range", [INDEX, INDEX], (from, to) => Array.from({ length: to - from }, (_, i) => from + i));
});

test("splitting a string keeps empty parts, but an empty string has none", () => {
  const parameters: Parameter[] = [[Utf8, () => text([",", "é", "ab"], 5)], [Utf8, () => pick([",", "é,"])]];
  assertAgrees("string_to_array", parameters, (s, delimiter) => {
    return s === null ? null : s === "" || delimiter === null ? [...s] : s.split(delimiter);
  });
});

test("equal values are found whatever their layout", () => {
  const spell = (value: Value) => JSON.stringify(value, (_, part) => typeof part === "bigint" ? `${part}` : part);
  for (const item of ITEMS) {
    assertAgrees("array_has", [listOf(item, 20), item], (xs, x) => xs.map(spell).includes(spell(x)), 25);
    assertAgrees("nullif", [item, item], (a, b) => spell(a) === spell(b) ? null : a, 15);
  }
});

test("a member of a NULL struct or map is NULL", () => {
  const record: Parameter = [structType([field("n", Int64), field("s", Utf8)]), () => [INDEX[1](), WORD[1]()]];
  const map: Parameter = [mapType(Utf8, Int64), () => ["a", "é"].slice(below(3)).map((key) => [key, INDEX[1]()])];
  assertAgrees("get_field", [map, WORD], (entries, key) => new Map<string, Value>(entries).get(key) ?? null);
  assertAgrees("map_keys", [map], (entries) => entries.map(([key]: Value[]) => key));
  assertAgrees("struct", [record, WORD], (...members) => members);
});

test("a product of vectors is NULL where an item is", () => {
  const vector: Parameter = [listType(Float64), () => [below(5), below(8) === 0 ? null : below(5)]];
  assertAgrees("inner_product", [vector, vector], (a, b) => {
    return [...a, ...b].includes(null) ? null : a[0] * b[0] + a[1] * b[1];
  });
});
