import type { Statement } from "./ast.ts";

/** A front end for another database's SQL, for `registerDialect`. */
export interface Dialect {
  /** What the `dialect` option of `sql` and the `sql_parser.dialect` setting call it. Case does not matter. */
  readonly name: string;
  /**
   * Translates a text into Quern's syntax tree.
   *
   * @param sql Statements, separated by semicolons.
   * @returns The tree of each. Their spans point into `sql`.
   */
  parse(sql: string): Statement[];
}
