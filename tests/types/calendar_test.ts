import assert from "node:assert/strict";
import { test } from "node:test";
import * as calendar from "../../src/types/calendar.ts";

test("day numbers agree with Date over the whole calendar", () => {
  const nearLeapDays = Array.from({ length: 1500 }, (_, i) => -26_300 + i);
  const spread = Array.from({ length: 5000 }, (_, i) => calendar.MIN_DAY + i * 38_299);
  for (const days of [...nearLeapDays, ...spread, calendar.MAX_DAY]) {
    const date = new Date(days * 86_400_000);
    const expected = { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
    assert.deepEqual(calendar.civilFromDays(days), expected);
    assert.equal(calendar.checkedDaysFromCivil(expected.year, expected.month, expected.day), days);
    assert.equal(calendar.dayOfWeek(days), date.getUTCDay());
  }
});

test("an ISO week belongs to the year of its Thursday", () => {
  const isoOf = (year, month, day) => {
    const days = calendar.daysFromCivil(year, month, day);
    return [calendar.isoYearOf(days), calendar.isoWeekOf(days), calendar.isoDayOfWeek(days)];
  };
  assert.deepEqual(isoOf(2021, 1, 3), [2020, 53, 7]);
  assert.deepEqual(isoOf(2021, 1, 4), [2021, 1, 1]);
  assert.deepEqual(isoOf(2024, 12, 30), [2025, 1, 1]);
});

test("adding months stops at the end of a short month", () => {
  const moved = (months) => calendar.civilFromDays(calendar.addMonths(calendar.daysFromCivil(2024, 1, 31), months));
  assert.deepEqual(moved(1), { year: 2024, month: 2, day: 29 });
  assert.deepEqual(moved(13), { year: 2025, month: 2, day: 28 });
  assert.deepEqual(moved(-2), { year: 2023, month: 11, day: 30 });
  assert.deepEqual(moved(2), { year: 2024, month: 3, day: 31 });
});

test("days that the calendar lacks are refused", () => {
  for (const [year, month, day] of [[1900, 2, 29], [2023, 4, 31], [2023, 0, 1], [2023, 13, 1], [262_143, 1, 1]]) {
    assert.equal(calendar.checkedDaysFromCivil(year, month, day), undefined);
  }
});
