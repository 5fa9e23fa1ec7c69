import type { FunctionRegistry } from "../../functions/registry.ts";
import { withFreshIds } from "../../plan/copy_plan.ts";
import { type Column, columnExpr, type ColumnId, idsOf } from "../../plan/expr.ts";
import type { AggregatePlan, Plan } from "../../plan/plan.ts";
import { inputsOf, mapInputs } from "../../plan/walk_plan.ts";
import { isCompound, listType, valueType } from "../../types/data_type.ts";
import { numberRows } from "../decorrelate/per_group.ts";
import { estimateGroups, Estimator, readsLargeTable } from "../estimate.ts";
import {
  aggregateCall,
  columnFor,
  compare,
  disjunction,
  equalMeansSame,
  isNotNull,
  paddedExpr,
  partition,
  TRUE,
  when,
} from "../expressions.ts";
import { extend, groupBy, join, project, select } from "../nodes.ts";
import type { OptimizerRule } from "../rule.ts";
import { SharedPlan } from "../shared_plan.ts";
import { streamsSortedRows } from "./drop_sorts.ts";

/** It pays from this many grouped rows, this many of them for each row of the dimension, and this many numbers. */
const PAYS_FROM = { rows: 100_000, repeats: 6, numbers: 2000 };

/** All the rows of a dimension may come to be in one list, so it may have no more than this. */
const MAX_DIMENSION_ROWS = 2 ** 21;

/**
 * Where text keys come from a table that a join repeats many times, numbers that table's distinct keys first, groups by
 * the number, and looks the text up afterwards. It assumes no key to be unique: rows with equal text share a number.
 */
export const numberGroupKeys: OptimizerRule = {
  name: "number_group_keys",
  order: "root",
  appliesTo: ["join"],
  rewrite(root, { functions }) {
    if (!readsLargeTable(root) || replacesBuiltins(functions)) return root;
    const estimator = new Estimator();
    const visit = (plan: Plan): Plan => {
      if (plan.kind === "with") estimator.define(plan.key, plan.definition);
      const visited = mapInputs(plan, visit);
      return visited.kind === "aggregate" ? withNumberedKeys(visited, estimator) : visited;
    };
    return visit(root);
  },
};

/** The build side of a join, with the group keys that come from it. */
interface Dimension {
  /** The nodes from the aggregate's input down to that side. */
  readonly path: readonly Plan[];
  readonly keys: readonly Column[];
}

function replacesBuiltins(functions: FunctionRegistry): boolean {
  return functions.isUserDefined("aggregate", "array_agg") || functions.isUserDefined("window", "row_number");
}

/** `knownRows` are those of the input before any of its dimensions was numbered, when they were easier to estimate. */
function withNumberedKeys(plan: AggregatePlan, estimator: Estimator, knownRows?: number): Plan {
  const columns = plan.keys.flatMap((key) => key.kind === "column" && equalMeansSame(key.type) ? key.column : []);
  if (plan.groupingSets !== null || !hasMuchText(columns) || streamsSortedRows(plan.input)) return plan;
  const groupedRows = knownRows ?? estimator.rows(plan.input);
  if (groupedRows < PAYS_FROM.rows) return plan;
  const isWorthwhile = (side: Plan, keys: readonly Column[]): boolean => {
    const estimate = estimator.of(side);
    return estimate.rows <= Math.min(MAX_DIMENSION_ROWS, groupedRows / PAYS_FROM.repeats) &&
      estimateGroups(keys.map(columnExpr), estimate) >= PAYS_FROM.numbers;
  };
  const dimension = findDimension([plan.input], idsOf(columns), isWorthwhile);
  if (dimension === undefined) return plan;
  return groupByNumber(plan, dimension, (grouped) => withNumberedKeys(grouped, estimator, groupedRows));
}

/** A hash table numbers the values of one text column by itself, so there is little to gain for fewer than two. */
function hasMuchText(keys: readonly Column[]): boolean {
  return keys.filter(({ type }) => ["string", "binary"].includes(valueType(type).kind)).length >= 2;
}

