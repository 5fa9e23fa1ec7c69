import { columnExpr } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { outputsOf, projectNode } from "./output.ts";
import { asFileText, keepsText } from "./text_form.ts";

/** The rows to store of a query: its columns, and then the file's text for each that keeps it. */
export function withKeptText(query: Plan): Plan {
  const texts = query.schema.map(columnExpr).filter(keepsText).map((expr) => ({ expr: asFileText(expr) }));
  return texts.length === 0 ? query : projectNode(query, [...outputsOf(query.schema), ...texts]);
}
