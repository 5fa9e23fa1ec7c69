// One grammar reads all dialects. These are the few places where the same text means something else in some of them.

export interface DialectTraits {
  /** A backslash in a plain string begins an escape. */
  readonly backslashEscapes: boolean;
  /** `[order date]` is a name instead of a list. */
  readonly bracketedNames: boolean;
  /** `^` raises to a power instead of being XOR. */
  readonly caretIsPower: boolean;
  /** Double quotes hold a string instead of a name. */
  readonly doubleQuotedStrings: boolean;
  /** `#` begins a comment instead of being XOR. */
  readonly hashComments: boolean;
  /** An interval always ends with a unit, so its count may be any expression: `INTERVAL 1 + 1 DAY`. */
  readonly intervalsEndWithUnit: boolean;
  /** Strings side by side are one string even on one line, so the second is no alias. */
  readonly joinsAdjacentStrings: boolean;
  /** `\%` and `\_` keep their backslash, for `LIKE`. */
  readonly keepsWildcardEscapes: boolean;
  /** `r'...'` is a string without escapes. */
  readonly rawStrings: boolean;
  /** `//` begins a comment. */
  readonly slashComments: boolean;
}

export function traitsOf(dialect: string): DialectTraits {
  const name = dialect.toLowerCase();
  const isOneOf = (...names: string[]): boolean => names.includes(name);
  return {
    backslashEscapes: isOneOf("bigquery", "clickhouse", "mysql", "redshift", "snowflake"),
    bracketedNames: isOneOf("mssql", "redshift", "sqlite"),
    caretIsPower: isOneOf("duckdb", "postgres", "postgresql"),
    doubleQuotedStrings: isOneOf("bigquery", "databricks", "mysql"),
    hashComments: isOneOf("bigquery", "hive", "mysql", "snowflake"),
    intervalsEndWithUnit: isOneOf("ansi", "bigquery", "clickhouse", "databricks", "hive", "mysql"),
    joinsAdjacentStrings: isOneOf("mysql"),
    keepsWildcardEscapes: isOneOf("mysql"),
    rawStrings: isOneOf("bigquery"),
    slashComments: isOneOf("snowflake"),
  };
}
