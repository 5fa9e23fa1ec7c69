// What ClickHouse might compute otherwise than Quern, though it can be written.
import type { Settings } from "../../common/settings.ts";
import { nodesOf } from "../../plan/copy_plan.ts";
import type { ColumnId, Expr } from "../../plan/expr.ts";
import { mayFail } from "../../plan/expr_properties.ts";
import type { JoinPlan, Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { constantValue } from "../../sql/unparser/postgresql/operators.ts";
import { isFloat } from "./calls.ts";

export function objectionToNode(node: Plan): string | undefined {
  switch (node.kind) {
    case "unnest":
      return "ClickHouse is not sent UNNEST";
    case "aggregate":
      if (node.groupingSets) return "ClickHouse is not sent grouping sets";
      return node.keys.some(isFloat) ? "ClickHouse groups floats by their bits" : undefined;
    case "join":
      return objectionToJoin(node);
    default:
      return undefined;
  }
}

function objectionToJoin(join: JoinPlan): string | undefined {
  const { type, keys, order } = join;
  if (type === "mark" || type === "single" || order) return `ClickHouse has no ${type} join like Quern's`;
  if (type === "inner") return undefined;
  const constants = constantColumnsOf(join);
  const varies = (expr: Expr): boolean => [...columnsRead(expr)].some((id) => !constants.has(id));
  const hasKey = keys.some(({ left, right }) => varies(left) && varies(right));
  return hasKey ? undefined : `ClickHouse runs a ${type} join only on an equality`;
}

/** It sees through derived tables to these, and then takes an equality with one for a mere filter. */
function constantColumnsOf(plan: Plan): Set<ColumnId> {
  const constants = new Set<ColumnId>();
  for (const node of nodesOf(plan).reverse()) {
    if (node.kind !== "project") continue;
    for (const [i, expr] of node.exprs.entries()) {
      if ([...columnsRead(expr)].every((id) => constants.has(id))) constants.add(node.schema[i].id);
    }
  }
  return constants;
}

export function objectionToExpr(part: Expr, settings: Settings): string | undefined {
  if (part.kind === "inList" && (isFloat(part.operand) || part.list.some((item) => constantValue(item) == null))) {
    return "ClickHouse's IN differs on floats, NULL and columns";
  }
  if (guardedOperandsOf(part).some(mayFail)) return "ClickHouse would compute a value that may fail for every row";
  const mayOverflow = part.type.kind === "int" && "name" in part && ["+", "-", "*", "/", "sum"].includes(part.name);
  return mayOverflow && settings["execution.wrap_integer_overflow"] ? "integers are set to wrap" : undefined;
}

/** Those that are computed here for only some of the rows. */
function guardedOperandsOf(part: Expr): readonly Expr[] {
  if (part.kind === "coalesce") return part.operands.slice(1);
  return part.kind === "aggregate" && part.filter ? part.args : [];
}
