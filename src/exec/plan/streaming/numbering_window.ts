import { columnExpr, type WindowExpr } from "../../../plan/expr.ts";
import type { SortNode, WindowNode } from "../physical_plan.ts";

/** The window that numbers rows as a sort does, but within each partition. */
export function numberingWindow(
  { id, columns, input, keys }: Pick<SortNode, "id" | "columns" | "input" | "keys">,
  partitionBy: readonly number[] = [],
): WindowNode {
  const call: WindowExpr = {
    kind: "window",
    of: "window",
    name: "row_number",
    type: columns[columns.length - 1].type,
    args: [],
    nullable: false,
    distinct: false,
    filter: null,
    ignoreNulls: false,
    partitionBy: partitionBy.map((position) => columnExpr(columns[position])),
    orderBy: keys.map(({ position, ...direction }) => ({ expr: columnExpr(columns[position]), ...direction })),
    frame: { units: "rows", start: { kind: "unbounded" }, end: { kind: "current" } },
  };
  return { kind: "window", id, columns, input, partitionBy, orderBy: keys, calls: [call] };
}
