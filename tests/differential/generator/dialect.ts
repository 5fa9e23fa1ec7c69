// A case is generated once for each dialect, from the same seed. So no choice may depend on how something is spelled.

export type Dialect = "quern" | "duckdb" | "postgresql";

/** Quern's text, and what the other engines need in order to mean the same. */
export interface Spellings {
  readonly sql: string;
  /** For every engine but Quern, unless it has a spelling of its own. */
  readonly peers?: string;
  readonly duckdb?: string;
  readonly postgresql?: string;
}

export function spell(spellings: string | Spellings, dialect: Dialect): string {
  if (typeof spellings === "string") return spellings;
  return dialect === "quern" ? spellings.sql : spellings[dialect] ?? spellings.peers ?? spellings.sql;
}
