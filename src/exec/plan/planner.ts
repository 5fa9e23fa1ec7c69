// From an optimized logical plan to a physical one.
import { loadingAsNeeded } from "../../common/deferred.ts";
import { QuernError } from "../../common/errors.ts";
import { hasAtMostOneRow } from "../../optimizer/row_bounds.ts";
import {
  type AggregateExpr,
  type Column,
  columnExpr,
  type Expr,
  newColumn,
  type SortKey,
  type WindowExpr,
} from "../../plan/expr.ts";
import { conjunction, conjunctsOf } from "../../plan/expr_properties.ts";
import type { AggregatePlan, JoinPlan, Plan, ScanPlan, SortPlan, ValuesPlan, WindowPlan } from "../../plan/plan.ts";
import { mapOperands, rewriteExpr } from "../../plan/walk_expr.ts";
import { isAsof } from "../../plan/walk_plan.ts";
import { joins, ordered } from "../deferred_operators.ts";
import { evaluateConstant } from "../expr/compile.ts";
import type { ExprContext } from "../expr/evaluator.ts";
import type { MemoryPool } from "../memory/pool.ts";
import type { SortColumn } from "../sort/sort_rows.ts";
import { guardByFilters, isComputedAfterFilter } from "./aggregate_filters.ts";
import { awaitCalls, callsAsync } from "./await_calls.ts";
import { MembersRead } from "./members_read.ts";
import type { JoinSide, PhysicalPlan } from "./physical_plan.ts";
import type { Planning } from "./planning.ts";
import { Precomputed, project } from "./projections.ts";
import { withRankLimit } from "./rank_limits.ts";
import { readsStream, shorterSide } from "./streaming/extent.ts";
import { outgrowsMemory } from "./streaming/payoff.ts";
import { withRowIds } from "./top_k_by_id.ts";

type PlannerContext = ExprContext & { readonly memory: MemoryPool };

/** Past this many rows, keeping the best as they come costs more than sorting all. */
const MAX_TOP_K = 50_000;

/** Chooses an algorithm for each step of an optimized plan. */
export function createPhysicalPlan(plan: Plan, context: PlannerContext): Promise<PhysicalPlan> {
  return loadingAsNeeded(() => planRoot(plan, context));
}

function planRoot(plan: Plan, { functions, environment, memory }: PlannerContext): PhysicalPlan {
  let lastId = 0;
  const membersRead = new MembersRead(plan, functions);
  const planning = {
    functions,
    environment,
    membersRead,
    readsStream: readsStream(plan),
    memoryLimit: memory.limit,
    nextId: () => ++lastId,
  };
  const physical = planNode(planning, plan);
  return planning.readsStream ? ordered.get().useOrder(planning, physical) : physical;
}

function planNode(planning: Planning, plan: Plan): PhysicalPlan {
  const id = planning.nextId();
  const columns = plan.schema;
  const planned = (input: Plan): PhysicalPlan => planNode(planning, input);
  switch (plan.kind) {
    case "scan":
      return planScan(planning, plan);
    case "values":
      return planValues(planning, plan);
    case "filter": {
      const conditions = conjunctsOf(plan.predicate);
      return filtered(planning, withRankLimit(planning, planned(plan.input), conditions), conditions);
    }
    case "project":
      return project(planning, planned(plan.input), plan.exprs, columns);
    case "alias":
      return planned(plan.input);
    case "aggregate":
      return planAggregate(planning, plan);
    case "window":
      return planWindow(planning, plan);
    case "join":
      return planJoin(planning, plan);
    case "sort":
      return planSort(planning, plan);
    case "limit": {
      const skip = rowCount(planning, plan.skip, "OFFSET") ?? 0;
      return {
        kind: "limit",
        id,
        columns,
        input: planned(plan.input),
        skip,
        fetch: rowCount(planning, plan.fetch, "LIMIT"),
      };
    }
    case "union":
      return { kind: "union", id, columns, inputs: plan.inputs.map(planned) };
    case "unnest": {
      const input = planned(plan.input);
      const lists = plan.lists.map((list) => input.columns.findIndex((column) => column.id === list));
      return { kind: "unnest", id, columns, input, lists, preserveNulls: plan.preserveNulls };
    }
    case "with":
      return {
        kind: "with",
        id,
        columns,
        key: plan.key,
        name: plan.name,
        definition: planned(plan.definition),
        body: planned(plan.body),
      };
    case "recursive": {
      const { key, name, distinct } = plan;
      return {
        kind: "recursive",
        id,
        columns,
        key,
        name,
        distinct,
        seed: planned(plan.seed),
        step: planned(plan.step),
      };
    }
    case "reference":
      return { kind: "reference", id, columns, key: plan.key, name: plan.name, projection: plan.projection };
  }
}

