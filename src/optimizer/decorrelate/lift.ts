// The cheap way to decorrelate: move the conditions that read outer columns to the top, where a join can take them.
import { type Column, columnExpr, type ColumnId, type Expr, idsOf } from "../../plan/expr.ts";
import { conjunctsOf } from "../../plan/expr_properties.ts";
import type { JoinPlan, Plan, ProjectPlan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { exprsOf, mapInputs } from "../../plan/walk_plan.ts";
import { columnFor, partition, readsAny } from "../expressions.ts";
import { asEquality, conditionsOf, extend, filter, keyCondition, project, rejoin, swapped } from "../nodes.ts";
import { dependsOn } from "./outer_columns.ts";
import { aggregatePerGroup, limitPerGroup, windowPerGroup } from "./per_group.ts";

/** A correlated plan as a filter over one that is not. `plan` may have more columns than the original. */
export interface Lifted {
  readonly plan: Plan;
  readonly conditions: readonly Expr[];
}

/** A lifted plan whose conditions pick, for each outer row, one whole group of the rows that agree in `group`. */
export interface LiftedGroups extends Lifted {
  readonly group: readonly Column[];
}

/** Undefined when the plan uses the `outer` columns in a way that no filter at its top can express. */
export function lift(plan: Plan, outer: ReadonlySet<ColumnId>): Lifted | undefined {
  if (!dependsOn(plan, outer)) return { plan, conditions: [] };
  if (plan.kind === "join") return liftJoin(plan, outer);
  if (plan.kind === "filter") {
    const input = lift(plan.input, outer);
    const [correlated, local] = partition(conjunctsOf(plan.predicate), (condition) => readsAny(condition, outer));
    return input && { plan: filter(input.plan, local), conditions: [...input.conditions, ...correlated] };
  }
  if (exprsOf(plan).some((expr) => readsAny(expr, outer))) return undefined;
  switch (plan.kind) {
    case "project": {
      const input = lift(plan.input, outer);
      return input && { plan: projectWithConditionColumns(plan, input), conditions: input.conditions };
    }
    case "sort":
    case "unnest": {
      const input = lift(plan.input, outer);
      return input && { plan: mapInputs(plan, () => input.plan), conditions: input.conditions };
    }
    case "aggregate": {
      if (plan.keys.length === 0 || plan.groupingSets !== null) return undefined;
      const input = liftGroups(plan.input, outer);
      const keys = idsOf(plan.schema);
      const added = input?.group.filter(({ id }) => !keys.has(id)) ?? [];
      return input && { plan: aggregatePerGroup(plan, input.plan, added), conditions: input.conditions };
    }
    case "window": {
      const input = liftGroups(plan.input, outer);
      return input && { plan: windowPerGroup(plan, input.plan, input.group), conditions: input.conditions };
    }
    case "limit": {
      const input = liftGroups(plan.input, outer);
      return input && { plan: limitPerGroup(plan, input.plan, input.group), conditions: input.conditions };
    }
    default:
      return undefined;
  }
}

/** As `lift`, but every condition that reads the plan's own columns must equate them with outer values. */
export function liftGroups(original: Plan, outer: ReadonlySet<ColumnId>): LiftedGroups | undefined {
  const lifted = lift(original, outer);
  return lifted && asGroups(lifted, outer);
}

/** The groups that a lifted plan's conditions pick. Undefined unless all that read its columns are equalities. */
export function asGroups(lifted: Lifted, outer: ReadonlySet<ColumnId>): LiftedGroups | undefined {
  const local = idsOf(lifted.plan.schema);
  const group = new Map<ColumnId, Column>();
  const computed = new Map<Column, Expr>();
  const conditions: Expr[] = [];
  for (const condition of lifted.conditions) {
    if (!readsAny(condition, local)) {
      conditions.push(condition);
      continue;
    }
    const equality = asEquality(condition);
    const key = equality &&
      [equality, swapped(equality)].find(({ left, right }) => !readsAny(left, local) && !readsAny(right, outer));
    if (key === undefined) return undefined;
    const column = key.right.kind === "column" ? key.right.column : columnFor(key.right);
    if (key.right.kind !== "column") computed.set(column, key.right);
    group.set(column.id, column);
    conditions.push(keyCondition({ ...key, right: columnExpr(column) }));
  }
  const plan = extend(lifted.plan, [...computed.keys()], [...computed.values()]);
  return { plan, conditions, group: [...group.values()] };
}

function projectWithConditionColumns(plan: ProjectPlan, input: Lifted): Plan {
  const needed = new Set<ColumnId>();
  for (const condition of input.conditions) columnsRead(condition, needed);
  for (const { id } of plan.schema) needed.delete(id);
  const added = input.plan.schema.filter(({ id }) => needed.has(id));
  return project(input.plan, [...plan.schema, ...added], [...plan.exprs, ...added.map(columnExpr)]);
}

function liftJoin(plan: JoinPlan, outer: ReadonlySet<ColumnId>): Lifted | undefined {
  const left = lift(plan.left, outer);
  const right = left && lift(plan.right, outer);
  if (left === undefined || right === undefined) return undefined;
  const [correlated, local] = partition(conditionsOf(plan), (condition) => readsAny(condition, outer));
  // A filter may move above a join only from a side whose rows alone decide which rows the join gives.
  const blocked = (correlated.length > 0 && plan.type !== "inner") ||
    (left.conditions.length > 0 && (plan.type === "right" || plan.type === "full")) ||
    (right.conditions.length > 0 && plan.type !== "right" && plan.type !== "inner");
  if (blocked) return undefined;
  return {
    plan: rejoin(plan, left.plan, right.plan, local),
    conditions: [...left.conditions, ...right.conditions, ...correlated],
  };
}
