// Whether to stream over a table that ends. Streaming takes one thread, where hashing and sorting take all.
import { estimateRows } from "../../../optimizer/estimate.ts";
import { widthOf } from "../../../optimizer/estimate/columns.ts";
import type { ColumnId } from "../../../plan/expr.ts";
import type { Plan } from "../../../plan/plan.ts";
import type { AggregateNode, PhysicalPlan, WindowNode } from "../physical_plan.ts";
import type { Planning } from "../planning.ts";
import { trendOf } from "./monotonic.ts";
import type { RowOrder } from "./row_order.ts";

/** The bytes that an operator holds for each byte of its rows, with its tables and keys. */
const OVERHEAD = 3;

/** Which rows of an operator are read: all, the first few that come, or the first few in the order of a column. */
export type Demand = "all" | "first" | { readonly column: ColumnId; readonly descending: boolean };

/** Which rows of its inputs a node reads, to meet the demand on its own. */
export function demandOnInputs(planning: Planning, node: PhysicalPlan, demand: Demand): Demand {
  switch (node.kind) {
    case "limit":
      return node.fetch === null ? demand : "first";
    case "sort": {
      const [key] = node.keys;
      if (key === undefined || (node.fetch === null && demand !== "first")) return "all";
      return { column: node.input.columns[key.position].id, descending: key.descending };
    }
    case "project": {
      if (typeof demand === "string") return demand;
      const expr = node.exprs.find((_, i) => node.columns[i].id === demand.column);
      const trend = expr && trendOf(expr, planning);
      return trend ? { column: trend.column, descending: demand.descending !== trend.reverses } : "all";
    }
    case "union":
      return demand === "first" ? demand : "all";
    case "filter":
    case "await":
    case "unnest":
      return demand;
    default:
      return "all";
  }
}

/** Whether a node that could give its rows as it goes, in `order`, would then stop early or be spared a spill. */
export function paysToStream(node: AggregateNode | WindowNode, order: RowOrder, demand: Demand): boolean {
  if (node.outgrowsMemory) return true;
  if (typeof demand === "string") return demand === "first";
  return (order.keys[0] ?? []).some(({ id, descending }) => id === demand.column && descending === demand.descending);
}

/** Whether an operator that holds the plan's rows is likely to spill. */
export function outgrowsMemory({ readsStream, memoryLimit }: Planning, plan: Plan): boolean {
  if (!readsStream) return false;
  const width = plan.schema.reduce((sum, { type }) => sum + widthOf(type), 0);
  return OVERHEAD * width * estimateRows(plan) > memoryLimit;
}
