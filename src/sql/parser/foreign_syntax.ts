// Words of other databases' SQL that Quern does not implement. None is reserved, so each must be told from an alias.

/** Syntax that is refused by name. */
export interface ForeignSyntax {
  readonly feature: string;
  /** What to write instead. */
  readonly hint?: string;
}

/** Words that make another kind of join, before `JOIN`, `LEFT JOIN` and the like. */
const JOIN_KINDS: Readonly<Record<string, string>> = {
  POSITIONAL: "Number the rows of each side with row_number(), and join on the numbers.",
  PASTE: "Number the rows of each side with row_number(), and join on the numbers.",
  ANY: "Join to a subquery with DISTINCT ON.",
  ARRAY: "Write CROSS JOIN unnest(list).",
  ALL: "Leave out ALL.",
  GLOBAL: "Leave out GLOBAL.",
};

/** Operators, clauses and modifiers, by their first word. */
const WORDS: Readonly<Record<string, string | undefined>> = {
  APPLY: "Write JOIN LATERAL.",
  COLLATE: "Write it after the text that is compared, as in ORDER BY name COLLATE NOCASE.",
  DIV: "Write /, which truncates the quotient of integers.",
  EXPORT_STATE: undefined,
  FINAL: "Keep each key's last row with DISTINCT ON.",
  GLOB: "Write LIKE, or ~ with a regular expression.",
  INDEXED: "Leave it out: there are no indexes.",
  MATCH: "Write LIKE, or ~ with a regular expression.",
  MATCH_RECOGNIZE: undefined,
  MINUS: "Write EXCEPT.",
  MOD: "Write %.",
  OVERLAPS: "Compare the starts and ends with < and >.",
  PARTITION: "Choose the rows with WHERE.",
  PREWHERE: "Write WHERE.",
  REGEXP: "Write ~.",
  RLIKE: "Write ~.",
  SAMPLE: "Write TABLESAMPLE 10% after the table, or USING SAMPLE 100 ROWS before ORDER BY.",
  STRAIGHT_JOIN: "Write JOIN.",
  XOR: "Write <> for booleans, or # for bits.",
};

/** Types and prefixes that stand before a string elsewhere, as in `UUID '...'` or `B'101'`. */
const LITERAL_TYPES: ReadonlySet<string> = new Set([
  ...["BIGNUMERIC", "BINARY", "BIT", "BITSTRING", "BLOB", "CHARACTER", "CIDR", "HUGEINT", "INET"],
  ...["MONEY", "TIMESTAMP_MS", "TIMESTAMP_NS", "TIMESTAMP_S", "UBIGINT", "UHUGEINT", "UINTEGER", "USMALLINT"],
  ...["UTINYINT", "UUID", "VARBINARY", "XML"],
]);

/** The kind of join that the word would make. */
export function foreignJoin(key: string): ForeignSyntax | undefined {
  return Object.hasOwn(JOIN_KINDS, key) ? { feature: `${key} JOIN`, hint: JOIN_KINDS[key] } : undefined;
}

/** The syntax that the word would begin. */
export function foreignWord(key: string): ForeignSyntax | undefined {
  return Object.hasOwn(WORDS, key) ? { feature: key, hint: WORDS[key] } : undefined;
}

/** The literal that the word would make of a string after it. */
export function foreignLiteral(key: string, touchesString: boolean): ForeignSyntax | undefined {
  const isPrefix = touchesString && /^(?:B|R|BR|RB|Q|_[A-Z0-9]+)$/.test(key);
  if (!isPrefix && !LITERAL_TYPES.has(key)) return undefined;
  return { feature: `The literal ${key} '...'`, hint: "Write a plain string, and cast it. For an alias, write AS." };
}
