// Guesses at the rows of a plan, from the statistics of its tables. No answer rests on them.
import { type Column, type ColumnId, type Expr, idsOf } from "../plan/expr.ts";
import { conjunctsOf, isRanking } from "../plan/expr_properties.ts";
import type { AggregatePlan, JoinPlan, Plan, ScanPlan, UnionPlan, WindowPlan } from "../plan/plan.ts";
import { columnsRead } from "../plan/walk_expr.ts";
import { inputsOf } from "../plan/walk_plan.ts";
import {
  type ColumnEstimate,
  distinctValues,
  type Estimate,
  estimateExpr,
  tableColumn,
  unknownColumn,
  widthOf,
} from "./estimate/columns.ts";
import { joinedSelectivity, keySelectivity, restrict } from "./estimate/selectivity.ts";
import { boundsOf } from "./nodes.ts";

/** The rows of a table without statistics: enough that it streams past a table known to be small. */
const UNKNOWN_ROWS = 1_000_000;

/** With no more rows than this, any plan is quick. */
export const SMALL_ROWS = 1024;

/** How many rows one row turns into, through `unnest` or through recursion. */
const GROWTH = 10;

/** Nanoseconds: to scan a byte, to pass a row through a node, and to group, join or sort it. */
const WORK = { scannedByte: 0.5, streamedRow: 2, heldRow: 20 };

/** Estimates plans, and remembers each node. Ask for a `with` before the references in it. */
export class Estimator {
  readonly #known: Map<Plan, Estimate> = new Map();
  /** The rows that each key stands for. */
  readonly #definitions: Map<number, Plan> = new Map();

  rows(plan: Plan): number {
    return this.of(plan).rows;
  }

  of(plan: Plan): Estimate {
    let estimate = this.#known.get(plan);
    if (estimate === undefined) this.#known.set(plan, estimate = this.#estimate(plan));
    return estimate;
  }

  /** Tells what the references with this key read. */
  define(key: number, definition: Plan): void {
    this.#definitions.set(key, definition);
  }

  #estimate(plan: Plan): Estimate {
    switch (plan.kind) {
      case "scan":
        return estimateScan(plan);
      case "values":
        return opaque(plan.rows.length, 0);
      case "alias":
        return this.of(plan.input);
      case "filter":
        return restrict(this.of(plan.input), conjunctsOf(plan.predicate));
      case "project": {
        const input = this.of(plan.input);
        return { ...input, column: byPosition(plan.schema, (i) => estimateExpr(plan.exprs[i], input)) };
      }
      case "aggregate":
        return estimateAggregate(plan, this.of(plan.input));
      case "window":
        return estimateWindow(plan, this.of(plan.input));
      case "unnest": {
        const input = this.of(plan.input);
        const rows = input.rows * GROWTH;
        const added = idsOf(plan.schema.slice(plan.input.schema.length));
        const column = (id: ColumnId): ColumnEstimate => added.has(id) ? unknownColumn(rows) : input.column(id);
        return { rows, work: input.work + rows * WORK.heldRow, column };
      }
      case "join":
        return estimateJoin(plan, this.of(plan.left), this.of(plan.right));
      case "sort": {
        const input = this.of(plan.input);
        const rows = Math.min(input.rows, plan.fetch ?? Infinity);
        return { ...input, rows, work: input.work + rows * WORK.heldRow };
      }
      case "limit": {
        const input = this.of(plan.input);
        return { ...input, rows: Math.min(input.rows, boundsOf(plan).fetch ?? Infinity) };
      }
      case "union":
        return this.#estimateUnion(plan);
      case "with":
        this.define(plan.key, plan.definition);
        this.of(plan.definition);
        return this.of(plan.body);
      case "recursive": {
        this.define(plan.key, plan.seed);
        const [seed, step] = [this.of(plan.seed), this.of(plan.step)];
        return opaque(seed.rows + step.rows * GROWTH, seed.work + step.work * GROWTH);
      }
      case "reference": {
        const definition = this.#definitions.get(plan.key);
        if (definition === undefined) return opaque(UNKNOWN_ROWS, 0);
        const { rows, column } = this.of(definition);
        const at = (i: number): ColumnEstimate => column(definition.schema[plan.projection[i]].id);
        return { rows, work: rows * WORK.streamedRow, column: byPosition(plan.schema, at) };
      }
    }
  }

  /** The largest input speaks for the columns of all. */
  #estimateUnion({ inputs, schema }: UnionPlan): Estimate {
    const largest = inputs.reduce((a, b) => this.rows(b) > this.rows(a) ? b : a);
    const rows = inputs.reduce((sum, input) => sum + this.rows(input), 0);
    const work = inputs.reduce((sum, input) => sum + this.of(input).work, 0);
    return { rows, work, column: byPosition(schema, (i) => this.of(largest).column(largest.schema[i].id)) };
  }
}

/** Roughly how many rows a plan gives. */
export function estimateRows(plan: Plan): number {
  return Math.round(new Estimator().rows(plan));
}

/** Whether the plan reads a table that is known not to be small. It is much quicker than an estimate. */
export function readsLargeTable(plan: Plan): boolean {
  if (plan.kind === "scan") return (plan.source.statistics().rowCount ?? 0) > SMALL_ROWS;
  return plan.kind === "values" ? plan.rows.length > SMALL_ROWS : inputsOf(plan).some(readsLargeTable);
}

/** Roughly how many groups the keys make of the input's rows. */
export function estimateGroups(keys: readonly Expr[], input: Estimate): number {
  if (keys.length === 0) return 1;
  const columns = keys.map((key) => estimateExpr(key, input));
  const combinations = columns.reduce((all, column) => all * distinctValues(column, input.rows), 1);
  // Nobody groups rows that are all different, so a bound as high as the row count is taken to be loose.
  return Math.max(1, Math.min(combinations, input.rows / 2));
}

