// What detection has to say of a column beyond its type.
import type { ErrorDetails } from "../common/errors.ts";

/** Why a column is text, for the error of a query that takes it for something else. */
export interface Doubt {
  /** Dates that fit several orders, numbers that fit either decimal mark, or some value that does not fit the rest. */
  readonly kind: "dateOrder" | "decimalMark" | "value";
  /** It follows "because": `it holds 'see memo'`. */
  readonly cause: string;
  readonly details: Pick<ErrorDetails, "file" | "line" | "option" | "hint">;
}

/** Plain data. */
export interface ColumnNote {
  /**
   * Set where the type comes from reading past missing-value markers, symbols or an unusual spelling. A query that
   * uses such a column as text is given the text in the file.
   */
  readonly keepsText?: true;
  readonly doubt?: Doubt;
}
