import assert from "node:assert/strict";
import { test } from "node:test";
import { Meter, noteSteps } from "../../../src/common/meter.ts";
import { Pacer } from "../../../src/exec/pipeline/pacer.ts";
import { BUILTIN_FUNCTIONS } from "../../../src/functions/builtins.ts";
import { literal } from "../../../src/plan/expr.ts";
import { Bool } from "../../../src/types/data_type.ts";

/** The rows that a pacer settles on, by a clock that only the work moves. */
function settledRows(partCount: number, millisecondsFor: (rows: number) => number): number {
  const pacer = new Pacer(Array(partCount).fill(literal(true, Bool)), BUILTIN_FUNCTIONS);
  const { now } = performance;
  let clock = 0;
  performance.now = () => clock;
  try {
    for (let i = 0; i < 50; i++) {
      const rows = Math.min(8192, pacer.rows);
      const work = () => {
        clock += millisecondsFor(rows);
        noteSteps(100_000);
        return true;
      };
      new Meter({ subject: "Work", bytes: Infinity }).run(() => pacer.attempt(rows, work));
    }
    return pacer.rows;
  } finally {
    performance.now = now;
  }
}

test("slow rows are done a few at a time", () => {
  assert.equal(settledRows(3, (rows) => rows), 16);
});

test("an expression that is slow even on one row because it is long is not cut down to single rows", () => {
  assert.equal(settledRows(60_000, (rows) => 45 + rows / 10), 1024);
});
