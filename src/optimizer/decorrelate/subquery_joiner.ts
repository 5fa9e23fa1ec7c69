// Replaces the subqueries in a node's expressions by columns, which it joins to the node's input.
import { QuernError } from "../../common/errors.ts";
import { checkPlanSize } from "../../plan/builder/size.ts";
import { nodesOf, withFreshIds } from "../../plan/copy_plan.ts";
import { type Column, columnExpr, type Expr, idsOf, literal, newColumn, type SubqueryExpr } from "../../plan/expr.ts";
import { conjunction, conjunctsOf, exprKey, isNullable, isVolatile } from "../../plan/expr_properties.ts";
import type { Plan } from "../../plan/plan.ts";
import { mapOperands, someExpr } from "../../plan/walk_expr.ts";
import { Bool, field, Int64, isExact, valueType } from "../../types/data_type.ts";
import {
  aggregateCall,
  asComparison,
  bindings,
  coalesce,
  columnFor,
  compare,
  type Comparison,
  count,
  disjunction,
  FALSE,
  isNull,
  mirrored,
  not,
  operandOf,
  paddedExpr,
  readsAny,
  readsOnly,
  substitute,
  UNKNOWN,
} from "../expressions.ts";
import { extend, filter, groupBy } from "../nodes.ts";
import type { OptimizerContext } from "../rule.ts";
import { type DependentJoin, planDependentJoin } from "./dependent_join.ts";
import { joinThroughDomain } from "./domain.ts";
import { dependsOn, outerColumnsOf } from "./outer_columns.ts";
import { SharedPlan } from "../shared_plan.ts";

/** A larger correlated subquery is not copied, or each level of nesting would double the plan. */
const MAX_COPIED_NODES = 100;

/** The rows of an `any` subquery, and the test of each. */
interface Candidates {
  readonly plan: Plan;
  readonly test: Expr;
}

/** Joins subqueries to a plan, one after another. Their own subqueries must be joins already. */
export class SubqueryJoiner {
  #plan: Plan;
  readonly #context: OptimizerContext;
  readonly #shared: SharedPlan[] = [];
  readonly #values: Map<string, Expr> = new Map();

  constructor(input: Plan, context: OptimizerContext) {
    this.#plan = input;
    this.#context = context;
  }

  /** The input with all that has been joined to it. */
  result(): Plan {
    return this.#shared.reduce((body, shared) => shared.around(body), this.#plan);
  }

