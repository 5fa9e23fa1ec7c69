// Joins. Those that SQL has no word for are written as the subqueries that they stand for.
import { columnsReadAtAnyDepth, columnsReadInPlan } from "../../plan/copy_plan.ts";
import type { Expr } from "../../plan/expr.ts";
import { conjunctsOf } from "../../plan/expr_properties.ts";
import type { JoinPlan } from "../../plan/plan.ts";
import { Bool } from "../../types/data_type.ts";
import { alsoGiving, type Block, EMPTY_BLOCK, isRowByRow, type Term, writeBlock } from "./block.ts";
import { writeExists } from "./expression.ts";
import { atom, type Fragment, joined, negation } from "./fragment.ts";
import { arePlain, canInline, type Writer } from "./writer.ts";

export function writeJoin(writer: Writer, join: JoinPlan): Block {
  const isTest = ["semi", "anti", "mark", "single"].includes(join.type);
  return isTest ? writeAsSubquery(writer, join) : writeInFrom(writer, join);
}

function conditionsOf({ keys, filter }: JoinPlan): Expr[] {
  const equalities = keys.map(({ left, right, nullsEqual }): Expr => {
    const name = nullsEqual ? "is not distinct from" : "=";
    return { kind: "call", name, type: Bool, args: [left, right], nullable: !nullsEqual };
  });
  return [...equalities, ...conjunctsOf(filter)];
}

function writeInFrom(writer: Writer, join: JoinPlan): Block {
  const { type, lateral } = join;
  const conditions = conditionsOf(join);
  if (type === "full") writer.target.checkFullJoin(join, conditions);
  const isLeftPadded = type === "right" || type === "full";
  const isRightPadded = type === "left" || type === "full";

  /** A computed value would not turn NULL with its row, and a full join has no place for a side's own condition. */
  function asTable(side: Block, isPadded: boolean): Block {
    const fits = side.from !== undefined && isRowByRow(side) && side.orderBy.length === 0 &&
      canInline(side, conditions) && ![...side.where, ...side.terms.values()].some(({ once }) => once) &&
      (!isPadded || arePlain(side, side.terms.keys())) && (type !== "full" || side.where.length === 0);
    return fits ? side : writer.enclose(side);
  }

  let left = asTable(writer.plan(join.left), isLeftPadded);
  if (lateral && !arePlain(left, columnsReadInPlan(join.right))) left = writer.enclose(left);
  const right = lateral
    ? writer.enclose(writer.over(left).plan(join.right))
    : asTable(writer.plan(join.right), isRightPadded);

  const terms = new Map([...left.terms, ...right.terms]);
  const both = writer.over({ terms });
  const on = [
    ...conditions.map((condition) => both.term(condition)),
    ...isLeftPadded ? left.where : [],
    ...isRightPadded ? right.where : [],
  ];
  const table = `${lateral ? "LATERAL " : ""}${right.isJoin ? `(${right.from})` : right.from}`;
  const words = type === "inner" ? "JOIN" : `${type.toUpperCase()} JOIN`;
  const condition = on.length > 0 ? joined("and", on).text : "TRUE";
  const clause = type === "inner" && on.length === 0 ? `CROSS JOIN ${table}` : `${words} ${table} ON ${condition}`;
  return {
    ...EMPTY_BLOCK,
    schema: [...left.schema, ...right.schema],
    terms,
    commonTables: [...left.commonTables, ...right.commonTables],
    from: `${left.from} ${clause}`,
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
