// Reading and rewriting plan trees. A rewrite that changes nothing returns the same node.
import type { AggregateExpr, Column, Expr, WindowExpr } from "./expr.ts";
import type { AsofType, JoinPlan, JoinType, Plan } from "./plan.ts";
import { mapShared, mapSortKeys, update } from "./walk_expr.ts";

export function isAsof(type: JoinType): type is AsofType {
  return type === "asof" || type === "leftAsof";
}

/** The columns of a join. `mark` is the extra column of a mark join. */
export function joinSchema(
  type: JoinType,
  left: readonly Column[],
  right: readonly Column[],
  mark?: Column,
): readonly Column[] {
  const padded = (columns: readonly Column[]): Column[] => columns.map((column) => update(column, { nullable: true }));
  switch (type) {
    case "inner":
    case "asof":
      return [...left, ...right];
    case "left":
    case "single":
    case "leftAsof":
      return [...left, ...padded(right)];
    case "right":
      return [...padded(left), ...right];
    case "full":
      return padded([...left, ...right]);
    case "semi":
    case "anti":
      return left;
    case "mark":
      return [...left, mark!];
  }
}

/** Replaces each input. A node that passes its input's columns on has its schema brought up to date. */
export function mapInputs(plan: Plan, change: (input: Plan) => Plan): Plan {
  switch (plan.kind) {
    case "scan":
    case "values":
    case "reference":
      return plan;
    case "project":
    case "aggregate":
      return update(plan, { input: change(plan.input) });
    case "filter":
    case "sort":
    case "limit": {
      const input = change(plan.input);
      return input === plan.input ? plan : { ...plan, input, schema: input.schema };
    }
    case "alias": {
      const input = change(plan.input);
      if (input === plan.input) return plan;
      const renamed = new Map(plan.schema.map((column) => [column.id, column]));
      return { ...plan, input, schema: input.schema.map((column) => renamed.get(column.id) ?? column) };
    }
    case "window":
    case "unnest": {
      const input = change(plan.input);
      if (input === plan.input) return plan;
      return { ...plan, input, schema: [...input.schema, ...plan.schema.slice(plan.input.schema.length)] };
    }
    case "join":
      return withSides(plan, change(plan.left), change(plan.right));
    case "union":
      return update(plan, { inputs: mapShared(plan.inputs, (input) => change(input)) });
    case "with": {
      const definition = change(plan.definition);
      const body = change(plan.body);
      return definition === plan.definition && body === plan.body
        ? plan
        : { ...plan, definition, body, schema: body.schema };
    }
    case "recursive":
      return update(plan, { seed: change(plan.seed), step: change(plan.step) });
  }
}

/** The same join of other inputs. */
export function withSides(join: JoinPlan, left: Plan, right: Plan): JoinPlan {
  if (left === join.left && right === join.right) return join;
  return { ...join, left, right, schema: joinSchema(join.type, left.schema, right.schema, join.schema.at(-1)) };
}

/** The direct inputs. */
export function inputsOf(plan: Plan): readonly Plan[] {
  switch (plan.kind) {
    case "scan":
    case "values":
    case "reference":
      return [];
    case "join":
      return [plan.left, plan.right];
    case "union":
      return plan.inputs;
    case "with":
      return [plan.definition, plan.body];
    case "recursive":
      return [plan.seed, plan.step];
    default:
      return [plan.input];
  }
}

/** Replaces each of the node's own expressions. Aggregate and window calls must stay such. */
export function mapExprs(plan: Plan, change: (expr: Expr) => Expr): Plan {
  const each = (exprs: readonly Expr[]): readonly Expr[] => mapShared(exprs, (expr) => change(expr));
  switch (plan.kind) {
    case "scan":
      return update(plan, { filters: each(plan.filters) });
    case "values":
      return update(plan, { rows: mapShared(plan.rows, each) });
    case "filter":
      return update(plan, { predicate: change(plan.predicate) });
    case "project":
      return update(plan, { exprs: each(plan.exprs) });
    case "aggregate":
      return update(plan, { keys: each(plan.keys), aggregates: each(plan.aggregates) as readonly AggregateExpr[] });
    case "window":
      return update(plan, { calls: each(plan.calls) as readonly WindowExpr[] });
    case "join":
      return update(plan, {
        keys: mapShared(plan.keys, (key) => update(key, { left: change(key.left), right: change(key.right) })),
        filter: plan.filter && change(plan.filter),
        order: plan.order && mapSortKeys(plan.order, change),
      });
    case "sort":
      return update(plan, { keys: mapSortKeys(plan.keys, change) });
    case "limit":
      return update(plan, { skip: plan.skip && change(plan.skip), fetch: plan.fetch && change(plan.fetch) });
    case "alias":
    case "union":
    case "unnest":
    case "with":
    case "recursive":
    case "reference":
      return plan;
  }
}

/** The node's own expressions. */
export function exprsOf(plan: Plan): readonly Expr[] {
  switch (plan.kind) {
    case "scan":
      return plan.filters;
    case "filter":
      return [plan.predicate];
    case "project":
      return plan.exprs;
    case "aggregate":
      return [...plan.keys, ...plan.aggregates];
    case "sort":
      return plan.keys.map(({ expr }) => expr);
    default:
      return visitedExprs(plan);
  }
}

function visitedExprs(plan: Plan): Expr[] {
  const exprs: Expr[] = [];
  mapExprs(plan, (expr) => {
    exprs.push(expr);
    return expr;
  });
  return exprs;
}
