import assert from "node:assert/strict";
import { test } from "node:test";
import { Dice } from "../differential/dice.ts";
import { context, DIALECTS } from "./support.ts";

// Only operators that Quern and every dialect rank alike, with no more parentheses than chance adds.
function number(dice: Dice, depth: number): string {
  const operand = () =>
    depth > 0 && dice.chance(0.2)
      ? dice.pick([`(${number(dice, depth - 1)})`, `CASE WHEN ${condition(dice, depth - 1)} THEN 1 ELSE 2 END`])
      : dice.pick(["a", "b", "1", "2", "3", "-a", "- 2"]);
  return dice.some(0, 3, () => ` ${dice.pick(["+", "-", "*"])} ${operand()}`).reduce(
    (all, next) => all + next,
    operand(),
  );
}

function condition(dice: Dice, depth: number): string {
  const value = () => number(dice, depth - 1);
  const not = () => dice.chance(0.3) ? "NOT " : "";
  const predicate = () =>
    not() + dice.pick([
      () => `${value()} ${dice.pick(["=", "<>", "!=", "<", "<=", ">", ">="])} ${value()}`,
      () => `${value()} ${not()}BETWEEN ${value()} AND ${value()}`,
      () => `${value()} ${not()}IN (${value()}, ${value()})`,
      () => `${value()} IS ${not()}NULL`,
      () => depth > 0 ? `(${condition(dice, depth - 1)})` : `s ${not()}LIKE '_'`,
    ])();
  return dice.some(0, 3, () => ` ${dice.pick(["AND", "OR"])} ${predicate()}`).reduce(
    (all, next) => all + next,
    predicate(),
  );
}

for (const dialect of DIALECTS) {
  test(`${dialect} groups random operators as Quern's own parser does`, { timeout: 120_000 }, async () => {
    const ctx = await context();
    for (let seed = 0; seed < 40; seed++) {
      const dice = new Dice(seed * DIALECTS.length + DIALECTS.indexOf(dialect));
      const sql = `SELECT CASE WHEN ${condition(dice, 1)} THEN 1 ELSE 0 END AS c, ${number(dice, 1)} AS n FROM t`;
      const [theirs, ours] = await Promise.all([ctx.sql(sql, { dialect }), ctx.sql(sql)]);
      assert.deepEqual(await theirs.toStrings(), await ours.toStrings(), sql);
    }
  });
}
