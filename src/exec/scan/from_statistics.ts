// Answers `count`, `min` and `max` over a whole table from what its files say of themselves.
import type { AggregateExpr } from "../../plan/expr.ts";
import type { ExactColumn } from "../../types/statistics.ts";
import type { Value } from "../../types/value.ts";
import { type Batch, constantVector } from "../../vector/vector.ts";
import type { AggregateNode } from "../plan/physical_plan.ts";
import type { Query } from "../query.ts";

/** The aggregate's one row; undefined unless the table's statistics settle all of it. */
export async function rowFromStatistics(query: Query, node: AggregateNode): Promise<Batch | undefined> {
  const { input: scan, calls } = node;
  if (node.keyCount > 0 || scan.kind !== "scan" || scan.filters.length > 0) return undefined;
  if (!calls.every(isPlainSummary) || query.callsUserCode(calls)) return undefined;
  const { environment: { settings }, signal, profile } = query.thread;
  const statistics = await query.snapshotOf(scan.source).exactStatistics?.(scan.projection, settings, signal);
  if (statistics === undefined) return undefined;

  const { rowCount, columns } = statistics;
  const byId = new Map(scan.scanned.map(({ id }, i) => [id, columns[i]]));
  const values = calls.map(({ name, args: [arg] }) =>
    arg?.kind === "column" ? summaryOf(name, byId.get(arg.column.id)!, rowCount) : rowCount
  );
  if (values.includes(undefined)) return undefined;
  profile.of(scan.id).rowsPruned += rowCount;
  query.prunedRows += rowCount;
  return { length: 1, columns: calls.map(({ type }, i) => constantVector(type, values[i]!, 1)) };
}

function isPlainSummary({ name, args, distinct, filter }: AggregateExpr): boolean {
  if (distinct || filter !== null || args.length > 1 || args.some(({ kind }) => kind !== "column")) return false;
  return name === "count" || name === "min" || name === "max";
}

function summaryOf(name: string, { min, max, nullCount }: ExactColumn, rowCount: number): Value | undefined {
  if (name === "count") return nullCount === undefined ? undefined : rowCount - nullCount;
  return name === "min" ? min : max;
}
