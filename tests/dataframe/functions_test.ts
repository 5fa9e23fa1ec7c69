import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as quern from "../../mod.ts";
import { expressionFunctionFiles } from "../../scripts/expression_functions.ts";
import { FUNCTION_FAMILIES } from "../../src/functions/builtins.ts";

test("the generated functions are what the definitions give", () => {
  for (const [name, text] of expressionFunctionFiles()) {
    const file = new URL(`../../src/dataframe/expressions/functions/${name}`, import.meta.url);
    assert.ok(readFileSync(file, "utf8") === text, "Run `deno run -A scripts/expression_functions.ts`");
  }
});

test("every function and alias is exported in camelCase, and calls that function", () => {
  const { Operators: _operators, "Table functions": _tables, ...families } = FUNCTION_FAMILIES;
  for (const { name, aliases = [] } of Object.values(families).flat().filter(({ name }) => /^\w+$/.test(name))) {
    for (const each of [name, ...aliases]) {
      // JavaScript keeps the word typeof for itself.
      const exported = quern[each.replace(/^typeof$/, "type_of").replace(/_(.)/g, (_, letter) => letter.toUpperCase())];
      assert.ok([name, ...aliases].includes(exported?.().item.expr.name.text), each);
    }
  }
});

test("a plain string names the key of argMax, as it does the value", async () => {
  const sacks = new quern.SessionContext().fromRows([{ grain: "rye", kg: 5 }, { grain: "oats", kg: 9 }]);
  const heaviest = sacks.aggregate([], [quern.argMax("grain", "kg").alias("grain")]);
  assert.deepEqual(await heaviest.toArray(), [{ grain: "oats" }]);
});
