import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { SessionContext } from "../../mod.ts";
import { functionReference } from "../../scripts/function_reference.ts";
import { FUNCTION_FAMILIES } from "../../src/functions/builtins.ts";

for (const [family, functions] of Object.entries(FUNCTION_FAMILIES)) {
  test(`every example under "${family}" gives its documented result`, async () => {
    const context = new SessionContext({ targetPartitions: 1 });
    const wrong = [];
    for (const { examples } of functions) {
      for (const { sql, result } of examples) {
        const query = /^(SELECT|WITH)\b/i.test(sql) ? sql : `SELECT ${sql}`;
        const cells = await context.sql(query).then((frame) => frame.toStrings()).catch(String);
        if (JSON.stringify(cells) !== JSON.stringify([[result]])) {
          wrong.push({ sql, result, cells });
        }
      }
    }
    assert.deepEqual(wrong, []);
  });
}

test("no two functions of one kind share a name", () => {
  const names = Object.values(FUNCTION_FAMILIES).flat()
    .flatMap(({ kind, name, aliases = [] }) => [name, ...aliases].map((each) => `${kind} ${each}`));
  assert.deepEqual(names.filter((name, i) => names.indexOf(name) !== i), []);
});

test("docs/functions.md is what the definitions generate", () => {
  // Built for Node, the tests lie deeper in the project than their sources do.
  const pages = [2, 3, 4].map((depth) => new URL(`${"../".repeat(depth)}docs/functions.md`, import.meta.url));
  const page = readFileSync(pages.find((url) => existsSync(url))!, "utf8");
  assert.ok(
    page === functionReference(),
    "Run `deno run -A scripts/function_reference.ts`",
  );
});
