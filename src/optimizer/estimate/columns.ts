// What is guessed about the values of a column or expression.
import type { ColumnId, Expr } from "../../plan/expr.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { type DataType, isExact, valueType } from "../../types/data_type.ts";
import type { ColumnStatistics } from "../../types/statistics.ts";
import type { Value } from "../../types/value.ts";

/** A guess at the rows of a plan. */
export interface Estimate {
  readonly rows: number;
  /** Roughly the nanoseconds that producing them takes. */
  readonly work: number;
  column(id: ColumnId): ColumnEstimate;
}

/** A guess at a column as it was in its table, narrowed only by conditions on the column itself. */
export interface ColumnEstimate {
  /** How many different values it draws from. */
  readonly domain: number;
  /** Where `domain` comes from: a count, the range of an exact type, or nothing better than the number of rows. */
  readonly basis: "count" | "range" | "rows";
  /** How many rows those values were spread over. */
  readonly sourceRows: number;
  /** The same object for the columns of one table. */
  readonly source?: object;
  readonly nullShare: number;
  readonly range?: Range;
}

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** The share of NULLs in a column without statistics. */
const DEFAULT_NULL_SHARE = 0.05;

export function unknownColumn(rows: number): ColumnEstimate {
  return { domain: Math.max(1, rows), basis: "rows", sourceRows: Math.max(1, rows), nullShare: DEFAULT_NULL_SHARE };
}

export function tableColumn(type: DataType, rows: number, statistics: ColumnStatistics = {}): ColumnEstimate {
  const { nullCount, distinctCount } = statistics;
  const [min, max] = [asNumber(statistics.min), asNumber(statistics.max)];
  const range = min !== undefined && max !== undefined ? { min, max } : undefined;
  const column = { ...unknownColumn(rows), range };
  if (nullCount !== undefined) column.nullShare = Math.min(1, nullCount / column.sourceRows);

  const possible = valueType(type).kind === "boolean" ? 2 : range && isExact(type) ? spanOf(range) : Infinity;
  const domain = Math.max(1, Math.min(rows, possible, distinctCount ?? Infinity));
  if (distinctCount !== undefined) return { ...column, domain, basis: "count" };
  return possible <= 2 * rows ? { ...column, domain, basis: "range" } : column;
}

/** The value as a point on a line, where it is one. */
export function asNumber(value: Value | undefined): number | undefined {
  if (typeof value === "bigint") return Number(value);
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

/** How many whole numbers the range holds. */
export function spanOf({ min, max }: Range): number {
  return max - min + 1;
}

/** An expression has no more values than the columns that it reads have combinations. */
export function estimateExpr(expr: Expr, input: Estimate): ColumnEstimate {
  if (expr.kind === "column") return input.column(expr.column.id);
  if (expr.kind === "cast") {
    const operand = estimateExpr(expr.operand, input);
    return expr.type.kind === "int" && expr.operand.type.kind === "int" ? operand : { ...operand, range: undefined };
  }
  const field = dateField(expr, input) ?? arithmeticRange(expr, input);
  if (field) return { ...unknownColumn(input.rows), domain: spanOf(field), basis: "range", range: field };
  let combinations = 1;
  for (const id of columnsRead(expr)) combinations *= input.column(id).domain;
  const domain = Math.min(combinations, mostValues(expr), Math.max(1, input.rows));
  return { ...unknownColumn(input.rows), domain };
}

/** How many values an expression can have whatever its columns hold. */
function mostValues(expr: Expr): number {
  if (expr.kind === "literal") return 1;
  if (expr.type.kind === "boolean") return 2;
  if (expr.kind !== "case") return Infinity;
  return expr.branches.reduce((sum, { then }) => sum + mostValues(then), mostValues(expr.otherwise));
}

/** The values of an integer's remainder, masked bits or quotient by a constant, where they are fewer than its own. */
function arithmeticRange(expr: Expr, input: Estimate): Range | undefined {
  if (expr.kind !== "call" || expr.type.kind !== "int" || expr.args[1]?.kind !== "literal") return undefined;
  const constant = asNumber(expr.args[1].value) ?? 0;
  if (constant <= 0 || !["%", "&", "/"].includes(expr.name)) return undefined;
  const { range, domain } = estimateExpr(expr.args[0], input);
  const result = expr.name === "/"
    ? range && { min: Math.trunc(range.min / constant), max: Math.trunc(range.max / constant) }
    : { min: 0, max: expr.name === "%" ? constant - 1 : constant };
  return result && spanOf(result) < domain ? result : undefined;
}

const DATE_FIELDS: ReadonlyMap<string, Range> = new Map([
  ["quarter", { min: 1, max: 4 }],
  ["month", { min: 1, max: 12 }],
  ["week", { min: 1, max: 53 }],
  ["day", { min: 1, max: 31 }],
  ["dow", { min: 0, max: 6 }],
  ["hour", { min: 0, max: 23 }],
  ["minute", { min: 0, max: 59 }],
]);

/** The values that a call of `date_part` can give, where they are few. */
function dateField(expr: Expr, input: Estimate): Range | undefined {
  if (expr.kind !== "call" || expr.name !== "date_part" || expr.args[0]?.kind !== "literal") return undefined;
  const [part, date] = expr.args;
  const name = String(part.value).toLowerCase();
  if (name !== "year" || date?.type.kind !== "date" || date.type.bits !== 32) return DATE_FIELDS.get(name);
  const days = estimateExpr(date, input).range;
  const yearOf = (day: number): number => 1970 + Math.floor(day / 365.25);
  return days && { min: yearOf(days.min), max: yearOf(days.max) };
}

/** How many of a column's values show up in `rows` rows drawn from its source. */
export function distinctValues({ domain, sourceRows }: ColumnEstimate, rows: number): number {
  const missed = (1 - Math.min(1, rows / sourceRows)) ** Math.max(1, sourceRows / domain);
  return Math.max(1, Math.min(rows, domain * (1 - missed)));
}

/**
 * How many values a set of columns that a join equates draws from: two rows match with a chance of one in that many.
 * Most joins follow a foreign key, so the tightest bound on any column is taken to hold for all, once each is
 * stretched over the range that they cover together.
 */
export function sharedDomain(columns: readonly ColumnEstimate[]): number {
  const ranges = columns.flatMap(({ range }) => range ?? []);
  const whole = ranges.reduce((a, b) => ({ min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) }), ranges[0]);
  let bound = Infinity;
  let counted = 1;
  for (const { domain, basis, range, sourceRows } of columns) {
    // A single computed value is one of the others' values, not all of them.
    if (basis === "rows" && sourceRows <= 1) continue;
    bound = Math.min(bound, range && basis !== "rows" ? domain * spanOf(whole) / spanOf(range) : domain);
    if (basis === "count") counted = Math.max(counted, domain);
  }
  const widest = columns.reduce((most, { domain }) => Math.max(most, domain), 1);
  return Math.max(counted, Math.min(bound, widest));
}

/** Roughly the bytes of one value in memory. */
export function widthOf(type: DataType): number {
  const stored = valueType(type);
  if (stored.kind === "string" || stored.kind === "binary") return 24;
  if (stored.kind === "list" || stored.kind === "map" || stored.kind === "struct") return 64;
  return "bits" in stored && stored.bits <= 32 ? 4 : 8;
}
