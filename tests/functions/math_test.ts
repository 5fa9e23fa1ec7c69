import assert from "node:assert/strict";
import { test } from "node:test";
import { BUILTIN_FUNCTIONS } from "../../src/functions/builtins.ts";
import { type DataType, decimalType, Float32, Float64, Int64 } from "../../src/types/data_type.ts";
import { compareValues, type Value } from "../../src/types/value.ts";
import { vectorOf } from "../../src/vector/values.ts";
import { constantVector } from "../../src/vector/vector.ts";
import { assertAgrees, choices, type Parameter, run, siteOf } from "./kernel_support.ts";

const { below, pick } = choices(4);
const FLOATS = [0, -0, 0.5, -0.5, 1, -1, 2.5, 0.125, -7.995, 1e15 + 0.5, 2 ** 52 + 1, 1e300, Infinity, NaN];
const DIGITS = [0, 1, -1, 5, -5, 49, 50, -50, 12_345, -99_950, 2 ** 31, 2 ** 52 + 1, -(2 ** 52) - 5, 2 ** 53 - 1];

/** Where a call has a numeric form and its bound allows it, that must give what the kernel does. */
function assertFormAgrees(name: string, type: DataType, values: readonly number[], places?: number) {
  const extra = places === undefined ? [] : [places];
  const site = siteOf(name, [type, ...extra.map(() => Int64)], [undefined, ...extra]);
  const form = BUILTIN_FUNCTIONS.get("scalar", name).numeric?.(site);
  if (form === undefined) return;
  const results = run(name, [vectorOf(type, values), ...extra.map((n) => constantVector(Int64, n, values.length))]);
  values.forEach((value, i) => {
    const bound = form.bound?.(Math.abs(value)) ?? 0;
    if (bound > Number.MAX_SAFE_INTEGER) return;
    const result = form.apply(value, ...form.constants ?? []);
    assert.equal(result, Number(results[i]), `${name}(${value}, ${places})`);
    assert.ok(form.bound === undefined || Math.abs(result) <= bound);
  });
}

test("numeric forms agree with the general kernels", () => {
  for (const name of ["abs", "floor", "ceil", "round", "trunc", "isnan", "iszero"]) {
    assertFormAgrees(name, decimalType(20, 2), DIGITS);
  }
  for (const name of ["abs", "floor", "ceil", "round", "trunc", "isnan", "iszero", "sin", "signum", "log"]) {
    assertFormAgrees(name, Float64, FLOATS);
    assertFormAgrees(name, Float32, FLOATS.map(Math.fround));
  }
  for (const name of ["round", "trunc"]) {
    for (const places of [-3, -1, 0, 1, 2, 3, 20]) {
      assertFormAgrees(name, Float64, FLOATS, places);
      for (const scale of [-1, 0, 3]) assertFormAgrees(name, decimalType(20, scale), DIGITS, places);
    }
  }
});

test("roots and powers take any encoding", () => {
  const positive: Parameter = [Float64, () => 1 + below(64) / 4];
  assertAgrees("sqrt", [positive], Math.sqrt);
  assertAgrees("power", [[Float64, () => pick([-2, 1, 4])], [Float64, () => below(7) - 3]], (x, y) => x ** y);
});

test("greatest and least skip NULLs, and put NaN last", () => {
  const sorted = (values: Value[]) => values.filter((value) => value !== null).sort(compareValues);
  const kinds: Parameter[] = [[Float64, () => pick([-1.5, 2, NaN, Infinity])], [
    Int64,
    () => pick([-3, 2 ** 40, 2n ** 60n]),
  ]];
  for (const kind of kinds) {
    assertAgrees("greatest", [kind, kind, kind], (...values) => sorted(values).at(-1) ?? null);
    assertAgrees("least", [kind, kind], (...values) => sorted(values).at(0) ?? null);
  }
});