function rowCount(planning: Planning, expr: Expr | null, clause: string): number | null {
  const value = expr && evaluateConstant(expr, planning);
  if (value === null) return null;
  if (Number(value) < 0) throw new QuernError("plan", `${clause} must not be negative, but is ${value}`);
  return Number(value);
}

function keep(planning: Planning, input: PhysicalPlan, columns: readonly Column[]): PhysicalPlan {
  return project(planning, input, columns.map(columnExpr), columns);
}

/** Conditions that wait on a function come last, so that it is called for as few rows as can be. */
function filtered(planning: Planning, input: PhysicalPlan, conditions: readonly Expr[]): PhysicalPlan {
  const { columns } = input;
  const immediate = conditions.filter((condition) => !callsAsync(planning, condition));
  if (immediate.length > 0) input = { kind: "filter", id: planning.nextId(), columns, input, filters: immediate };
  if (immediate.length === conditions.length) return input;
  const awaited = awaitCalls(planning, input, [
    conjunction(conditions.filter((condition) => callsAsync(planning, condition))),
  ]);
  return { kind: "filter", id: planning.nextId(), columns, input: awaited.input, filters: awaited.exprs };
}

function planScan(planning: Planning, { table, source, projection, schema, filters, limit }: ScanPlan): PhysicalPlan {
  const conditions = filters.length === 0 ? [] : conjunctsOf(conjunction(filters));
  const awaited = conditions.filter((condition) => callsAsync(planning, condition));
  return filtered(planning, {
    kind: "scan",
    id: planning.nextId(),
    columns: schema,
    table,
    source,
    projection,
    scanned: schema,
    members: schema.map((column) => planning.membersRead.of(column)),
    filters: conditions.filter((condition) => !awaited.includes(condition)),
    limit: awaited.length > 0 ? null : limit,
  }, awaited);
}

function planValues(planning: Planning, { rows, schema: columns }: ValuesPlan): PhysicalPlan {
  if (!rows.some((row) => row.some((expr) => callsAsync(planning, expr)))) {
    return { kind: "values", id: planning.nextId(), columns, rows };
  }
  const oneRow = (): PhysicalPlan => ({ kind: "values", id: planning.nextId(), columns: [], rows: [[]] });
  return {
    kind: "union",
    id: planning.nextId(),
    columns,
    inputs: rows.map((row) => project(planning, oneRow(), row, columns)),
  };
}

function planAggregate(planning: Planning, plan: AggregatePlan): PhysicalPlan {
  const { keys, groupingSets: sets, schema: columns } = plan;
  const computed = new Precomputed();
  keys.forEach((key, i) => computed.add(key, sets ? newColumn(columns[i]) : columns[i]));
  const guarded = guardByFilters(planning, planNode(planning, plan.input), plan.aggregates);
  const overColumns = (part: Expr): Expr => part.kind === "column" ? computed.replace(planning, part) : part;
  const calls = guarded.calls.map((call) => {
    const place = (operand: Expr): Expr =>
      isComputedAfterFilter(planning, call, operand)
        ? rewriteExpr(operand, overColumns)
        : computed.replace(planning, operand);
    return mapOperands(call, place) as AggregateExpr;
  });
  const input = computed.over(planning, guarded.input);
  const id = planning.nextId();
  const node: PhysicalPlan = {
    kind: "aggregate",
    id,
    columns,
    calls,
    input,
    keyCount: keys.length,
    emptySets: [],
    outgrowsMemory: outgrowsMemory(planning, plan),
  };
  if (sets === null) return node;
  // The keys follow once more, untouched, because an aggregate may read one.
  const expanded = [...columns.slice(0, keys.length + 1), ...input.columns];
  return {
    ...node,
    input: { kind: "expand", id: planning.nextId(), columns: expanded, input, keyCount: keys.length, sets },
    keyCount: keys.length + 1,
    emptySets: sets.flatMap((set, position) => set.length === 0 ? [position] : []),
    aggregatesFirstSetOnly: plan.aggregatesFirstSetOnly,
  };
}