/** What a join's conditions let through. */
export interface Matching {
  /** The share of all pairs of rows whose keys are equal. */
  readonly keyShare: number;
  /** The share of those pairs that pass the filter. */
  readonly filterShare: number;
  /** The share of left rows that have a match. */
  readonly matchedShare: number;
}

export function estimateMatching(
  { keys, filter, left: leftPlan, right: rightPlan }: JoinPlan,
  left: Estimate,
  right: Estimate,
): Matching {
  const keyShare = keySelectivity(keys, left, right);
  const filterShare = filter ? joinedSelectivity(filter, pairsOf(leftPlan, left, right), [leftPlan, rightPlan]) : 1;
  const passing = right.rows * filterShare;
  const rightKeys = keys.reduce((all, key) => all * distinctValues(estimateExpr(key.right, right), passing), 1);
  return { keyShare, filterShare, matchedShare: Math.min(1, Math.min(passing, rightKeys) * keyShare) };
}

/** How many rows a join gives for each of its left rows, leaving out right rows without a match. */
export function rowsPerLeftRow(type: JoinPlan["type"], matching: Matching, rightRows: number): number {
  const matches = rightRows * matching.keyShare * matching.filterShare;
  switch (type) {
    case "inner":
    case "right":
      return matches;
    case "left":
    case "full":
      return Math.max(1, matches);
    case "semi":
    case "asof":
      return matching.matchedShare;
    case "anti":
      // Nobody asks for the rows without a match unless there are some.
      return Math.max(0.2, 1 - matching.matchedShare);
    case "mark":
    case "single":
    case "leftAsof":
      return 1;
  }
}

function estimateJoin(plan: JoinPlan, left: Estimate, right: Estimate): Estimate {
  const found = left.rows * rowsPerLeftRow(plan.type, estimateMatching(plan, left, right), right.rows);
  const rows = Math.max(1, found, plan.type === "right" || plan.type === "full" ? right.rows : 0);
  const work = left.work + right.work + Math.min(left.rows, right.rows) * WORK.heldRow + rows * WORK.streamedRow;
  const { column } = pairsOf(plan.left, left, right);
  const mark = plan.type === "mark" ? plan.schema.at(-1)!.id : undefined;
  return { rows, work, column: (id) => id === mark ? unknownColumn(2) : column(id) };
}

function pairsOf(leftPlan: Plan, left: Estimate, right: Estimate): Estimate {
  const leftIds = idsOf(leftPlan.schema);
  return { rows: left.rows * right.rows, work: 0, column: (id) => (leftIds.has(id) ? left : right).column(id) };
}

/** Columns that filters read are decoded for every row, and the others only for the rows that pass. */
function estimateScan(plan: ScanPlan): Estimate {
  const { source, schema, projection, filters } = plan;
  const { rowCount = UNKNOWN_ROWS, columns } = source.statistics();
  const column = byPosition(
    schema,
    (i) => ({ ...tableColumn(schema[i].type, rowCount, columns?.[projection[i]]), source: plan }),
  );
  const passing = restrict({ rows: rowCount, work: 0, column }, filters);
  const tested = new Set<ColumnId>();
  for (const condition of filters) columnsRead(condition, tested);
  const bytes = schema.reduce(
    (sum, { id, type }) => sum + widthOf(type) * (tested.has(id) ? rowCount : passing.rows),
    0,
  );
  return { ...passing, work: bytes * WORK.scannedByte };
}

function estimateAggregate({ keys, groupingSets, schema }: AggregatePlan, input: Estimate): Estimate {
  const sets = groupingSets?.map((set) => set.map((position) => keys[position])) ?? [keys];
  const rows = sets.reduce((sum, set) => sum + estimateGroups(set, input), 0);
  const at = (i: number): ColumnEstimate => {
    if (i >= keys.length) return unknownColumn(rows);
    const key = estimateExpr(keys[i], input);
    return { ...key, sourceRows: Math.max(key.domain, rows) };
  };
  return { rows, work: input.work + input.rows * sets.length * WORK.heldRow, column: byPosition(schema, at) };
}

function estimateWindow({ calls, schema }: WindowPlan, input: Estimate): Estimate {
  const { rows } = input;
  const firstCall = schema.length - calls.length;
  const at = (i: number): ColumnEstimate => {
    if (i < firstCall) return input.column(schema[i].id);
    const call = calls[i - firstCall];
    if (!isRanking(call)) return unknownColumn(rows);
    const max = Math.max(1, Math.round(rows / estimateGroups(call.partitionBy, input)));
    return { ...unknownColumn(rows), domain: max, basis: "range", nullShare: 0, range: { min: 1, max } };
  };
  return { rows, work: input.work + rows * WORK.heldRow, column: byPosition(schema, at) };
}

function opaque(rows: number, work: number): Estimate {
  return { rows, work, column: () => unknownColumn(rows) };
}

/** Looks columns up by id, working each out only when it is first asked for. */
function byPosition(schema: readonly Column[], at: (position: number) => ColumnEstimate): Estimate["column"] {
  const known = new Map<ColumnId, ColumnEstimate>();
  let positions: Map<ColumnId, number> | undefined;
  return (id) => {
    positions ??= new Map(schema.map((column, i) => [column.id, i]));
    const position = positions.get(id);
    // What is not in the schema is a lambda's parameter.
    if (!known.has(id)) known.set(id, position === undefined ? unknownColumn(1) : at(position));
    return known.get(id)!;
  };
}
