// Grouping: the aggregate node, and the rewriting of expressions to read its columns.
import { QuernError } from "../../common/errors.ts";
import { field, Int32 } from "../../types/data_type.ts";
import { columnsReadInPlan, hasVolatileCall, rewritePlanExprs } from "../copy_plan.ts";
import {
  type AggregateExpr,
  type Column,
  columnExpr,
  type ColumnId,
  type Expr,
  idsOf,
  literal,
  newColumn,
} from "../expr.ts";
import type { AggregatePlan, Plan } from "../plan.ts";
import { exprName, writtenAs } from "../print_expr.ts";
import { columnsRead, mapOperands, operandsOf, someExpr, update } from "../walk_expr.ts";
import { buildCall } from "./call.ts";
import { buildCast } from "./cast.ts";
import { collateKeys } from "./collated_keys.ts";
import { hasCollation } from "./collation.ts";
import type { BuildContext } from "./context.ts";
import { determinedBy } from "./dependencies.ts";
import { ExprMap, formKey } from "./expr_map.ts";
import { buildCase } from "./operators.ts";
import { columnFor, columnsFor, type Output, withFixedName } from "./output.ts";
import { checkPlacement } from "./placement.ts";
import { buildProject } from "./project.ts";
import { expandStruct, extractUnnests } from "./unnest.ts";
import { extractRepeatedCalls } from "./volatile.ts";
import { asWritten } from "./written_digits.ts";

/** What to group by. Each of `sets` lists positions in `keys`. */
export interface Grouping {
  readonly keys: readonly Output[];
  readonly sets?: readonly (readonly number[])[];
}

/** Grouped rows. */
export interface Groups {
  readonly plan: Plan;
  /** Rewrites one of the expressions that the groups were made for, or a key, to read the plan's columns. */
  rewrite(expr: Expr): Expr;
}

export function hasAggregate(expr: Expr): boolean {
  return someExpr(expr, ({ kind }) => kind === "aggregate");
}

/** The keys, and then the outputs, which may be any expressions of keys and aggregates. */
export function buildAggregate(context: BuildContext, input: Plan, by: Grouping, outputs: readonly Output[]): Plan {
  const all = [...by.keys, ...outputs].flatMap((output) => expandStruct(context, output)).map(withFixedName);
  const groups = buildGroups(context, input, by, all.map(({ expr }) => expr));
  return buildProject(context, groups.plan, all.map(({ expr, name }) => ({ expr: groups.rewrite(expr), name })));
}

/** Groups the rows, and computes the aggregates that `uses` hold. */
export function buildGroups(context: BuildContext, input: Plan, by: Grouping, uses: readonly Expr[]): Groups {
  if (by.keys.some(({ expr }) => hasCollation([expr]))) return buildCollatedGroups(context, input, by, uses);
  const keys = new KeyList(uses);
  for (const { expr } of by.keys) checkPlacement(expr, "GROUP BY", ["unnest"]);
  const positions = by.keys.map(({ expr }) => keys.add(expr));
  const groupingSets = by.sets?.map((set) => [...new Set(set.map((i) => positions[i]))]) ?? null;
  const { aggregates, looseColumns } = survey(input, keys, uses);
  if (groupingSets === null && looseColumns.length > 0) {
    const plainKeys = new Set(keys.exprs.flatMap((key) => key.kind === "column" ? key.column.id : []));
    const determined = plainKeys.size > 0 ? determinedBy(input, plainKeys) : plainKeys;
    for (const column of looseColumns) if (determined.has(column.id)) keys.add(columnExpr(column));
  }
  const plan = aggregateNode(input, keys.exprs, groupingSets, aggregates.exprs);
  const inputIds = idsOf(input.schema);
  // Beside a decimal, a key such as `n * 0.5` has been bound in another form.
  const keysAsWritten = new ExprMap<number>();
  keys.exprs.forEach((key, position) => {
    const form = asWritten(key);
    if (form !== key) keysAsWritten.intern(form, () => position);
  });
  // A subquery that an alias has put in several clauses stays one subquery.
  const subqueries = new Map<Plan, Plan>();

  function rewriteLeaf(expr: Expr): Expr | undefined {
    if (expr.kind === "literal") return undefined;
    const key = keys.positionOf(expr);
    if (key !== undefined) return columnExpr(plan.schema[key]);
    const floatKey = keysAsWritten.get(expr);
    if (floatKey !== undefined) return buildCast(columnExpr(plan.schema[floatKey]), expr.type);
    if (expr.kind !== "column" || !inputIds.has(expr.column.id)) return undefined;
    throw new QuernError("plan", `Column "${exprName(expr)}" must be in GROUP BY or within an aggregate`);
  }

  function rewrite(expr: Expr): Expr {
    if (expr.kind === "aggregate") {
      if (expr.name === "grouping") return groupingValue(context, plan, keys, expr);
      return columnExpr(plan.schema[plan.schema.length - plan.aggregates.length + aggregates.positionOf(expr)!]);
    }
    const leaf = rewriteLeaf(expr);
    if (leaf) return leaf;
    const rewritten = mapOperands(expr, rewrite);
    if (rewritten.kind === "subquery") {
      const outerColumn = (part: Expr): Expr => part.kind === "column" ? rewriteLeaf(part) ?? part : part;
      const { plan } = rewritten;
      if (!subqueries.has(plan)) subqueries.set(plan, rewritePlanExprs(plan, outerColumn));
      return update(rewritten, { plan: subqueries.get(plan) });
    }
    // A key that could not be NULL is NULL in the sets that leave it out.
    const mayTurnNull = groupingSets !== null && rewritten !== expr && "nullable" in rewritten;
    return mayTurnNull ? { ...rewritten, nullable: true } : rewritten;
  }

  // A constant is a key only where it is the very one that GROUP BY points to.
  const constants = new Map(by.keys.map(({ expr }, i) => [expr, columnExpr(plan.schema[positions[i]])]));
  return { plan, rewrite: (expr) => constants.get(expr) ?? rewrite(expr) };
}