function sortColumns(computed: Precomputed, keys: readonly SortKey[]): SortColumn[] {
  return keys.map(({ expr, descending, nullsFirst }) => ({
    position: computed.position(expr),
    descending,
    nullsFirst,
  }));
}

function planSort(planning: Planning, { input, keys, fetch, schema }: SortPlan): PhysicalPlan {
  const computed = new Precomputed(schema);
  const isTopK = keys.length > 0 && fetch !== null && fetch <= MAX_TOP_K;
  const sort: PhysicalPlan = {
    kind: "sort",
    id: planning.nextId(),
    keys: sortColumns(computed, keys),
    input: computed.over(planning, planNode(planning, input)),
    columns: computed.columns,
    fetch: isTopK ? fetch : null,
    numbered: false,
  };
  const sorted = keep(planning, isTopK ? withRowIds(planning, sort, fetch) : sort, schema);
  if (fetch === null || isTopK) return sorted;
  return { kind: "limit", id: planning.nextId(), columns: schema, input: sorted, skip: 0, fetch };
}

function planWindow(planning: Planning, plan: WindowPlan): PhysicalPlan {
  const computed = new Precomputed(plan.input.schema);
  const [first] = plan.calls;
  const partitionBy = first.partitionBy.map((expr) => computed.position(expr));
  const orderBy = sortColumns(computed, first.orderBy);
  const guarded = guardByFilters(planning, planNode(planning, plan.input), plan.calls);
  const calls = guarded.calls.map((call) =>
    mapOperands(call, (operand) => computed.replace(planning, operand)) as WindowExpr
  );
  const input = computed.over(planning, guarded.input);
  const id = planning.nextId();
  const onlyNumbers = calls.length === 1 && first.of === "window" && first.name === "row_number" &&
    !planning.functions.isUserDefined("window", first.name);
  if (!onlyNumbers || partitionBy.length > 0) {
    return {
      kind: "window",
      id,
      columns: plan.schema,
      input,
      partitionBy,
      orderBy,
      calls,
      outgrowsMemory: outgrowsMemory(planning, plan),
    };
  }
  // Numbering needs no partition in memory: a sort knows where each of its pieces begins.
  const columns = [...input.columns, plan.schema[plan.schema.length - 1]];
  return keep(planning, { kind: "sort", id, columns, input, keys: orderBy, fetch: null, numbered: true }, plan.schema);
}

function planJoin(planning: Planning, plan: JoinPlan): PhysicalPlan {
  if (plan.lateral) throw new QuernError("internal", "A lateral join must be optimized before it runs");
  const computed = { left: new Precomputed(plan.left.schema), right: new Precomputed(plan.right.schema) };
  const order = sortColumns(computed.right, plan.order ?? []);
  const side = (name: "left" | "right"): JoinSide => {
    const keys = plan.keys.map((key) => computed[name].position(key[name]));
    return { input: computed[name].over(planning, planNode(planning, plan[name])), keys };
  };
  const conditions = conjunctsOf(plan.filter);
  const waits = conditions.some((condition) => callsAsync(planning, condition));
  if (waits && plan.type !== "inner") {
    throw new QuernError(
      "not_implemented",
      `The condition of a ${plan.type} join cannot call an asynchronous function`,
    );
  }
  const build = (planning.readsStream && !plan.keepsBuild && shorterSide(plan)) || plan.build;
  const buildIsLeft = build === "left" && !isAsof(plan.type);
  const [built, probed] = buildIsLeft ? ["left", "right"] as const : ["right", "left"] as const;
  const filter = waits ? null : plan.filter;
  return filtered(planning, {
    kind: "join",
    id: planning.nextId(),
    columns: plan.schema,
    type: plan.type,
    build: side(built),
    probe: side(probed),
    buildIsLeft,
    buildsOneRow: plan.type === "inner" && plan.keys.length === 0 && !plan.keepsBuild &&
      hasAtMostOneRow(plan[build]),
    nullsEqual: plan.keys.map((key) => key.nullsEqual),
    filter,
    searches: filter === null ? [] : joins.get().searchesOf(filter, plan[built].schema, planning),
    order,
    readsProbeFirst: built !== build && plan.keys.length > 0,
    keepsBuild: plan.keepsBuild ?? false,
  }, waits ? conditions : []);
}
