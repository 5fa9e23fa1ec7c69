// What a name means when no column or alias has it.
import { buildCall } from "../../plan/builder/call.ts";
import { outputsOf } from "../../plan/builder/output.ts";
import { columnExpr, type Expr } from "../../plan/expr.ts";
import type { Identifier } from "../ast.ts";
import type { Binder } from "./binder.ts";
import { namesAndValues } from "./picked_columns.ts";

/** The functions that other databases call without parentheses. */
const KEYWORD_CALLS: ReadonlyMap<string, string> = new Map([
  ["localtime", "current_localtime"],
  ["localtimestamp", "current_localtimestamp"],
  ["current_catalog", "current_catalog"],
  ["current_schema", "current_schema"],
]);

/** A table stands for its row as a struct. A function in `FROM` with one column, and its alias, stand for that. */
export function bindImpliedName(binder: Binder, name: Identifier): Expr | undefined {
  const { context, soleColumns, settings } = binder;
  const text = binder.name(name);
  for (const scope of binder.view.scope.chain()) {
    const named = scope.columns.filter(({ id }) => soleColumns.get(id)?.includes(text));
    if (named.length === 1) return columnExpr(named[0]);
    const ofTable = scope.ofRelation([name], settings);
    if (ofTable.length > 0) return buildCall(context, "named_struct", namesAndValues(outputsOf(ofTable)));
  }
  return KEYWORD_CALLS.has(text) && !name.quoted ? buildCall(context, KEYWORD_CALLS.get(text)!, []) : undefined;
}
