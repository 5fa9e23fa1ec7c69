// A tree of joins, taken apart into relations and the conditions among them. A set of relations is a bit mask.
import type { FunctionRegistry } from "../../functions/registry.ts";
import type { ColumnId, Expr } from "../../plan/expr.ts";
import { conjunctsOf, exprKey, isVolatile } from "../../plan/expr_properties.ts";
import type { JoinPlan, Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { exprsOf, isAsof } from "../../plan/walk_plan.ts";
import { compare } from "../expressions.ts";
import { asEquality, conditionsOf, isSelection, rejoin } from "../nodes.ts";

/** One bit each. A larger tree is ordered in parts. */
const MAX_RELATIONS = 30;

export type RelationSet = number;

export interface Relation {
  readonly plan: Plan;
  /**
   * Set for the right side of a join that is not inner. It can only be joined by that same join, but to any set that
   * holds the relations that it `requires`.
   */
  readonly attachment?: { readonly join: JoinPlan; readonly requires: RelationSet };
}

/** Expressions that the joins make all equal, one for each of some relations. Any two of them give a join key. */
export interface EquivalenceClass {
  readonly relations: RelationSet;
  readonly members: readonly { readonly relation: number; readonly expr: Expr }[];
}

/** Any other condition. It is tested as soon as its relations have been joined. */
export interface Predicate {
  readonly condition: Expr;
  readonly relations: RelationSet;
  /** For an equality: the relations of its two operands. */
  readonly sides?: readonly [RelationSet, RelationSet];
}

export interface JoinGraph {
  readonly relations: readonly Relation[];
  readonly classes: readonly EquivalenceClass[];
  readonly predicates: readonly Predicate[];
}

export function contains(set: RelationSet, subset: RelationSet): boolean {
  return (set & subset) === subset;
}

/** The position of the one relation in a set, or -1 if it has more or none. */
export function onlyRelation(set: RelationSet): number {
  return (set & (set - 1)) === 0 ? 31 - Math.clz32(set) : -1;
}

/** Whether the plan is a join that may change places with others, under any filters and selections. */
export function isMovable(plan: Plan, functions: FunctionRegistry): boolean {
  if (plan.kind === "project") return isSelection(plan) && isMovable(plan.input, functions);
  if (plan.kind !== "filter" && plan.kind !== "join") return false;
  if (exprsOf(plan).some((expr) => isVolatile(expr, functions))) return false;
  if (plan.kind === "filter") return isMovable(plan.input, functions);
  // What an as-of join finds is often a key of the next join, which would be far larger without it.
  return plan.type !== "full" && plan.type !== "single" && !isAsof(plan.type);
}

/** The graph of a join, or of a plan that `isMovable`. Relations are in the order in which they were written. */
export function joinGraphOf(root: Plan, functions: FunctionRegistry): JoinGraph {
  const relations: Relation[] = [];
  const conditions: Expr[] = [];
  const owners = new Map<ColumnId, number>();
  let joins = 0;

  const relationsOf = (exprs: readonly Expr[]): RelationSet => {
    let set = 0;
    for (const expr of exprs) for (const id of columnsRead(expr)) set |= owners.has(id) ? 1 << owners.get(id)! : 0;
    return set;
  };
  const add = (relation: Relation, columns: Plan["schema"] = relation.plan.schema): void => {
    for (const { id } of columns) owners.set(id, relations.length);
    relations.push(relation);
  };
  const visit = (plan: Plan): void => {
    if (joins + 1 >= MAX_RELATIONS || !isMovable(plan, functions)) return add({ plan });
    if (plan.kind === "join") return visitJoin(plan, true);
    if (plan.kind === "filter" || plan.kind === "project") visit(plan.input);
    if (plan.kind === "filter") {
      for (const condition of conjunctsOf(plan.predicate)) conditions.push(condition);
    }
  };
  const visitJoin = (written: JoinPlan, movable: boolean): void => {
    const plan = written.type === "right"
      ? rejoin({ ...written, type: "left" }, written.right, written.left, conditionsOf(written))
      : written;
    joins++;
    if (movable) visit(plan.left);
    else add({ plan: plan.left });
    if (movable && plan.type === "inner") {
      visit(plan.right);
      for (const condition of conditionsOf(plan)) conditions.push(condition);
      return;
    }
    const attachment = { join: plan, requires: relationsOf(exprsOf(plan)) };
    add({ plan: plan.right, attachment }, plan.schema.slice(plan.left.schema.length));
  };
  if (root.kind === "join") visitJoin(root, isMovable(root, functions));
  else visit(root);
  return { relations, ...classify(conditions, relations, relationsOf) };
}

function classify(
  conditions: readonly Expr[],
  relations: readonly Relation[],
  relationsOf: (exprs: readonly Expr[]) => RelationSet,
): Pick<JoinGraph, "classes" | "predicates"> {
  const predicates: Predicate[] = [];
  const groups = new Map<string, Expr[]>();
  const isOneInnerRelation = (set: RelationSet): boolean =>
    onlyRelation(set) >= 0 && relations[onlyRelation(set)].attachment === undefined;

  for (const condition of conditions) {
    const key = asEquality(condition);
    const sides = key && [relationsOf([key.left]), relationsOf([key.right])] as const;
    if (!key || key.nullsEqual || !sides!.every(isOneInnerRelation) || sides![0] === sides![1]) {
      // A condition that reads no column goes with the first relation.
      predicates.push({ condition, relations: relationsOf([condition]) || 1, sides });
      continue;
    }
    const [first, second] = [key.left, key.right].map((expr) => groups.get(exprKey(expr)) ?? [expr]);
    if (first === second) continue;
    const merged = [...first, ...second];
    for (const expr of merged) groups.set(exprKey(expr), merged);
  }

  const classes = [...new Set(groups.values())].map((exprs) => {
    const members = new Map<RelationSet, Expr>();
    for (const expr of exprs) {
      const owner = relationsOf([expr]);
      const twin = members.get(owner);
      if (twin) predicates.push({ condition: compare(twin, "=", expr), relations: owner });
      else members.set(owner, expr);
    }
    const listed = [...members].map(([owner, expr]) => ({ relation: onlyRelation(owner), expr }));
    return { relations: relationsOf(exprs), members: listed.sort((a, b) => a.relation - b.relation) };
  });
  return { classes, predicates };
}
