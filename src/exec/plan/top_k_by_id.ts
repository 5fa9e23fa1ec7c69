// A top-k over a table with row ids reads only what it sorts and filters by, and fetches the rest for the rows it keeps.
import { type Column, type ColumnId, type Expr, newColumn } from "../../plan/expr.ts";
import { ROW_ID, type TopKey } from "../../plan/table_source.ts";
import { isRepeatable } from "../../optimizer/expressions.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { field, Int64 } from "../../types/data_type.ts";
import type { SortColumn } from "../sort/sort_rows.ts";
import type { PhysicalPlan, ProjectNode, ScanNode, SortNode } from "./physical_plan.ts";
import type { Planning } from "./planning.ts";
import { Precomputed } from "./projections.ts";

/** A row that is fetched by itself costs as much as a few hundred in a scan, and a second scan has a price too. */
const MAX_FETCHED_ROWS = 1000;
const MIN_ROWS_PER_FETCHED = 1000;
const MIN_TABLE_ROWS = 2 ** 15;

/** A plan with the columns and rows of a top-k. The projections below it are moved above, but for its keys. */
export function withRowIds(planning: Planning, sort: SortNode, fetch: number): PhysicalPlan {
  const projections: ProjectNode[] = [];
  let scan = sort.input;
  for (; scan.kind === "project"; scan = scan.input) projections.unshift(scan);
  if (scan.kind !== "scan" || planning.readsStream || !pays(scan, fetch)) return sort;
  const exprs = [...scan.filters, ...projections.flatMap(({ exprs }) => exprs)];
  if (!exprs.every((expr) => isRepeatable(expr, planning.functions))) return sort;

  const keyColumns = sort.keys.map(({ position }) => sort.columns[position]);
  const needed = neededFor(keyColumns, projections, scan.filters);
  const rowId = newColumn(field("row id", Int64, false));
  const early = withOnly(scan, ({ id }) => needed.has(id), rowId);
  const late = withOnly(scan, ({ id }) => !needed.has(id), rowId);

  const topKey = topKeyOf(sort.keys[0], keyColumns[0], projections, early);
  const input = projections.reduce<PhysicalPlan>(
    (below, projection) => computing(planning, below, projection, needed),
    { ...early, topKey },
  );
  const positionOf = (column: Column): number => input.columns.findIndex(({ id }) => id === column.id);
  // The id keeps ties in the table's order, whichever part of it is read first.
  const keys = [
    ...sort.keys.map((key, i) => ({ ...key, position: positionOf(keyColumns[i]) })),
    { position: positionOf(rowId), descending: false, nullsFirst: false },
  ];
  const best: SortNode = { ...sort, input, columns: input.columns, keys };
  const whole = late.columns.length > 1 ? fetching(planning, best, late, scan.filters) : best;
  return projections.reduce((input, projection) => ({ ...projection, input }), whole);
}

function pays({ source, limit }: ScanNode, fetch: number): boolean {
  if (!source.hasRowIds || limit !== null || fetch > MAX_FETCHED_ROWS) return false;
  return (source.statistics().rowCount ?? 0) >= Math.max(MIN_TABLE_ROWS, fetch * MIN_ROWS_PER_FETCHED);
}

/** The keys, all that they are computed from, and what the filters read. */
function neededFor(
  keys: readonly Column[],
  projections: readonly ProjectNode[],
  filters: readonly Expr[],
): Set<ColumnId> {
  const needed = new Set(keys.map(({ id }) => id));
  for (const { columns, exprs } of [...projections].reverse()) {
    columns.forEach(({ id }, i) => needed.has(id) && columnsRead(exprs[i], needed));
  }
  for (const filter of filters) columnsRead(filter, needed);
  return needed;
}

/** A scan of some of the columns, and then the row's id. */
function withOnly(scan: ScanNode, isKept: (column: Column) => boolean, rowId: Column): ScanNode {
  const kept = <Item>(items: readonly Item[]): Item[] => items.filter((_, i) => isKept(scan.scanned[i]));
  return {
    ...scan,
    projection: [...kept(scan.projection), ROW_ID],
    members: [...kept(scan.members), "all"],
    scanned: [...kept(scan.scanned), rowId],
    columns: [...scan.columns.filter(isKept), rowId],
  };
}

/** Undefined unless the key is one of the scan's columns, by whatever name. */
function topKeyOf(
  { descending, nullsFirst }: SortColumn,
  key: Column,
  projections: readonly ProjectNode[],
  { scanned }: ScanNode,
): TopKey | undefined {
  for (const { columns, exprs } of [...projections].reverse()) {
    const expr = exprs[columns.findIndex(({ id }) => id === key.id)];
    if (expr.kind !== "column") return undefined;
    key = expr.column;
  }
  return { column: scanned.findIndex(({ id }) => id === key.id), descending, nullsFirst };
}

/** The columns of `input`, and those of a projection that are needed. */
function computing(
  planning: Planning,
  input: PhysicalPlan,
  { columns, exprs }: ProjectNode,
  needed: ReadonlySet<ColumnId>,
): PhysicalPlan {
  const computed = new Precomputed(input.columns);
  columns.forEach((column, i) => {
    if (needed.has(column.id) && !input.columns.some(({ id }) => id === column.id)) computed.add(exprs[i], column);
  });
  return computed.over(planning, input);
}

function fetching(planning: Planning, input: PhysicalPlan, late: ScanNode, filters: readonly Expr[]): PhysicalPlan {
  const id = planning.nextId();
  const columns = [...input.columns, ...late.columns.slice(0, -1)];
  return { kind: "fetch", id, columns, input, scan: { ...late, id, filters: [] }, filters };
}