  /** The expression, reading columns of the result in place of its subqueries. */
  replace(original: Expr): Expr {
    if (original.kind === "lambda") refuseCorrelatedLambda(original.parameters, original.body);
    const expr = mapOperands(original, (operand) => this.replace(operand));
    if (expr.kind !== "subquery") return expr;
    const key = exprKey(expr);
    if (!this.#values.has(key)) this.#values.set(key, this.#valueOf(expr));
    return this.#values.get(key)!;
  }

  /** Keeps only the rows that meet the condition. */
  keep(condition: Expr, negated: boolean = false): void {
    const operand = operandOf("not", condition);
    if (operand) return this.keep(operand, !negated);
    if (condition.kind !== "subquery" || condition.mode === "scalar") {
      return this.#filter(negated ? not(this.replace(condition)) : this.#replaceWhereNullIsFalse(condition));
    }
    const { plan } = condition;
    const test = condition.test && this.#withFixedOperands(this.replace(condition.test), plan);
    if (!negated || test === null || !isNullable(test)) return this.#join(negated ? "anti" : "semi", plan, test);
    const value = this.#inOneReading({ plan, test });
    if (value) return this.#filter(not(value));
    const [forMatches, forNulls] = this.#twice({ plan, test });
    this.#join("anti", forMatches.plan, forMatches.test);
    this.#filter(not(this.#anyIsUnknown(forNulls)));
  }

  #replaceWhereNullIsFalse(expr: Expr): Expr {
    if (expr.kind === "and" || expr.kind === "or") {
      return mapOperands(expr, (operand) => this.#replaceWhereNullIsFalse(operand));
    }
    if (expr.kind !== "subquery" || expr.test === null) return this.replace(expr);
    return this.#exists(expr.plan, this.#withFixedOperands(this.replace(expr.test), expr.plan));
  }

  /** Computes the volatile values that a test compares with the rows of `candidates`, once for each outer row. */
  #withFixedOperands(test: Expr, candidates: Plan): Expr {
    if (!isVolatile(test, this.#context.functions)) return test;
    if (readsAny(test, idsOf(candidates.schema))) {
      return mapOperands(test, (operand) => this.#withFixedOperands(operand, candidates));
    }
    const column = columnFor(test);
    this.#plan = extend(this.#plan, [column], [test]);
    return columnExpr(column);
  }

  #valueOf({ mode, plan, test: written }: SubqueryExpr): Expr {
    if (mode === "scalar") {
      this.#join("single", plan, null);
      return paddedExpr(plan.schema[0]);
    }
    const test = written && this.#withFixedOperands(written, plan);
    if (test === null || !isNullable(test)) return this.#exists(plan, test);
    const value = this.#inOneReading({ plan, test });
    if (value) return value;
    const [forMatches, forNulls] = this.#twice({ plan, test });
    return threeValued(this.#exists(forMatches.plan, forMatches.test), this.#anyIsUnknown(forNulls));
  }

  /** The three-valued result from one aggregate of the rows. Undefined where a join on the test is better. */
  #inOneReading(candidates: Candidates): Expr | undefined {
    const { plan, test } = candidates;
    const extremes = this.#compareWithExtremes(candidates);
    if (extremes || outerColumnsOf(plan).size === 0 || nodesOf(plan).length <= MAX_COPIED_NODES) return extremes;
    const summary = groupBy(plan, [], [test, isNull(test)].map((filter) => ({ ...count(), filter })));
    this.#join("inner", summary, null);
    const [isTrue, isUnknown] = summary.schema.map((rows) => compare(columnExpr(rows), ">", literal(0, Int64)));
    return threeValued(isTrue, isUnknown);
  }

  /** `x < ANY (y)` is `x < max(y)`, NULLs aside, which spares a nested loop. Undefined for other kinds of test. */
  #compareWithExtremes(candidates: Candidates): Expr | undefined {
    const comparison = asOuterComparison(candidates);
    if (comparison === undefined || comparison.op === "=") return undefined;
    const { op, left, right } = comparison;
    if (!isExact(right.type) && !["string", "float"].includes(valueType(right.type).kind)) return undefined;
    const names = op === "<>" ? ["min", "max"] : [op.startsWith("<") ? "max" : "min"];
    const extremes = names.map((name) => aggregateCall(name, [right], valueType(right.type)));
    const summary = groupBy(candidates.plan, [], [count(), count(right), ...extremes]);
    this.#join("inner", summary, null);
    const [rows, values, ...bounds] = summary.schema.map(columnExpr);
    const matches = coalesce(disjunction(bounds.map((bound) => compare(left, op, bound))), FALSE);
    return threeValued(matches, meetsNull(left, rows, values));
  }

  /** Whether the test is NULL for some row. It need be right only where the test is true for none. */
  #anyIsUnknown(candidates: Candidates): Expr {
    const comparisons = conjunctsOf(candidates.test).map((test) => asOuterComparison({ ...candidates, test }));
    if (!comparisons.every((comparison) => comparison !== undefined)) {
      return this.#exists(candidates.plan, isNull(candidates.test));
    }
    if (comparisons.length === 1) {
      const summary = groupBy(candidates.plan, [], [count(), count(comparisons[0].right)]);
      this.#join("inner", summary, null);
      return meetsNull(comparisons[0].left, columnExpr(summary.schema[0]), columnExpr(summary.schema[1]));
    }
    // Rows of several values: only those with a NULL, on either side, are compared with all of the other side.
    const innerHasNull = disjunction(comparisons.map(({ right }) => isNull(right)));
    const outerHasNull = disjunction(comparisons.map(({ left }) => isNull(left)));
    const copy = reading(candidates, withFreshIds(candidates.plan));
    const byInner = this.#exists(filter(candidates.plan, [innerHasNull]), isNull(candidates.test));
    const right = filter(copy.plan, [outerHasNull, isNull(copy.test)]);
    if (!dependsOn(right, idsOf(this.#plan.schema))) return disjunction([byInner, this.#exists(right, null)]);
    const mark = newMark();
    this.#plan = joinThroughDomain({ type: "mark", left: this.#plan, right, conditions: [], mark }, this.#context);
    return disjunction([byInner, columnExpr(mark)]);
  }

  /** Two readings of the same rows. */
  #twice(candidates: Candidates): [Candidates, Candidates] {
    const { plan } = candidates;
    if (outerColumnsOf(plan).size > 0) return [candidates, reading(candidates, withFreshIds(plan))];
    const shared = new SharedPlan("subquery", plan);
    this.#shared.push(shared);
    return [reading(candidates, shared.read()), reading(candidates, shared.read())];
  }

  #exists(plan: Plan, test: Expr | null): Expr {
    const mark = newMark();
    this.#join("mark", plan, test, mark);
    return columnExpr(mark);
  }

  #join(type: DependentJoin["type"], right: Plan, test: Expr | null, mark?: Column): void {
    const conditions = conjunctsOf(test);
    this.#plan = checkPlanSize(planDependentJoin({ type, left: this.#plan, right, conditions, mark }, this.#context));
  }

  #filter(condition: Expr): void {
    this.#plan = filter(this.#plan, [condition]);
  }
}

function newMark(): Column {
  return newColumn(field("mark", Bool, false));
}

/** The same test of another plan with the same rows. */
function reading({ plan, test }: Candidates, other: Plan): Candidates {
  return { plan: other, test: substitute(test, bindings(plan.schema, other.schema.map(columnExpr))) };
}

/** The test as a comparison of an outer value, on the left, with a value of the subquery. */
function asOuterComparison({ plan, test }: Candidates): Comparison | undefined {
  const comparison = asComparison(test);
  const inner = idsOf(plan.schema);
  return comparison &&
    [comparison, mirrored(comparison)].find(({ left, right }) => !readsAny(left, inner) && readsOnly(right, inner));
}

/** Whether comparing `operand` with each of `rows` rows, of which `values` are not NULL, ever meets a NULL. */
function meetsNull(operand: Expr, rows: Expr, values: Expr): Expr {
  const nullOperand = conjunction([compare(rows, ">", literal(0, Int64)), isNull(operand)]);
  return disjunction([compare(values, "<", rows), nullOperand]);
}

function threeValued(isTrue: Expr, isUnknown: Expr): Expr {
  return disjunction([isTrue, conjunction([isUnknown, UNKNOWN])]);
}

function refuseCorrelatedLambda(parameters: readonly Column[], body: Expr): void {
  const ids = idsOf(parameters);
  if (someExpr(body, (part) => part.kind === "subquery" && (dependsOn(part.plan, ids) || readsAny(part, ids)))) {
    throw new QuernError("not_implemented", "A subquery cannot read the parameters of a lambda");
  }
}
