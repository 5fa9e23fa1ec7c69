import assert from "node:assert/strict";
import { test } from "node:test";
import { IntervalDayTime, IntervalYearMonth } from "../../src/types/data_type.ts";
import { formatInterval, parseInterval } from "../../src/types/interval.ts";

test("a fraction of a unit spills into the next part", () => {
  assert.deepEqual(parseInterval("1.5 months"), [1, 15, 0]);
  assert.deepEqual(parseInterval("-0.5 weeks"), [0, -3, -12 * 3600e9]);
  assert.deepEqual(parseInterval("0.55 YEARS"), [6, 0, 0]);
  assert.deepEqual(parseInterval("2d -01:30:00.5"), [0, 2, -5400.5e9]);
});

test("what an interval prints reads back", () => {
  for (const interval of [[0, 0, 0], [-14, 3, -1], [0, 0, 2n ** 63n - 1n], [2 ** 31 - 1, -(2 ** 31), 61e9]]) {
    assert.deepEqual(parseInterval(formatInterval(interval)), interval);
  }
});

test("text that is no interval of the type is refused", () => {
  for (
    const text of ["", "day", "1 fortnight", "1 day 2 days", "1..2 s", "3000000000 months", "300 years 2562048 hours"]
  ) {
    assert.equal(parseInterval(text), undefined, text);
  }
  assert.equal(parseInterval("1 day", IntervalYearMonth), undefined);
  assert.equal(parseInterval("1 us", IntervalDayTime), undefined);
});
