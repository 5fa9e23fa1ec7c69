import assert from "node:assert/strict";
import { test } from "node:test";
import { deferred, loadingAsNeeded } from "../../src/common/deferred.ts";
import { functionsNamed } from "../../src/sql/binder/functions_named.ts";
import { parseExpression } from "../../src/sql/parser/mod.ts";

test("deferred code is fetched once, and is an error to use before that", async () => {
  let fetchCount = 0;
  const code = deferred("sieves", () => Promise.resolve(++fetchCount));
  assert.throws(code.get, { kind: "plan", message: /Cannot use sieves/ });
  await Promise.all([code.load(), code.load()]);
  await code.load();
  assert.equal(code.get(), 1);
});

test("a fetch that failed is tried again", async () => {
  let isOnline = false;
  const code = deferred("sieves", () => isOnline ? Promise.resolve("mesh") : Promise.reject(new Error("offline")));
  await assert.rejects(code.load(), /offline/);
  isOnline = true;
  await code.load();
  assert.equal(code.get(), "mesh");
});

test("work that needs deferred code starts again once it is loaded, and other failures stand", async () => {
  const [coarse, fine] = [1, 2].map((size) => deferred("sieves", () => Promise.resolve(size)));
  assert.equal(await loadingAsNeeded(() => coarse.get() + fine.get()), 3);
  await assert.rejects(loadingAsNeeded(() => JSON.parse("{")), SyntaxError);
});

test("the functions to load are found in calls, operators and subqueries", () => {
  const syntax = parseExpression("(SELECT SHA256(a) FROM t WHERE b NOT ILIKE 'x') = md5('like')");
  assert.deepEqual([...functionsNamed(syntax)].sort(), ["ilike", "md5", "sha256"]);
});
