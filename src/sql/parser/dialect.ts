// One grammar reads all dialects. These are the few places where the same text means something else in some of them.

export interface DialectTraits {
  /** `^` raises to a power instead of being XOR. */
  readonly caretIsPower: boolean;
  /** Double quotes hold a string instead of a name. */
  readonly doubleQuotedStrings: boolean;
  /** An interval always ends with a unit, so its count may be any expression: `INTERVAL 1 + 1 DAY`. */
  readonly intervalsEndWithUnit: boolean;
  /** `x ISNULL` and `x NOTNULL` test `x` instead of giving it an alias. */
  readonly nullTestWords: boolean;
}

export function traitsOf(dialect: string): DialectTraits {
  const isOneOf = (...names: string[]): boolean => names.includes(dialect.toLowerCase());
  return {
    caretIsPower: isOneOf("postgres", "postgresql", "duckdb"),
    doubleQuotedStrings: isOneOf("mysql", "bigquery", "databricks"),
    intervalsEndWithUnit: isOneOf("mysql", "bigquery", "databricks"),
    nullTestWords: isOneOf("postgres", "postgresql", "duckdb", "sqlite"),
  };
}
