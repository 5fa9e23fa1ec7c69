import { type Column, type ColumnId, type Expr, idsOf } from "../../plan/expr.ts";
import type { AggregatePlan, JoinPlan, Plan, ProjectPlan, ReferencePlan, WithPlan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { exprsOf, inputsOf, mapInputs } from "../../plan/walk_plan.ts";
import { isSelection, project, sameIds, select, UNIT } from "../nodes.ts";
import { matchesAtMostOnce } from "../row_bounds.ts";
import type { OptimizerRule } from "../rule.ts";

/** Drops every column that nothing reads, as early as it can be dropped, and the work that only made such columns. */
export const pruneColumns: OptimizerRule = {
  name: "prune_columns",
  order: "root",
  rewrite: (plan) => new ColumnPruner().exactly(plan, plan.schema),
};

type Needed = ReadonlySet<ColumnId>;

class ColumnPruner {
  /** For each `with` that encloses the node in hand: the new position of each of its columns that is read. */
  readonly #positions: Map<number, Map<number, number>> = new Map();

  /** The plan with just these columns, in this order. */
  exactly(plan: Plan, columns: readonly Column[]): Plan {
    const pruned = this.#prune(plan, idsOf(columns));
    if (pruned.kind !== "project" || sameIds(pruned.schema, columns)) return select(pruned, columns);
    const positions = new Map(pruned.schema.map(({ id }, i) => [id, i]));
    return project(pruned.input, columns, columns.map(({ id }) => pruned.exprs[positions.get(id)!]));
  }

  /** The plan with just the needed columns. A node that must give more gets a projection, which the executor fuses. */
  #narrow(plan: Plan, needed: Needed): Plan {
    const pruned = this.#prune(plan, needed);
    return select(pruned, pruned.schema.filter(({ id }) => needed.has(id)));
  }

  /** The plan with at least the needed columns. */
  #prune(plan: Plan, needed: Needed): Plan {
    switch (plan.kind) {
      case "scan": {
        const read = withColumnsOf(plan.filters, needed);
        const keep = keeping(plan.schema, read);
        return { ...plan, schema: keep(plan.schema), projection: keep(plan.projection) };
      }
      case "values": {
        const keep = keeping(plan.schema, needed);
        const schema = keep(plan.schema);
        return schema.length === plan.schema.length ? plan : { ...plan, schema, rows: plan.rows.map(keep) };
      }
      case "project":
        return this.#pruneProject(plan, needed);
      case "aggregate":
        return this.#pruneAggregate(plan, needed);
      case "window": {
        const results = plan.schema.slice(plan.input.schema.length);
        const keep = keeping(results, needed);
        const calls = keep(plan.calls);
        if (calls.length === 0) return this.#prune(plan.input, needed);
        const input = this.#narrow(plan.input, withColumnsOf(calls, needed));
        return { ...plan, schema: [...input.schema, ...keep(results)], input, calls };
      }
      case "unnest":
        return mapInputs(plan, (input) => this.#narrow(input, new Set([...needed, ...plan.lists])));
      case "alias":
      case "filter":
      case "sort":
      case "limit":
        return mapInputs(plan, (input) => this.#narrow(input, withColumnsOf(exprsOf(plan), needed)));
      case "join":
        return this.#pruneJoin(plan, needed);
      case "union": {
        const keep = keeping(plan.schema, needed);
        const inputs = plan.inputs.map((input) => this.exactly(input, keep(input.schema)));
        return { ...plan, schema: keep(plan.schema), inputs };
      }
      case "with":
        return this.#pruneWith(plan, needed);
      case "recursive":
        return mapInputs(plan, (input) => this.exactly(input, input.schema));
      case "reference":
        return this.#pruneReference(plan, needed);
    }
  }

  #pruneProject(plan: ProjectPlan, needed: Needed): Plan {
    const keep = keeping(plan.schema, needed);
    const kept = project(plan.input, keep(plan.schema), keep(plan.exprs));
    if (isSelection(kept)) return this.#prune(plan.input, idsOf(kept.schema));
    const read = withColumnsOf(kept.exprs);
    const onlyRenames = kept.exprs.every((expr) => expr.kind === "column");
    return { ...kept, input: onlyRenames ? this.#prune(plan.input, read) : this.#narrow(plan.input, read) };
  }

  #pruneAggregate(plan: AggregatePlan, needed: Needed): Plan {
    const firstResult = plan.schema.length - plan.aggregates.length;
    const results = plan.schema.slice(firstResult);
    const keep = keeping(results, needed);
    const schema = [...plan.schema.slice(0, firstResult), ...keep(results)];
    if (schema.length === 0) return UNIT;
    const aggregates = keep(plan.aggregates);
    return {
      ...plan,
      schema,
      aggregates,
      input: this.#narrow(plan.input, withColumnsOf([...plan.keys, ...aggregates])),
    };
  }

  #pruneJoin(plan: JoinPlan, needed: Needed): Plan {
    const onlyAddsColumns = plan.type === "mark" || plan.type === "leftAsof" ||
      (plan.type === "left" && matchesAtMostOnce(plan));
    if (onlyAddsColumns && !plan.schema.slice(plan.left.schema.length).some(({ id }) => needed.has(id))) {
      return this.#prune(plan.left, needed);
    }
    const read = withColumnsOf(exprsOf(plan), needed);
    return mapInputs(plan, (side) => this.#narrow(side, read));
  }

  #pruneWith(plan: WithPlan, needed: Needed): Plan {
    const positions = new Map<number, number>();
    this.#positions.set(plan.key, positions);
    const body = this.#narrow(plan.body, needed);
    if (positions.size === 0 && !readsKey(body, plan.key)) return body;
    const definition = this.exactly(plan.definition, [...positions.keys()].map((old) => plan.definition.schema[old]));
    return { ...plan, schema: body.schema, definition, body };
  }

  #pruneReference(plan: ReferencePlan, needed: Needed): Plan {
    const keep = keeping(plan.schema, needed);
    const positions = this.#positions.get(plan.key);
    const projection = keep(plan.projection).map((old) => {
      if (positions === undefined) return old;
      if (!positions.has(old)) positions.set(old, positions.size);
      return positions.get(old)!;
    });
    return { ...plan, schema: keep(plan.schema), projection };
  }
}

function withColumnsOf(exprs: readonly Expr[], needed?: Needed): Needed {
  const ids = new Set(needed);
  for (const expr of exprs) columnsRead(expr, ids);
  return ids;
}

/** Picks, from any list that runs beside `schema`, the items of the needed columns. */
function keeping(schema: readonly Column[], needed: Needed): <Item>(items: readonly Item[]) => Item[] {
  return (items) => items.filter((_, i) => needed.has(schema[i].id));
}

function readsKey(plan: Plan, key: number): boolean {
  return plan.kind === "reference" ? plan.key === key : inputsOf(plan).some((input) => readsKey(input, key));
}
