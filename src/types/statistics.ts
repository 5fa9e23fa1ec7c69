import type { Value } from "./value.ts";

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
