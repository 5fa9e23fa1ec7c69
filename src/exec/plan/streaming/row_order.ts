// What is known of the order of an operator's rows.
import type { Column, ColumnId, Expr } from "../../../plan/expr.ts";
import type { ExprContext } from "../../expr/evaluator.ts";
import type { SortColumn } from "../../sort/sort_rows.ts";
import type { ScanNode } from "../physical_plan.ts";
import { trendOf } from "./monotonic.ts";

/** A column that follows one sort key. */
interface OrderedColumn {
  readonly id: ColumnId;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** Whether it changes whenever the key does, which the hour of a timestamp does not. */
  readonly isStrict: boolean;
}

export interface RowOrder {
  /** For each sort key, the columns that follow it. Every key but the last has a strict one. */
  readonly keys: readonly (readonly OrderedColumn[])[];
  /** The columns that have one value throughout. */
  readonly constants: ReadonlySet<ColumnId>;
}

export const NO_ORDER: RowOrder = { keys: [], constants: new Set() };

/** The order of rows that are sorted by `keys`, where a missing column is one that is not given. */
export function sortedBy(keys: readonly SortColumn[], columns: readonly (Column | undefined)[]): RowOrder {
  const known = keys.map(({ position, descending, nullsFirst }) => {
    const column = columns[position];
    return column ? [{ id: column.id, descending, nullsFirst, isStrict: true }] : [];
  });
  return { ...NO_ORDER, keys: usable(known) };
}

/** What a table declares of the columns that a scan reads. */
export function scannedOrder({ source, projection, scanned }: ScanNode): RowOrder {
  return sortedBy((source.order ?? []).map((key) => ({ ...key, position: projection.indexOf(key.field) })), scanned);
}

/** A key orders only the rows that tie on those before it, so it is of no use once one of those is lost. */
function usable(keys: RowOrder["keys"]): RowOrder["keys"] {
  const last = keys.findIndex((columns) => !columns.some(({ isStrict }) => isStrict));
  return (last < 0 ? keys : keys.slice(0, last + 1)).filter(({ length }) => length > 0);
}

/** What remains known when only these columns do. */
export function restrictedTo({ keys, constants }: RowOrder, columns: readonly Column[]): RowOrder {
  const kept = new Set(columns.map(({ id }) => id));
  return { keys: usable(keys.map((key) => key.filter(({ id }) => kept.has(id)))), constants };
}

/** The order of the rows that pass some conditions. A key that they fix has no more to say. */
export function filteredBy(order: RowOrder, conditions: readonly Expr[]): RowOrder {
  const constants = new Set(order.constants);
  for (const condition of conditions) {
    if (condition.kind !== "call" || condition.name !== "=") continue;
    const column = condition.args.find((arg) => arg.kind === "column");
    if (column && condition.args.some((arg) => arg.kind === "literal")) constants.add(column.column.id);
  }
  return {
    keys: order.keys.filter((key) => !key.some(({ id, isStrict }) => isStrict && constants.has(id))),
    constants,
  };
}

/** The order of `columns`, which are computed by `exprs`. */
export function projected(
  order: RowOrder,
  exprs: readonly Expr[],
  columns: readonly Column[],
  context: ExprContext,
): RowOrder {
  const trends = exprs.map((expr) => trendOf(expr, context));
  const followers = (source: OrderedColumn): OrderedColumn[] =>
    trends.flatMap((trend, i) => {
      if (trend?.column !== source.id) return [];
      const [descending, isStrict] = [source.descending !== trend.reverses, source.isStrict && trend.isStrict];
      return [{ id: columns[i].id, descending, nullsFirst: source.nullsFirst, isStrict }];
    });
  const isConstant = (i: number): boolean =>
    exprs[i].kind === "literal" || order.constants.has(trends[i]?.column ?? -1);
  return {
    keys: usable(order.keys.map((key) => key.flatMap(followers))),
    constants: new Set(columns.filter((_, i) => isConstant(i)).map(({ id }) => id)),
  };
}

/** The order among rows that agree on some columns, which must be all that `restrictedTo` leaves of it. */
export function within(order: RowOrder, columns: readonly Column[]): RowOrder {
  const fixed = restrictedTo(order, columns).keys;
  const settled = fixed.filter((key) => key.some(({ isStrict }) => isStrict)).length;
  const constants = [...fixed.flat(), ...order.keys.slice(0, settled).flat()].map(({ id }) => id);
  return { keys: order.keys.slice(settled), constants: new Set([...order.constants, ...constants]) };
}

/** How many of the first sort keys the rows are already in the order of. */
export function satisfiedCount(order: RowOrder, wanted: readonly SortColumn[], columns: readonly Column[]): number {
  const count = wanted.findIndex(({ position, descending, nullsFirst }) => {
    const column = columns[position];
    if (order.constants.has(column.id)) return false;
    const known = order.keys[0]?.find(({ id }) => id === column.id);
    order = within(order, [column]);
    return known?.descending !== descending || (column.nullable && known.nullsFirst !== nullsFirst);
  });
  return count < 0 ? wanted.length : count;
}

/** The keys of a sort that gives this order, all of whose columns are among `columns`. */
export function sortKeysOf({ keys }: RowOrder, columns: readonly Column[]): SortColumn[] {
  return keys.flatMap((key) => {
    const strict = key.find(({ isStrict }) => isStrict);
    return (strict ? [strict] : key).map(({ id, descending, nullsFirst }) => (
      { position: columns.findIndex((column) => column.id === id), descending, nullsFirst }
    ));
  });
}
