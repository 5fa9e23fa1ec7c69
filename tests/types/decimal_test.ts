import assert from "node:assert/strict";
import { test } from "node:test";
import { checkedDecimalType, formatDecimal, parseDecimal } from "../../src/types/decimal.ts";

test("decimal text rounds halves away from zero", () => {
  const texts = ["1.005", "-1.005", "1.0049", ".995", "-0.001", "12e-1", "5e-3", "5e-4", "+7."];
  assert.deepEqual(texts.map((text) => parseDecimal(text, 2)), [101, -101, 100, 100, 0, 120, 1, 0, 700]);
  assert.equal(parseDecimal("1250", -2), 13);
});

test("decimal text keeps digits that a double would lose", () => {
  assert.equal(parseDecimal("9007199254740.9925", 3), 9007199254740993n);
  assert.equal(parseDecimal("9007199254740.991", 3), 9007199254740991);
});

test("a huge exponent is settled without building the number", () => {
  assert.equal(parseDecimal("1e999999999999", 0), undefined);
  assert.equal(parseDecimal("1e-999999999999", 0), 0);
  assert.equal(parseDecimal("0e999999999999", 0), 0);
});

test("text that is no number is refused", () => {
  for (const text of ["", ".", "-", "1.2.3", "e5", "NaN"]) assert.equal(parseDecimal(text, 2), undefined);
});

test("decimals print with all their places", () => {
  const cases = [[5, 3], [-5, 3], [0, 2], [12, -2], [0, -2], [-(10n ** 20n), 1]];
  const expected = ["0.005", "-0.005", "0.00", "1200", "0", "-10000000000000000000.0"];
  assert.deepEqual(cases.map(([digits, scale]) => formatDecimal(digits, scale)), expected);
});

test("a precision or scale out of range names the range", () => {
  assert.throws(() => checkedDecimalType(10, 0, 32), /Decimal32 must be from 1 to 9, not 10/);
  assert.throws(() => checkedDecimalType(5, 6), /scale of a decimal/);
});
