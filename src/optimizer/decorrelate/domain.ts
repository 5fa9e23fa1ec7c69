// The general way to decorrelate, after Neumann and Kemper, "Unnesting Arbitrary Queries" (2015). The domain is the
// set of distinct outer values. It is joined in at the subquery's leaves, and each node above is made to work on the
// rows of each value apart, so that one run answers for all outer rows.
import { type Column, columnExpr, type ColumnId, type Expr, idsOf, literal, newColumn } from "../../plan/expr.ts";
import { conjunction, conjunctsOf } from "../../plan/expr_properties.ts";
import type { AggregatePlan, JoinPlan, Plan, RecursivePlan, WithPlan } from "../../plan/plan.ts";
import { inputsOf, mapExprs, mapInputs } from "../../plan/walk_plan.ts";
import { Int32, Int64 } from "../../types/data_type.ts";
import {
  bindings,
  coalesce,
  columnFor,
  compare,
  count,
  disjunction,
  notDistinct,
  paddedExpr,
  readsAny,
  substitute,
  TRUE,
} from "../expressions.ts";
import { conditionsOf, extend, filter, groupBy, join, project, rejoin, select } from "../nodes.ts";
import { hasExactlyOneRow } from "../row_bounds.ts";
import type { OptimizerContext } from "../rule.ts";
import type { DependentJoin } from "./dependent_join.ts";
import { dependsOn, outerColumnsOf } from "./outer_columns.ts";
import { aggregatePerGroup, limitPerGroup, totalsPerGroup, windowPerGroup } from "./per_group.ts";
import { SharedPlan } from "../shared_plan.ts";
import { valuesAsUnion } from "./values_as_union.ts";

/** Makes any dependent join an ordinary one. The result may have more columns. */
export function joinThroughDomain(dependent: DependentJoin, context: OptimizerContext): Plan {
  const { type, left, right, conditions, mark } = dependent;
  const used = outerColumnsOf(right);
  const outer = left.schema.filter(({ id }) => used.has(id));
  const outerRows = new SharedPlan("outer rows", left);
  const readDomain = (): Plan => {
    const rows = outerRows.read();
    return groupBy(rows, rows.schema.filter((_, i) => used.has(left.schema[i].id)));
  };
  const pushDown = new DomainPushDown(outer, readDomain, context);
  const rows = outerRows.read(left.schema);
  if (type === "inner" && right.kind === "aggregate" && hasExactlyOneRow(right)) {
    return outerRows.around(filter(pushDown.joinTotals(rows, outer, right), conditions));
  }
  const { plan, tags } = pushDown.push(right);
  return outerRows.around(join(type, rows, plan, [...sameValues(outer, tags), ...conditions], mark));
}

/** The rows of a plan for every value of the domain, with that value in the columns `tags`. */
interface Tagged {
  readonly plan: Plan;
  readonly tags: readonly Column[];
}

class DomainPushDown {
  readonly #outer: readonly Column[];
  readonly #outerIds: ReadonlySet<ColumnId>;
  readonly #readDomain: () => Plan;
  readonly #context: OptimizerContext;
  /** For each `with` and `recursive` whose rows are now tagged: the position of the first tag. */
  readonly #tagPositions: Map<number, number> = new Map();

  constructor(outer: readonly Column[], readDomain: () => Plan, context: OptimizerContext) {
    this.#outer = outer;
    this.#outerIds = idsOf(outer);
    this.#readDomain = readDomain;
    this.#context = context;
  }

