// Quoting names, and making up new ones.
import { NOT_A_TABLE_ALIAS, NOT_AN_EXPRESSION, quoteName } from "../parser/keywords.ts";

/** Words that Quern or PostgreSQL reads as something other than a name, in some place. */
const KEYWORDS: ReadonlySet<string> = new Set([
  ...NOT_A_TABLE_ALIAS,
  ...NOT_AN_EXPRESSION,
  ...`ALL ANALYSE ANALYZE ANY ARRAY ASC ASYMMETRIC AUTHORIZATION BETWEEN BINARY BOTH BY CASE CAST CHECK COLLATE
    COLLATION COLUMN CONCURRENTLY CONSTRAINT CREATE CUBE CURRENT_CATALOG CURRENT_DATE CURRENT_ROLE CURRENT_SCHEMA
    CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER DEFAULT DEFERRABLE DESC DO EXISTS FALSE FOR FOREIGN FREEZE GRANT
    GROUPING ILIKE IN INITIALLY INTERVAL IS ISNULL LEADING LIKE LOCALTIME LOCALTIMESTAMP NOT NOTNULL NULL ONLY OVERLAPS
    PLACING PRIMARY RECURSIVE REFERENCES ROLLUP SESSION_USER SIMILAR SOME STRUCT SYMMETRIC SYSTEM_USER TABLE TO TOP
    TRAILING TRUE UNIQUE UNNEST USER VALUES VARIADIC VERBOSE`.split(/\s+/),
]);

const PLAIN = /^[a-z_][a-z0-9_]*$/;

/** A name that is made up from a longer one, or from an expression's text, is no help to a reader. */
const WORTH_KEEPING = /^[\w ]{1,48}$/;

/** The name, in quotes unless it is sure to be read as it is. */
export function portableName(name: string): string {
  return PLAIN.test(name) && !KEYWORDS.has(name.toUpperCase()) ? name : quoteName(name);
}

/** Gives out names that differ from each other. */
export class NamePool {
  readonly #taken: Set<string>;
  readonly #counts: Map<string, number> = new Map();

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  /** The name, or its first word, or else `fallback`; with a number if that is taken. */
  take(wanted: string, fallback: string): string {
    const stem = WORTH_KEEPING.test(wanted) ? wanted : /^\w{1,48}(?=\()/.exec(wanted)?.[0].toLowerCase() ?? fallback;
    let count = this.#counts.get(stem) ?? 1;
    let name = stem;
    while (this.#taken.has(name)) name = `${stem}_${++count}`;
    this.#counts.set(stem, count);
    this.#taken.add(name);
    return name;
  }
}
