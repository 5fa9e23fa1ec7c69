// Joins. Those that SQL has no word for are written as the subqueries that they stand for.
import { asofKeysOf } from "../../plan/builder/asof.ts";
import { columnsReadAtAnyDepth, columnsReadInPlan } from "../../plan/copy_plan.ts";
import { type Expr, literal } from "../../plan/expr.ts";
import { conjunction, conjunctsOf, exprKey } from "../../plan/expr_properties.ts";
import type { JoinPlan, JoinType, Plan } from "../../plan/plan.ts";
import { isAsof } from "../../plan/walk_plan.ts";
import { Bool, Int64 } from "../../types/data_type.ts";
import { alsoGiving, type Block, EMPTY_BLOCK, isRowByRow, type Term, writeBlock } from "./block.ts";
import { writeExists } from "./expression.ts";
import { atom, type Fragment, joined, negation } from "./fragment.ts";
import { arePlain, canInline, type Writer } from "./writer.ts";

const JOIN_WORDS: Partial<Record<JoinType, string>> = {
  inner: "JOIN",
  asof: "ASOF JOIN",
  leftAsof: "ASOF LEFT JOIN",
  semi: "LEFT SEMI JOIN",
  anti: "LEFT ANTI JOIN",
};

export function writeJoin(writer: Writer, join: JoinPlan): Block {
  if (join.order && !(writer.target.hasAsofJoin && followsFromCondition(join))) {
    return writeInFrom(writer, asLateral(join));
  }
  const isTest = ["mark", "single"].includes(join.type) || (isFiltering(join.type) && !writer.target.hasSemiJoin);
  return isTest ? writeAsSubquery(writer, join) : writeInFrom(writer, join);
}

function isFiltering(type: JoinType): boolean {
  return type === "semi" || type === "anti";
}

function conditionsOf({ keys, filter }: JoinPlan): Expr[] {
  const equalities = keys.map(({ left, right, nullsEqual }): Expr => {
    const name = nullsEqual ? "is not distinct from" : "=";
    return { kind: "call", name, type: Bool, args: [left, right], nullable: !nullsEqual };
  });
  return [...equalities, ...conjunctsOf(filter)];
}

/** Whether `ASOF JOIN` on the join's condition would have the join's order. */
function followsFromCondition(join: JoinPlan): boolean {
  const implied = asofKeysOf(conditionsOf(join), join.left, join.right);
  const [key, ...others] = join.order!;
  return implied.length === 1 && others.length === 0 && implied[0].descending === key.descending &&
    exprKey(implied[0].expr) === exprKey(key.expr);
}

/** An as-of join as a lateral one, to the first of each left row's matches. */
function asLateral(join: JoinPlan): JoinPlan {
  const { schema } = join.right;
  const matches: Plan = { kind: "filter", schema, input: join.right, predicate: conjunction(conditionsOf(join)) };
  const sorted: Plan = { kind: "sort", schema, input: matches, keys: join.order!, fetch: null };
  const right: Plan = { kind: "limit", schema, input: sorted, skip: null, fetch: literal(1, Int64) };
  return { ...join, type: join.type === "asof" ? "inner" : "left", right, keys: [], filter: null, lateral: true };
}

function writeInFrom(writer: Writer, join: JoinPlan): Block {
  const { type, lateral } = join;
  const conditions = conditionsOf(join);
  if (type === "full") writer.target.checkFullJoin(join, conditions);
  const isLeftPadded = type === "right" || type === "full";
  const isRightPadded = type === "left" || type === "full" || isAsof(type) || isFiltering(type);
  const isSwapped = writer.target.buildsRightSide && join.build === "left";

  /** A computed value would not turn NULL with its row, and a full join has no place for a side's own condition. */
  function asTable(plan: Plan, isPadded: boolean): Block {
    const side = writer.plan(plan);
    const isFirst = plan === (isSwapped ? join.right : join.left);
    const fits = side.from !== undefined && isRowByRow(side) && side.orderBy.length === 0 &&
      canInline(side, conditions) && ![...side.where, ...side.terms.values()].some(({ once }) => once) &&
      (!isPadded || arePlain(side, side.terms.keys())) && (type !== "full" || side.where.length === 0);
    return fits && !writer.target.enclosesSide?.(plan, isFirst && !isPadded) ? side : writer.enclose(side);
  }

  let left = asTable(join.left, isLeftPadded);
  if (lateral && !arePlain(left, columnsReadInPlan(join.right))) left = writer.enclose(left);
  const right = lateral ? writer.enclose(writer.over(left).plan(join.right)) : asTable(join.right, isRightPadded);

  const terms = new Map([...left.terms, ...right.terms]);
  const both = writer.over({ terms });
  const on = [
    ...conditions.map((condition) => both.term(condition)),
    ...isLeftPadded ? left.where : [],
    ...isRightPadded ? right.where : [],
  ];
  const [first, second] = isSwapped ? [right, left] : [left, right];
  const table = `${lateral ? "LATERAL " : ""}${second.isJoin ? `(${second.from})` : second.from}`;
  let words = JOIN_WORDS[type] ?? `${type.toUpperCase()} JOIN`;
  if (isSwapped) words = words.replace(/LEFT|RIGHT/, (side) => side === "LEFT" ? "RIGHT" : "LEFT");
  const condition = on.length > 0 ? joined("and", on).text : "TRUE";
  const clause = type === "inner" && on.length === 0 ? `CROSS JOIN ${table}` : `${words} ${table} ON ${condition}`;
  return {
    ...EMPTY_BLOCK,
    schema: isFiltering(type) ? left.schema : [...left.schema, ...right.schema],
    terms,
    commonTables: [...left.commonTables, ...right.commonTables],
    from: `${first.from} ${clause}`,
    isJoin: true,
    where: [...isLeftPadded ? [] : left.where, ...isRightPadded ? [] : right.where],
  };
}

function writeAsSubquery(writer: Writer, join: JoinPlan): Block {
  const conditions = conditionsOf(join);
  const read = columnsReadInPlan(join.right);
  for (const condition of conditions) columnsReadAtAnyDepth(condition, read);
  let left = writer.plan(join.left);
  if (!isRowByRow(left) || !arePlain(left, read)) left = writer.nest(left);

  const inner = writer.over(left);
  let right = inner.plan(join.right);
  if (conditions.length > 0) right = isRowByRow(right) ? inner.readyFor(right, conditions) : inner.nest(right);
  const matches = { ...right, where: [...right.where, ...conditions.map((test) => inner.over(right).term(test))] };

  if (join.type === "single") {
    const rows = matches.selecting ? inner.nest(matches) : matches;
    const values = rows.schema.map(({ id }) => writeBlock(rows, [{ term: rows.terms.get(id)! }], writer.target));
    return alsoGiving(left, rows.schema, values.map((text) => subqueryTerm(atom(`(${text})`))));
  }
  const exists = writeExists(inner, matches);
  if (join.type === "mark") return alsoGiving(left, join.schema.slice(-1), [subqueryTerm(exists)]);
  return { ...left, where: [...left.where, subqueryTerm(join.type === "semi" ? exists : negation(exists))] };
}

function subqueryTerm(fragment: Fragment): Term {
  return { ...fragment, form: "computed", once: true };
}