/** The first fitting build side at or under the end of `path`. `keyIds` are the keys that come from there unchanged. */
function findDimension(
  path: readonly Plan[],
  keyIds: ReadonlySet<ColumnId>,
  isWorthwhile: (side: Plan, keys: readonly Column[]) => boolean,
): Dimension | undefined {
  const [parent, plan] = [path.at(-2), path.at(-1)!];
  const [keys, others] = partition(plan.schema, ({ id }) => keyIds.has(id));
  if (!hasMuchText(keys)) return undefined;
  const isBuilt = parent?.kind === "join" && parent[parent.build] === plan;
  const fitsInList = ({ type }: Column): boolean => !isCompound(type) && type.kind !== "dictionary";
  if (isBuilt && others.every(fitsInList) && isWorthwhile(plan, keys)) return { path, keys };

  const passesRows = plan.kind === "join" && ["inner", "left", "right", "full", "semi", "anti"].includes(plan.type);
  if (!passesRows && plan.kind !== "filter" && plan.kind !== "project") return undefined;
  for (const input of inputsOf(plan)) {
    const found = findDimension([...path, input], idsOf(keys), isWorthwhile);
    if (found) return found;
  }
  return undefined;
}

/** `improve` is given the new aggregate, which may have other dimensions. */
function groupByNumber(
  plan: AggregatePlan,
  { path, keys }: Dimension,
  improve: (grouped: AggregatePlan) => Plan,
): Plan {
  const side = path.at(-1)!;
  const keyIds = idsOf(keys);
  const others = side.schema.filter(({ id }) => !keyIds.has(id));
  const numbered = numberedKeys(side, keys, others);
  const shared = new SharedPlan("keys", withFreshIds(numbered));
  const number = numbered.schema.at(-1)!;

  // Unnesting the lists gives the side's rows back, each with its number.
  const lists = numbered.schema.slice(keys.length, -2);
  const items = others.length > 0 ? others : [columnFor(TRUE)];
  const rows: Plan = {
    kind: "unnest",
    schema: [...numbered.schema, ...items],
    input: shared.read(numbered.schema),
    lists: lists.map(({ id }) => id),
    preserveNulls: false,
  };
  const input = path.slice(0, -1).reduceRight(
    (below: Plan, node, i) => passing(mapInputs(node, (old) => old === path[i + 1] ? below : old), number),
    select(rows, [...side.schema, number]),
  );

  const positionOf = (i: number): number => {
    const key = plan.keys[i];
    return key?.kind === "column" ? keys.findIndex(({ id }) => id === key.column.id) : -1;
  };
  const isKept = (_: unknown, i: number): boolean => positionOf(i) < 0;
  const grouped: AggregatePlan = {
    ...plan,
    schema: [number, ...plan.schema.filter(isKept)],
    input,
    keys: [columnExpr(number), ...plan.keys.filter(isKept)],
  };
  const lookup = shared.read();
  const sameNumber = compare(columnExpr(number), "=", columnExpr(lookup.schema.at(-1)!));
  const joined = join("left", improve(grouped), lookup, [sameNumber]);
  const exprs = plan.schema.map((column, i) =>
    isKept(column, i) ? columnExpr(column) : paddedExpr(lookup.schema[positionOf(i)])
  );
  return shared.around(project(joined, plan.schema, exprs));
}

/**
 * A row for each distinct set of keys: those keys, a list of each other column, the row's place, and its number. Where
 * all the keys are NULL the number is too, as it is in the rows that an outer join pads.
 */
function numberedKeys(side: Plan, keys: readonly Column[], others: readonly Column[]): Plan {
  const items = others.length > 0 ? others.map(columnExpr) : [TRUE];
  const lists = items.map((item) => aggregateCall("array_agg", [item], listType(item.type)));
  const placed = numberRows(groupBy(side, keys, lists), []);
  const hasValue = disjunction(keys.map((key) => isNotNull(paddedExpr(key))));
  const number = when([hasValue], columnExpr(placed.schema.at(-1)!));
  return extend(placed, [columnFor(number, "key_number")], [number]);
}

/** The node, giving one more of its input's columns. */
function passing(plan: Plan, column: Column): Plan {
  if (plan.kind !== "project") return plan;
  return project(plan.input, [...plan.schema, column], [...plan.exprs, columnExpr(column)]);
}
