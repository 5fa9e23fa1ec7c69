import { compareValues, type Value } from "./value.ts";

/** What is known of a column's values. `min` and `max` leave NULLs out. */
export interface ColumnStatistics {
  readonly min?: Value;
  readonly max?: Value;
  readonly nullCount?: number;
  readonly distinctCount?: number;
}

/** Estimates that guide planning. No answer may depend on them. */
export interface TableStatistics {
  readonly rowCount?: number;
  /** By position in the table's fields. */
  readonly columns?: readonly (ColumnStatistics | undefined)[];
}

/** What is certain of a column. What is not is left out. `min` and `max` are NULL if it has no other value. */
export type ExactColumn = Pick<ColumnStatistics, "min" | "max" | "nullCount">;

/** Statistics that an answer may be taken from. */
export interface ExactStatistics {
  readonly rowCount: number;
  readonly columns: readonly ExactColumn[];
}

/** What is certain of a column, given that of each of its parts. */
export function combineExact(parts: readonly ExactColumn[]): ExactColumn {
  const nullCount = parts.reduce((sum, part) => sum + (part.nullCount ?? NaN), 0);
  return {
    min: extreme(parts.map(({ min }) => min), -1),
    max: extreme(parts.map(({ max }) => max), 1),
    nullCount: nullCount >= 0 ? nullCount : undefined,
  };
}

/** The least or greatest value that is not NULL; undefined if any is unknown. */
export function extreme(values: readonly (Value | undefined)[], direction: 1 | -1): Value | undefined {
  let best: Value = null;
  for (const value of values) {
    if (value === undefined) return undefined;
    if (value !== null && (best === null || direction * compareValues(value, best) > 0)) best = value;
  }
  return best;
}
