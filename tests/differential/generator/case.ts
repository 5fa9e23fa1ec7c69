import type { DataFrame, SessionContext } from "../../../mod.ts";
import type { Kind } from "./kinds.ts";

/** Something to run that has one right answer. */
export interface Case {
  readonly form: "query" | "change" | "chain";
  /** Statements to run first. */
  readonly setup?: readonly string[];
  /** An `INSERT`, `UPDATE` or `DELETE` to run next. Its count of rows is part of the answer. */
  readonly change?: string;
  readonly query: string;
  /** The query as DataFrame methods, which Quern runs in place of the text. */
  readonly frame?: (context: SessionContext) => Promise<DataFrame>;
  /** The kinds of the query's columns. */
  readonly kinds: readonly Kind[];
  readonly isOrdered?: boolean;
}
