// The dialect `clickhouse` of `toSql`: a statement that needs no settings from its reader, for a plan as it was built.
import { QuernError } from "../../common/errors.ts";
import { DEFAULT_SETTINGS } from "../../common/settings.ts";
import { conditionsOf, rejoin } from "../../optimizer/nodes.ts";
import { columnsReadInPlan, nodesOf, visitPlanExprs } from "../../plan/copy_plan.ts";
import { type Expr, idsOf } from "../../plan/expr.ts";
import { isNullable } from "../../plan/expr_properties.ts";
import type { Plan } from "../../plan/plan.ts";
import { someExpr } from "../../plan/walk_expr.ts";
import { isFloat } from "./calls.ts";
import { SETTINGS, writeSql } from "./dialect.ts";
import { objectionToExpr, objectionToNode } from "./objections.ts";
import { noForm } from "./values.ts";

export function writeStatement(plan: Plan): string {
  const names = plan.schema.map(({ name }) => name);
  if (new Set(names).size < names.length) noForm("two results with one name");
  for (const node of nodesOf(plan)) {
    if (node.kind === "join" && node.lateral) refuseIfCorrelated(node.right);
    // Only the optimizer finds the keys among a join's conditions.
    refuseFor(objectionToNode(node.kind === "join" ? rejoin(node, node.left, node.right, conditionsOf(node)) : node));
  }
  visitPlanExprs(plan, (part) => {
    refuseFor(objectionToExpr(part, DEFAULT_SETTINGS));
    checkSubquery(part);
  });
  const sql = writeSql(plan);
  // After a union, settings would be those of its last part alone.
  const isUnion = nodesOf(plan).some(({ kind }) => kind === "union");
  return `${isUnion ? `SELECT * FROM (${sql})` : sql} SETTINGS ${SETTINGS.join(", ")}`;
}

function checkSubquery(part: Expr): void {
  if (part.kind !== "subquery") return;
  refuseIfCorrelated(part.plan);
  if (part.mode !== "any") return;
  const isPlain = part.test!.kind === "call" && part.test!.name === "=" &&
    !someExpr(part.test!, (operand) => isNullable(operand) || isFloat(operand));
  if (!isPlain) refuseFor("ClickHouse's IN differs on floats and NULL", AS_JOINS);
}

const AS_JOINS = "Write the optimized plan, in which subqueries have become joins.";

function refuseIfCorrelated(query: Plan): void {
  const own = idsOf(nodesOf(query).flatMap(({ schema }) => schema));
  if ([...columnsReadInPlan(query)].every((id) => own.has(id))) return;
  refuseFor("ClickHouse has no faithful form of a correlated subquery", AS_JOINS);
}

function refuseFor(objection: string | undefined, hint?: string): void {
  if (objection !== undefined) throw new QuernError("not_implemented", objection, { hint });
}
