// Few words are reserved, and only where they would be ambiguous. Any of them can be a name in quotes or after AS.

const CLAUSES = ["FROM", "WHERE", "GROUP", "HAVING", "ORDER", "LIMIT", "UNION", "INTERSECT", "EXCEPT", "SELECT"];
const LATER_CLAUSES = ["OFFSET", "FETCH", "WINDOW", "QUALIFY", "INTO", "WITH", "RETURNING", "END"];

/** The words of a join's kind. */
export const JOIN_WORDS: readonly string[] = [
  ...["JOIN", "INNER", "LEFT", "RIGHT", "FULL", "CROSS"],
  ...["NATURAL", "SEMI", "ANTI", "OUTER", "LATERAL"],
];

/** Words that cannot begin an expression. */
export const NOT_AN_EXPRESSION: ReadonlySet<string> = new Set([
  ...CLAUSES.filter((word) => word !== "GROUP" && word !== "ORDER"),
  ...["AS", "AND", "OR", "WHEN", "THEN", "ELSE", "DISTINCT"],
]);

/** Words that end a select list, and so cannot be a column's alias without AS. */
export const NOT_A_COLUMN_ALIAS: ReadonlySet<string> = new Set([...CLAUSES, ...LATER_CLAUSES]);

/** Words that cannot be a table's alias without AS. */
export const NOT_A_TABLE_ALIAS: ReadonlySet<string> = new Set([
  ...NOT_A_COLUMN_ALIAS,
  ...JOIN_WORDS,
  ...["ON", "USING", "SET", "TABLESAMPLE", "PIVOT", "UNPIVOT"],
]);

/** Words that begin a query where a table follows them. Anywhere else they are names. */
export const RESHAPING_WORDS: readonly string[] = ["PIVOT", "PIVOT_WIDER", "UNPIVOT", "PIVOT_LONGER", "SUMMARIZE"];

/** Words that may follow a name in an expression or in `FROM`, and so begin no table. */
export const AFTER_A_NAME: ReadonlySet<string> = new Set([
  ...[...NOT_A_TABLE_ALIAS].filter((word) => !["SELECT", "FROM", "WITH", "PIVOT", "UNPIVOT"].includes(word)),
  ...["AS", "AND", "OR", "NOT", "IS", "ISNULL", "NOTNULL", "IN", "BETWEEN", "LIKE", "ILIKE", "SIMILAR", "AT"],
  ...["COLLATE", "ASOF"],
]);

/** A name in quotes, which no keyword can be mistaken for. */
export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