  push(plan: Plan): Tagged {
    if (!this.#varies(plan)) {
      const domain = this.#readDomain();
      return { plan: join("inner", plan, domain, []), tags: domain.schema };
    }
    switch (plan.kind) {
      case "scan":
        return this.push(filter({ ...plan, filters: [] }, plan.filters));
      case "values":
        return this.push(valuesAsUnion(plan, (expr) => readsAny(expr, this.#outerIds)));
      case "alias":
      case "filter":
      case "sort":
      case "unnest": {
        const { plan: input, tags } = this.push(plan.input);
        return { plan: mapInputs(this.#bound(plan, tags), () => input), tags };
      }
      case "project": {
        const { plan: input, tags } = this.push(plan.input);
        const { exprs } = this.#bound(plan, tags);
        return { plan: project(input, [...plan.schema, ...tags], [...exprs, ...tags.map(columnExpr)]), tags };
      }
      case "window": {
        const { plan: input, tags } = this.push(plan.input);
        return { plan: windowPerGroup(this.#bound(plan, tags), input, tags), tags };
      }
      case "limit": {
        const { plan: input, tags } = this.push(plan.input);
        return { plan: limitPerGroup(this.#bound(plan, tags), input, tags), tags };
      }
      case "aggregate":
        return this.#pushAggregate(plan);
      case "join":
        return this.#pushJoin(plan);
      case "union": {
        const tags = this.#newTags();
        const inputs = plan.inputs.map((input) => this.#pushByPosition(input));
        return { plan: { ...plan, schema: [...plan.schema, ...tags], inputs }, tags };
      }
      case "with":
        return this.#pushWith(plan);
      case "recursive":
        return this.#pushRecursive(plan);
      case "reference": {
        const tags = this.#newTags();
        const first = this.#tagPositions.get(plan.key)!;
        const projection = [...plan.projection, ...tags.map((_, i) => first + i)];
        return { plan: { ...plan, schema: [...plan.schema, ...tags], projection }, tags };
      }
    }
  }

  /** Gives each of `rows`, which hold outer values in the columns `values`, the row of an aggregate without keys. */
  joinTotals(rows: Plan, values: readonly Column[], totals: AggregatePlan): Plan {
    const { plan: input, tags } = this.push(totals.input);
    const attach = (groups: Plan): Plan => join("left", rows, groups, sameValues(values, tags));
    return totalsPerGroup(this.#bound(totals, tags), input, tags, attach, this.#context);
  }

  /** Whether the plan's rows differ from one outer row to another. */
  #varies(plan: Plan): boolean {
    const readsTagged = (node: Plan): boolean =>
      node.kind === "reference" ? this.#tagPositions.has(node.key) : inputsOf(node).some(readsTagged);
    return dependsOn(plan, this.#outerIds) || (this.#tagPositions.size > 0 && readsTagged(plan));
  }

  /** The node, reading the tags in place of the outer columns. */
  #bound<Node extends Plan>(plan: Node, tags: readonly Column[]): Node {
    const values = bindings(this.#outer, tags.map(columnExpr));
    return mapExprs(plan, (expr) => substitute(expr, values)) as Node;
  }

  #newTags(): Column[] {
    return this.#outer.map((column) => newColumn(column, column.relation));
  }

  /** Exactly the plan's columns, then the tags. */
  #pushByPosition(original: Plan): Plan {
    const { plan, tags } = this.push(original);
    return select(plan, [...original.schema, ...tags]);
  }

  #pushAggregate(plan: AggregatePlan): Tagged {
    if (hasExactlyOneRow(plan)) {
      const domain = this.#readDomain();
      return { plan: this.joinTotals(domain, domain.schema, plan), tags: domain.schema };
    }
    const input = this.push(plan.input);
    if (plan.groupingSets?.some((set) => set.length === 0)) return this.#pushGrandTotals(plan, input);
    const grouped = aggregatePerGroup(this.#bound(plan, input.tags), input.plan, input.tags);
    return { plan: grouped, tags: grouped.schema.slice(0, input.tags.length) };
  }

  /** An empty grouping set gives a row even for no input, so each value without rows gets one that nothing counts. */
  #pushGrandTotals(plan: AggregatePlan, input: Tagged): Tagged {
    const domain = this.#readDomain();
    const real = columnFor(TRUE, "is real");
    const padded = join("left", domain, extend(input.plan, [real], [TRUE]), sameValues(domain.schema, input.tags));
    const widened = bindings(input.plan.schema, input.plan.schema.map(paddedExpr));
    const bound = this.#bound(mapExprs(plan, (expr) => substitute(expr, widened)) as AggregatePlan, domain.schema);
    const aggregates = [...bound.aggregates, count()].map((call) => ({
      ...call,
      filter: conjunction([paddedExpr(real), ...conjunctsOf(call.filter)]),
    }));
    const realRows = columnFor(count());
    const counted = { ...bound, schema: [...plan.schema, realRows], aggregates };
    const grouped = aggregatePerGroup(counted, padded, domain.schema);

    const setNumber = columnExpr(plan.schema[plan.keys.length]);
    const isEmptySet = plan.groupingSets!.flatMap((set, i) =>
      set.length === 0 ? compare(setNumber, "=", literal(i, Int32)) : []
    );
    const wanted = disjunction([compare(columnExpr(realRows), ">", literal(0, Int64)), ...isEmptySet]);
    return { plan: filter(grouped, [wanted]), tags: grouped.schema.slice(0, domain.schema.length) };
  }

  #pushJoin(plan: JoinPlan): Tagged {
    const conditions = (tags: readonly Column[]): Expr[] => conditionsOf(this.#bound(plan, tags));
    if (plan.type !== "right" && plan.type !== "full" && !this.#varies(plan.right)) {
      const { plan: left, tags } = this.push(plan.left);
      return { plan: rejoin(plan, left, plan.right, conditions(tags)), tags };
    }
    if ((plan.type === "right" || plan.type === "inner") && !this.#varies(plan.left)) {
      const { plan: right, tags } = this.push(plan.right);
      return { plan: rejoin(plan, plan.left, right, conditions(tags)), tags };
    }
    const left = this.push(plan.left);
    const right = this.push(plan.right);
    const joined = rejoin(plan, left.plan, right.plan, [
      ...sameValues(left.tags, right.tags),
      ...conditions(left.tags),
    ]);
    if (plan.type !== "full") return { plan: joined, tags: plan.type === "right" ? right.tags : left.tags };
    const tags = this.#newTags();
    const either = tags.map((_, i) => coalesce(paddedExpr(left.tags[i]), paddedExpr(right.tags[i])));
    return { plan: extend(joined, tags, either), tags };
  }

  #pushWith(plan: WithPlan): Tagged {
    let { definition } = plan;
    if (this.#varies(definition)) {
      definition = this.#pushByPosition(definition);
      this.#tagPositions.set(plan.key, plan.definition.schema.length);
    }
    const { plan: body, tags } = this.push(plan.body);
    return { plan: { ...plan, schema: body.schema, definition, body }, tags };
  }

  #pushRecursive(plan: RecursivePlan): Tagged {
    const seed = this.#pushByPosition(plan.seed);
    this.#tagPositions.set(plan.key, plan.schema.length);
    const step = this.#pushByPosition(plan.step);
    const tags = this.#newTags();
    return { plan: { ...plan, schema: [...plan.schema, ...tags], seed, step }, tags };
  }
}

function sameValues(a: readonly Column[], b: readonly Column[]): Expr[] {
  return a.map((column, i) => notDistinct(columnExpr(column), columnExpr(b[i])));
}
