// Rows that are copies of each other.
import { Bool, Int64 } from "../../types/data_type.ts";
import { columnExpr, type Expr, literal } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { collationKey, hasCollation } from "./collation.ts";
import { buildFrame } from "./frame.ts";
import { outputsOf, projectNode } from "./output.ts";
import { buildFilter } from "./relation.ts";
import { extractWindows } from "./window.ts";

export function buildDistinct(input: Plan): Plan {
  const keys = input.schema.map(columnExpr);
  if (!keys.some((key) => hasCollation([key]))) {
    return { kind: "aggregate", input, keys, groupingSets: null, aggregates: [], schema: input.schema };
  }
  // Copies may be spelled differently, so the first stands for them.
  const numbered = numberCopies(input);
  const args = [columnExpr(numbered.schema.at(-1)!), literal(1, Int64)];
  const isFirst: Expr = { kind: "call", name: "=", type: Bool, args, nullable: false };
  return projectNode(buildFilter(numbered, isFirst), outputsOf(input.schema));
}

/** The rows, with one more column that numbers the copies of each from 1. */
export function numberCopies(input: Plan): Plan {
  return extractWindows(input, [{
    kind: "window",
    of: "window",
    name: "row_number",
    type: Int64,
    args: [],
    nullable: false,
    distinct: false,
    filter: null,
    ignoreNulls: false,
    partitionBy: input.schema.map(columnExpr).map(collationKey),
    orderBy: [],
    frame: buildFrame(undefined, []),
  }]).plan;
}
