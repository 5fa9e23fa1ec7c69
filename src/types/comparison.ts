// The operators that compare two values.

/** An operator that compares two values, and gives NULL when either is NULL. */
export type ComparisonOperator = "=" | "<>" | "<" | "<=" | ">" | ">=";

/** What each becomes when its operands change places. */
export const MIRRORED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  "=": "=",
  "<>": "<>",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

export function isComparisonOperator(name: string): name is ComparisonOperator {
  return Object.hasOwn(MIRRORED, name);
}
