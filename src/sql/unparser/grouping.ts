// GROUP BY and DISTINCT.
import type { Expr } from "../../plan/expr.ts";
import type { AggregatePlan } from "../../plan/plan.ts";
import { columnsRead, someExpr } from "../../plan/walk_expr.ts";
import { type Block, giving, isRowByRow, isSealed, type Term } from "./block.ts";
import { ATOM, listed } from "./fragment.ts";
import { withInputOrder } from "./input_order.ts";
import { refuse } from "./target.ts";
import { arePlain, canInline, mayVary, type Writer } from "./writer.ts";

/** `GROUPING` gives one bit of a signed 32-bit integer to each argument. */
const MAX_GROUPING_KEYS = 31;

export function writeAggregate(writer: Writer, plan: AggregatePlan): Block {
  for (const { type } of plan.keys) writer.target.checkType(type);
  const input = writer.plan(plan.input);
  if (isDistinct(plan)) return writeDistinct(writer, plan, input);
  const { block, calls } = withInputOrder(writer, input, plan.aggregates);
  return writeGroups(writer, { ...plan, aggregates: calls }, block);
}

function isDistinct({ keys, aggregates, groupingSets, input }: AggregatePlan): boolean {
  const isOwnColumn = (key: Expr, i: number): boolean => key.kind === "column" && key.column.id === input.schema[i].id;
  return aggregates.length === 0 && !groupingSets && keys.length > 0 && keys.length === input.schema.length &&
    keys.every(isOwnColumn);
}

function writeDistinct(writer: Writer, { keys, schema }: AggregatePlan, input: Block): Block {
  const block = isSealed(input) || input.orderBy.length > 0 ? writer.enclose(input) : input;
  const terms = keys.map((key) => writer.over(block).term(key));
  return giving({ ...block, selecting: { effect: "distinct", terms } }, schema, terms);
}

function writeGroups(writer: Writer, plan: AggregatePlan, input: Block): Block {
  const { aggregates, groupingSets, schema } = plan;
  const exprs = [...plan.keys, ...aggregates];
  // Within a subquery, an aggregate that was left with only outer columns would group the outer query.
  const mayInline = writer.isInner || groupingSets
    ? exprs.every((expr) => arePlain(input, columnsRead(expr)))
    : canInline(input, exprs);
  let block = isRowByRow(input) && input.orderBy.length === 0 && mayInline && canInline(input, exprs)
    ? input
    : writer.enclose(input);

  let { keys } = plan;
  if (!canGroupBy(writer, block, plan)) {
    const computed = writer.computing(block, keys, "key");
    block = writer.enclose(computed.block);
    keys = computed.columns;
  }
  const inner = writer.over(block);
  const keyTerms = keys.map((key) => inner.term(key));
  const results = aggregates.map((call) => ({ ...inner.term(call), once: someExpr(call, mayVary) }));
  if (!groupingSets) return giving({ ...block, groupBy: listed(keyTerms) }, schema, [...keyTerms, ...results]);

  const sets = groupingSets.map((set) => `(${listed(set.map((i) => keyTerms[i]))})`);
  if (keys.length > MAX_GROUPING_KEYS && writer.statement.needed.has(schema[keys.length].id)) {
    refuse(`GROUPING over more than ${MAX_GROUPING_KEYS} keys`);
  }
  const terms = [...keyTerms, setNumber(groupingSets, keyTerms), ...results];
  return giving({ ...block, groupBy: `GROUPING SETS (${sets.join(", ")})` }, schema, terms);
}

/** Whether each key is still that key when it is written again in the select list. A number would be a position. */
function canGroupBy(writer: Writer, block: Block, { keys, groupingSets }: AggregatePlan): boolean {
  const isOwn = (expr: Expr): boolean => expr.kind === "column" && block.terms.has(expr.column.id);
  if (groupingSets) {
    return keys.every(isOwn) && new Set(keys.map((key) => writer.over(block).term(key).text)).size === keys.length;
  }
  const isNewEachTime = (part: Expr): boolean =>
    part.kind === "subquery" || part.kind === "lambda" || part.kind === "parameter" || mayVary(part);
  return keys.every((key) => someExpr(key, isOwn) && !someExpr(key, isNewEachTime));
}

/** The position of a row's set. Sets that are alike cannot be told apart, and nothing needs to. */
function setNumber(sets: readonly (readonly number[])[], keys: readonly Term[]): Term {
  const cases = sets.map((set, position) => {
    const leftOut = keys.reduce((bits, _, key) => bits * 2 + Number(!set.includes(key)), 0);
    return `WHEN ${leftOut} THEN ${position}`;
  });
  const number = keys.length === 0 ? "0" : `CASE GROUPING(${listed(keys)}) ${cases.join(" ")} END`;
  return { form: "computed", text: `CAST(${number} AS INTEGER)`, precedence: ATOM };
}
