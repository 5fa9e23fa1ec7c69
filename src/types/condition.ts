// A filter reduced to what statistics can rule out.
import { compareValues, type Value } from "./value.ts";

/**
 * Something that holds for every row that a scan must return. A source may use it to skip data; the rows that it
 * returns are filtered anyway. `column` is a position in the scan's projection, and values have that column's type.
 * An `all` of nothing is always true.
 */
export type Condition =
  | { readonly kind: "all" | "any"; readonly conditions: readonly Condition[] }
  | {
    readonly kind: "compare";
    readonly column: number;
    readonly op: "<" | "<=" | ">" | ">=" | "<>";
    readonly value: Value;
  }
  | { readonly kind: "oneOf"; readonly column: number; readonly values: readonly Value[] }
  | { readonly kind: "isNull" | "isNotNull"; readonly column: number };

/** The condition that rules nothing out. */
export const ALWAYS: Condition = { kind: "all", conditions: [] };

/** What is certain of a column in some range of rows. Leave out whatever is not. */
export interface ColumnBounds {
  /** No value is less, in the order of `compareValues`. */
  readonly min?: Value;
  /** No value is greater, in the order of `compareValues`, where NaN is greatest. */
  readonly max?: Value;
  readonly hasNoNulls?: boolean;
  readonly hasOnlyNulls?: boolean;
  /** False when the value is certainly absent, as a Bloom filter can tell. */
  readonly mayContain?: (value: Value) => boolean;
}

/** False when no row within the bounds can meet the condition. */
export function mayHold(condition: Condition, boundsOf: (column: number) => ColumnBounds): boolean {
  switch (condition.kind) {
    case "all":
      return condition.conditions.every((part) => mayHold(part, boundsOf));
    case "any":
      return condition.conditions.some((part) => mayHold(part, boundsOf));
    case "isNull":
      return !boundsOf(condition.column).hasNoNulls;
    case "isNotNull":
      return !boundsOf(condition.column).hasOnlyNulls;
    case "compare":
      return mayCompare(boundsOf(condition.column), condition.op, condition.value);
    case "oneOf": {
      const bounds = boundsOf(condition.column);
      return condition.values.some((value) =>
        mayCompare(bounds, ">=", value) && mayCompare(bounds, "<=", value) && (bounds.mayContain?.(value) ?? true)
      );
    }
  }
}

function mayCompare(
  { min, max, hasOnlyNulls }: ColumnBounds,
  op: "<" | "<=" | ">" | ">=" | "<>",
  value: Value,
): boolean {
  if (hasOnlyNulls) return false;
  const least = min === undefined || min === null ? -1 : compareValues(min, value);
  const greatest = max === undefined || max === null ? 1 : compareValues(max, value);
  switch (op) {
    case "<":
      return least < 0;
    case "<=":
      return least <= 0;
    case ">":
      return greatest > 0;
    case ">=":
      return greatest >= 0;
    case "<>":
      return least !== 0 || greatest !== 0;
  }
}
