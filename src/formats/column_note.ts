// What detection has to say of a column beyond its type.
import type { ErrorDetails } from "../common/errors.ts";
import type { DataType } from "../types/data_type.ts";

/** Why a column is text, for the error of a query that takes it for something else. */
export interface Doubt {
  /** Dates that fit several orders, numbers that fit either decimal mark, or some value that does not fit the rest. */
  readonly kind: "dateOrder" | "decimalMark" | "value";
  /** It follows "because": `it holds 'see memo'`. */
  readonly cause: string;
  readonly details: Pick<ErrorDetails, "file" | "line" | "option" | "hint">;
}

/** What an expression would be if the columns that it passes on had been left as text. */
export interface TextForm {
  /** Text, or a list, map or struct with text in the places of those values. */
  readonly type: DataType;
  /** For a call, the types that its arguments then have. */
  readonly args?: readonly DataType[];
  /** Set for the least or greatest of some values. A written cast prints that as it does any computed value. */
  readonly isExtreme?: true;
}

/** Plain data. */
export interface ColumnNote {
  /**
   * Set where the type comes from reading past missing-value markers, symbols or an unusual spelling. A query that
   * uses such a column as text is given the text in the file.
   */
  readonly keepsText?: true;
  /** For a column that keeps text by way of an expression. */
  readonly textForm?: TextForm;
  readonly doubt?: Doubt;
}
