import assert from "node:assert/strict";
import { test } from "node:test";
import { findTimeZone, offsetOfLocal, timeZone, uniqueOffsetOfLocal } from "../../src/types/time_zone.ts";

const secondsOf = (text) => Date.parse(`${text}Z`) / 1000;

test("an offset changes at the very second of a transition", () => {
  const transitions = [
    ["Europe/Paris", "2023-03-26T01:00:00", 3600, 7200],
    ["Australia/Lord_Howe", "2023-04-01T15:00:00", 39_600, 37_800],
    ["Pacific/Apia", "2011-12-30T10:00:00", -36_000, 50_400],
    ["America/New_York", "1883-11-18T17:00:00", -17_762, -18_000],
  ];
  for (const [name, instant, before, after] of transitions) {
    const zone = timeZone(name);
    assert.deepEqual([zone.offsetAt(secondsOf(instant) - 1), zone.offsetAt(secondsOf(instant))], [before, after], name);
  }
});

test("a local time that is skipped or repeated has no single offset", () => {
  const zone = timeZone("Europe/Paris");
  const [skipped, repeated] = [secondsOf("2023-03-26T02:30:00"), secondsOf("2023-10-29T02:30:00")];
  assert.equal(uniqueOffsetOfLocal(zone, skipped), undefined);
  assert.equal(uniqueOffsetOfLocal(zone, repeated), undefined);
  assert.equal(uniqueOffsetOfLocal(zone, skipped + 1800), 7200);
  assert.equal(offsetOfLocal(zone, skipped), 3600);
  assert.equal(offsetOfLocal(zone, repeated), 3600);
});

test("offsets are zones, and ambiguous abbreviations are not", () => {
  assert.deepEqual(["+05:45", "-0330", "+08", "UTC"].map((name) => timeZone(name).fixedOffset), [
    20_700,
    -12_600,
    28_800,
    0,
  ]);
  for (const name of ["IST", "PST", "+24:00", "+5", "", "__proto__"]) assert.equal(findTimeZone(name), undefined, name);
});
