import assert from "node:assert/strict";
import { test } from "node:test";
import { type DataType, decimalType, Float32, Float64, Int64 } from "../../../src/types/data_type.ts";
import { parseDecimal } from "../../../src/types/decimal.ts";
import { exact, type Value } from "../../../src/types/value.ts";
import { castKernel, castValue } from "../../../src/vector/cast/mod.ts";
import { valuesOf, vectorOf } from "../../../src/vector/values.ts";
import { seededRandom } from "../../support/random.ts";

/** Checks both the kernel and the cast of single values. */
function assertCasts(values: readonly Value[], from: DataType, to: DataType, expected: readonly Value[]): void {
  assert.deepEqual(valuesOf(castKernel(from, to)(vectorOf(from, values))), expected);
  assert.deepEqual(values.map((value) => castValue(value, from, to)), expected);
}

function randomDigits(random: () => number, most: number): string {
  const digits = Array.from({ length: 1 + Math.floor(random() * most) }, () => Math.floor(random() * 10));
  return (random() < 0.5 ? "-" : "") + digits.join("");
}

test("a decimal of any width and scale casts to the nearest double", () => {
  const random = seededRandom(1);
  for (const precision of [15, 18, 38, 76]) {
    for (const scale of [-3, 0, 2, 15, 22, 23, 38].filter((scale) => scale <= precision)) {
      const values = Array.from({ length: 300 }, () => exact(BigInt(randomDigits(random, precision))));
      const type = decimalType(precision, scale, precision === 18 ? 64 : undefined);
      assertCasts(values, type, Float64, values.map((value) => Number(`${value}e${-scale}`)));
    }
  }
});

test("a value just off a tie is not rounded twice", () => {
  const tie = 2n ** 53n + 1n;
  const nearDouble = [tie * 10n ** 20n - 1n, tie * 10n ** 20n, tie * 10n ** 20n + 1n];
  assertCasts(nearDouble, decimalType(38, 20), Float64, [2 ** 53, 2 ** 53, 2 ** 53 + 2]);
  const nearFloat = [-1n, 0n, 1n].map((excess) => (2n ** 24n + 1n) * 10n ** 20n + excess);
  assertCasts(nearFloat, decimalType(38, 20), Float32, [2 ** 24, 2 ** 24, 2 ** 24 + 2]);
  assertCasts([2n ** 60n + 2n ** 36n + 1n], Int64, Float32, [2 ** 60 + 2 ** 37]);
});

test("a double casts to the decimal of the digits that it prints as", () => {
  const random = seededRandom(2);
  const texts = Array.from({ length: 1000 }, () => `${randomDigits(random, 15)}e-${Math.floor(random() * 8)}`);
  for (const scale of [-1, 0, 2, 6, 15, 23]) {
    assertCasts(texts.map(Number), Float64, decimalType(38, scale), texts.map((text) => parseDecimal(text, scale)!));
  }
});

test("short doubles keep their digits among many places", () => {
  const texts = ["8.7", "-123456.789", "0", "0.000001"];
  assertCasts(texts.map(Number), Float64, decimalType(38, 18), texts.map((text) => parseDecimal(text, 18)!));
});

test("a Float32 casts by its own shortest digits", () => {
  const floats = [8.7, 1.005, -123456.7].map(Math.fround);
  assertCasts(floats, Float32, decimalType(20, 2), [870, 101, -12345670]);
  assertCasts(floats, Float32, decimalType(20, 9), [8.7e9, 1.005e9, -123456.7e9]);
});