function buildCollatedGroups(context: BuildContext, input: Plan, by: Grouping, uses: readonly Expr[]): Groups {
  const { keys, showing } = collateKeys(context, by.keys.map(({ expr }) => expr), by.sets !== undefined);
  const groups = buildGroups(
    context,
    input,
    { keys: keys.map((expr) => ({ expr })), sets: by.sets },
    uses.map(showing),
  );
  const rewrite = (expr: Expr): Expr => {
    const shown = showing(expr);
    const rewritten = groups.rewrite(shown);
    return expr.kind === "column" && shown !== expr ? writtenAs(rewritten, () => expr.column.name) : rewritten;
  };
  return { plan: groups.plan, rewrite };
}

/** Whether the expression reads the input's columns only within the keys and within aggregates. */
export function isGrouped(input: Plan, by: Grouping, expr: Expr): boolean {
  const keys = new KeyList([]);
  for (const key of by.keys) keys.add(key.expr);
  return survey(input, keys, [expr]).looseColumns.length === 0;
}

/** Expressions in order, each once. */
class ExprList<Item extends Expr> {
  readonly exprs: Item[] = [];
  readonly #positions: ExprMap<number> = new ExprMap();

  add(expr: Item): number {
    return this.#positions.intern(expr, () => this.exprs.push(expr) - 1);
  }

  positionOf(expr: Expr): number | undefined {
    return this.#positions.get(expr);
  }
}

/** A volatile key also stands for what is written like it, as in `SELECT f(x) + 1 ... GROUP BY f(x)`. */
class KeyList extends ExprList<Expr> {
  readonly #uses: readonly Expr[];
  readonly #byForm: ExprMap<number> = new ExprMap(formKey);

  constructor(uses: readonly Expr[]) {
    super();
    this.#uses = uses;
  }

  override add(key: Expr): number {
    const position = super.add(key);
    // In `SELECT random() AS a, random() AS b ... GROUP BY a`, the key is `a` alone, and `b` needs none.
    if (hasVolatileCall(key) && (columnsRead(key).size > 0 || !this.#uses.includes(key))) {
      this.#byForm.intern(key, () => position);
    }
    return position;
  }

  override positionOf(expr: Expr): number | undefined {
    return super.positionOf(expr) ?? this.#byForm.get(expr);
  }
}

/** The aggregates in `uses`, and the input's columns that they read outside of any key or aggregate. */
function survey(
  input: Plan,
  keys: ExprList<Expr>,
  uses: readonly Expr[],
): { aggregates: ExprList<AggregateExpr>; looseColumns: Column[] } {
  const aggregates = new ExprList<AggregateExpr>();
  const loose = new Set<ColumnId>();
  const visit = (expr: Expr): void => {
    if (keys.positionOf(expr) !== undefined) return;
    if (expr.kind === "aggregate") {
      if (expr.name !== "grouping") aggregates.add(expr);
      return;
    }
    if (expr.kind === "column") loose.add(expr.column.id);
    if (expr.kind === "subquery") columnsReadInPlan(expr.plan, loose);
    operandsOf(expr).forEach(visit);
  };
  uses.forEach(visit);
  return { aggregates, looseColumns: input.schema.filter(({ id }) => loose.has(id)) };
}

function aggregateNode(
  input: Plan,
  keys: readonly Expr[],
  groupingSets: AggregatePlan["groupingSets"],
  aggregates: readonly AggregateExpr[],
): AggregatePlan {
  const keyOutputs = keys.map((expr) => ({ expr: expr.kind === "column" ? columnExpr(expr.column) : expr }));
  const keyColumns = groupingSets === null ? columnsFor(input, keyOutputs) : [
    ...keyOutputs.map((key) => ({ ...columnFor(key), nullable: true })),
    newColumn(field("__grouping_id", Int32, false)),
  ];
  const computed = extractRepeatedCalls(input, [...keys, ...aggregates]);
  const { plan, exprs } = extractUnnests(computed.plan, computed.exprs);
  return {
    kind: "aggregate",
    input: plan,
    keys: exprs.slice(0, keys.length),
    groupingSets,
    aggregates: exprs.slice(keys.length) as AggregateExpr[],
    schema: [...keyColumns, ...aggregates.map((expr) => columnFor({ expr }))],
  };
}

/** One bit for each argument, set in the rows of the sets that leave that key out. */
function groupingValue(context: BuildContext, plan: AggregatePlan, keys: ExprList<Expr>, call: AggregateExpr): Expr {
  const positions = call.args.map((arg) => {
    const position = keys.positionOf(arg) ?? keys.exprs.findIndex((key) => formKey(key) === formKey(arg));
    if (position >= 0) return position;
    throw new QuernError("plan", `The argument "${exprName(arg)}" of grouping is not in GROUP BY`);
  });
  if (plan.groupingSets === null) return literal(0, Int32);
  const setNumber = columnExpr(plan.schema[plan.keys.length]);
  const branches = plan.groupingSets.map((set, i) => ({
    when: buildCall(context, "=", [setNumber, literal(i, Int32)]),
    then: literal(positions.reduce((bits, position) => bits << 1 | Number(!set.includes(position)), 0), Int32),
  }));
  return buildCase(branches, literal(0, Int32));
}
