// A call without ORDER BY sees sorted rows in their order. SQL keeps no order in a derived table, so the call is told it.
import { BUILTIN_FUNCTIONS } from "../../functions/builtins.ts";
import { type AggregateExpr, columnExpr, newColumn, type WindowExpr } from "../../plan/expr.ts";
import { field } from "../../types/data_type.ts";
import { alsoGiving, type Block } from "./block.ts";
import type { Writer } from "./writer.ts";

/** Without ORDER BY all rows tie for these, in whatever order they come. */
const RANKS: ReadonlySet<string> = new Set(["rank", "dense_rank", "percent_rank", "cume_dist"]);

function seesInputOrder(call: AggregateExpr | WindowExpr): boolean {
  if (call.orderBy.length > 0 || call.distinct) return false;
  if (call.kind === "window") return call.frame.units === "rows" && !RANKS.has(call.name);
  return BUILTIN_FUNCTIONS.find("aggregate", call.name)?.orderSensitive === true;
}

/** Moves a block's ORDER BY into the calls that would see it. The block then has a further column for each key. */
export function withInputOrder<Call extends AggregateExpr | WindowExpr>(
  writer: Writer,
  input: Block,
  calls: readonly Call[],
): { block: Block; calls: readonly Call[] } {
  if (input.orderBy.length === 0 || !calls.some(seesInputOrder)) return { block: input, calls };
  const nested = writer.nest(input);
  const columns = nested.orderBy.map(({ type }) => newColumn(field("sort_key", type)));
  for (const { id } of columns) writer.statement.needed.add(id);
  const orderBy = nested.orderBy.map(({ descending, nullsFirst }, i) => ({
    expr: columnExpr(columns[i]),
    descending,
    nullsFirst,
  }));
  return {
    block: alsoGiving({ ...nested, orderBy: [] }, columns, nested.orderBy.map(({ term }) => term)),
    calls: calls.map((call) => seesInputOrder(call) ? { ...call, orderBy } : call),
  };
}
