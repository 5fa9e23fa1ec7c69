// The text that a value had in its file. It follows the value through whatever only passes values on, such as CASE,
// a list or `lag`. A cast of such an expression to its form's type asks for that text.
import type { TextForm } from "../../formats/column_note.ts";
import { type DataType, itemType, sameType, Utf8 } from "../../types/data_type.ts";
import type { CastExpr, Column, Expr, LiteralExpr } from "../expr.ts";

const PLAIN: TextForm = { type: Utf8 };

/** Undefined for a value that is computed, or that no text file gave. */
export function textFormOf(expr: Expr): TextForm | undefined {
  switch (expr.kind) {
    case "column":
      return columnForm(expr.column);
    case "coalesce":
      return sharedForm(expr.operands.filter((operand) => writtenLiteral(operand)?.type.kind !== "string"));
    case "case":
      return sharedForm(
        [...expr.branches.map(({ then }) => then), expr.otherwise].filter((result) => !writtenLiteral(result)),
      );
    case "subquery":
      return expr.mode === "scalar" ? columnForm(expr.plan.schema[0]) : undefined;
    default:
      return expr.textForm;
  }
}

export function columnForm({ note }: Pick<Column, "note">): TextForm | undefined {
  return note?.keepsText ? note.textForm ?? PLAIN : undefined;
}

function sharedForm(choices: readonly Expr[]): TextForm | undefined {
  let shared: TextForm | undefined;
  for (const choice of choices) {
    if (isNullLiteral(choice)) continue;
    const form = textFormOf(choice);
    if (form === undefined || (shared && !sameType(shared.type, form.type))) return undefined;
    if (!shared?.isExtreme) shared = form;
  }
  return shared;
}

/** The form of the items of a list that has this one. */
export function itemForm(form: TextForm | undefined): TextForm | undefined {
  return form?.type.kind === "list" ? { type: itemType(form.type) } : undefined;
}

/** The literal that the expression is, before any cast. */
export function writtenLiteral(expr: Expr): LiteralExpr | undefined {
  const written = expr.kind === "cast" ? expr.operand : expr;
  return written.kind === "literal" ? written : undefined;
}

export function isNullLiteral(expr: Expr): boolean {
  return expr.kind === "literal" && expr.value === null;
}

export function keepsText(expr: Expr): boolean {
  return textFormOf(expr) !== undefined;
}

/** The expression with the file's text in place of its values, if it has any. */
export function asFileText(expr: Expr): Expr {
  const form = textFormOf(expr);
  return form ? plainCast(expr, form.type) : expr;
}

/** The same values, which a cast to text then prints as it does any others. */
export function withoutFileText(expr: Expr): Expr {
  return keepsText(expr) ? plainCast(expr, expr.type) : expr;
}

export function asksForText(expr: Expr): expr is CastExpr {
  if (expr.kind !== "cast") return false;
  const form = textFormOf(expr.operand);
  return form !== undefined && sameType(form.type, expr.type);
}

export function plainCast(operand: Expr, type: DataType): CastExpr {
  return { kind: "cast", type, operand, lenient: false };
}

/** An implied cast, such as of integers that stand among floats, which leaves its operand the text that it had. */
export function stillWithText(cast: Expr, operand: Expr): Expr {
  if (cast.kind !== "cast" || cast.operand !== operand || asksForText(cast)) return cast;
  const textForm = textFormOf(operand);
  return textForm ? { ...(cast as CastExpr), textForm } : cast;
}

export function withTextForm(column: Column, textForm: TextForm | undefined): Column {
  return textForm ? { ...column, note: { keepsText: true, textForm } } : column;
}
