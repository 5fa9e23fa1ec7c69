import assert from "node:assert/strict";
import { test } from "node:test";
import { DEFAULT_SETTINGS } from "../../src/common/settings.ts";
import { BUILTIN_FUNCTIONS } from "../../src/functions/builtins.ts";
import { columnsReadInPlan, nodesOf, subqueriesOf, withFreshIds } from "../../src/plan/copy_plan.ts";
import type { Plan } from "../../src/plan/plan.ts";
import { printPlan } from "../../src/plan/print_plan.ts";
import type { Query } from "../../src/sql/ast.ts";
import { bindQuery } from "../../src/sql/binder/mod.ts";
import { parseStatements } from "../../src/sql/parser/mod.ts";

function planOf(sql: string): Plan {
  const environment = { settings: DEFAULT_SETTINGS, now: 0n };
  const unused = () => assert.fail("The query needs no table and folds no constant");
  const context = { functions: BUILTIN_FUNCTIONS, environment, table: unused, evaluate: unused };
  return bindQuery(context, parseStatements(sql)[0] as Query);
}

function idsIn(plan: Plan): Set<number> {
  return new Set(nodesOf(plan).flatMap(({ schema }) => schema.map(({ id }) => id)));
}

const SQL = `
  WITH v(a) AS (VALUES (1), (2))
  SELECT x.a, (SELECT max(a) FROM v WHERE a < x.a) AS below FROM v x ORDER BY (x.a + 1) * 2 DESC LIMIT 1`;

test("a plan prints as an indented tree, with its subqueries", () => {
  assert.deepEqual(printPlan(planOf(SQL)).split("\n"), [
    "With: v",
    "  SubqueryAlias: v",
    "    Values: (Int64(1)), (Int64(2))",
    "  Limit: skip=0, fetch=1",
    "    Sort: (x.a + Int64(1)) * Int64(2) DESC NULLS FIRST",
    "      Projection: x.a, (<subquery>) AS below",
    "        Subquery:",
    "          Projection: max(v.a)",
    "            Aggregate: groupBy=[], aggr=[max(v.a)]",
    "              Filter: v.a < x.a",
    "                Reference: v projection=[a]",
    "        SubqueryAlias: x",
    "          Reference: v projection=[a]",
  ]);
});

test("a copy prints the same, but shares no column id or key", () => {
  const plan = planOf(SQL);
  const copy = withFreshIds(plan);
  assert.equal(printPlan(copy), printPlan(plan));
  const [before, after] = [idsIn(plan), idsIn(copy)];
  assert.ok([...after].every((id) => !before.has(id)));
  assert.ok([...columnsReadInPlan(copy)].every((id) => after.has(id)));
  const keys = (root: Plan) => new Set(nodesOf(root).flatMap((node) => "key" in node ? [node.key] : []));
  assert.equal(keys(copy).size, 1);
  assert.notDeepEqual(keys(copy), keys(plan));
});

test("a copy of a subquery still reads the columns and common tables around it", () => {
  const plan = planOf(SQL);
  const [subquery] = nodesOf(plan).flatMap(subqueriesOf);
  const copy = withFreshIds(subquery);
  assert.ok(columnsReadInPlan(copy).has(plan.schema[0].id));
  assert.ok(plan.kind === "with" && nodesOf(copy).some((node) => node.kind === "reference" && node.key === plan.key));
});
