import assert from "node:assert/strict";
import { test } from "node:test";
import { float16FromBits, float16ToBits, formatFloat, parseFloatText, roundFloat16 } from "../../src/types/float.ts";

test("every Float16 survives the trip through a double", () => {
  for (let bits = 0; bits < 0x10000; bits++) {
    const value = float16FromBits(bits);
    assert.equal(float16ToBits(value), Number.isNaN(value) ? 0x7e00 : bits);
  }
});

test("a double halfway between two Float16s rounds to the even one", () => {
  for (let bits = 0; bits < 0x7bff; bits++) {
    const middle = (float16FromBits(bits) + float16FromBits(bits + 1)) / 2;
    assert.equal(roundFloat16(middle), float16FromBits(bits + (bits & 1)));
    assert.equal(roundFloat16(middle * (1 + 2 ** -50)), float16FromBits(bits + 1));
  }
  assert.deepEqual([65519, 65520, -1e300].map(roundFloat16), [65504, Infinity, -Infinity]);
});

test("floats print with the fewest digits that their width needs", () => {
  const doubles = [1, -0, 0.1, 1e15, 1e16, 1.5e-5, 1.5e-6, NaN, -Infinity].map((value) => formatFloat(value));
  assert.deepEqual(doubles, ["1.0", "-0.0", "0.1", "1000000000000000.0", "1e16", "0.000015", "1.5e-6", "NaN", "-inf"]);
  const singles = [0.1, 16777216, 3.4e38].map((value) => formatFloat(Math.fround(value), 32));
  assert.deepEqual(singles, ["0.1", "16777216.0", "3.4e38"]);
});

test("only decimal notation and the named values read as floats", () => {
  assert.deepEqual(["1e3", ".5", "-5.", "-Infinity", "nan"].map(parseFloatText), [1000, 0.5, -5, -Infinity, NaN]);
  for (const text of ["", ".", "0x10", "1e", "1_000"]) assert.equal(parseFloatText(text), undefined);
});
