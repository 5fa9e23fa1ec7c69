// Columns of text files whose type was detected. One that `keepsText` is cast to text wherever a query treats it as
// text, and that cast reads the file's own text. One that was left as text explains why when it is refused.
import { QuernError } from "../../common/errors.ts";
import type { Doubt } from "../../formats/column_note.ts";
import type { Resolution } from "../../functions/function.ts";
import { canCast } from "../../types/coercion.ts";
import { type DataType, isNumeric, sameType, Utf8, valueType } from "../../types/data_type.ts";
import { castValue } from "../../vector/cast/mod.ts";
import { type Column, type Expr, literal } from "../expr.ts";
import { exprName, writtenAs } from "../print_expr.ts";

const ORDERING: ReadonlySet<string> = new Set(["<", "<=", ">", ">=", "greatest", "least"]);

/** They take dates and numbers too, but then ignore their patterns. */
const PARSERS = /^to_(date|time|timestamp\w*|unixtime)$/;

/** Aggregate and window functions that give their first argument's value from some row. */
const PICKERS: ReadonlySet<string> = new Set(["lag", "lead", "first_value", "last_value", "nth_value", "any_value"]);

export function hasNote(expr: Expr): boolean {
  return expr.kind === "column" ? expr.column.note !== undefined : keepsText(expr);
}

/** Whether it is such a column, or only chooses among the values of such. */
export function keepsText(expr: Expr): boolean {
  if (expr.kind === "column") return expr.column.note?.keepsText === true;
  const choices = choicesOf(expr).filter((choice) => choice.kind !== "literal" || choice.value !== null);
  return choices.length > 0 && choices.every(keepsText);
}

function choicesOf(expr: Expr): readonly Expr[] {
  if (expr.kind === "coalesce") return expr.operands;
  if (expr.kind === "case") return [...expr.branches.map(({ then }) => then), expr.otherwise];
  const isPicker = (expr.kind === "window" || expr.kind === "aggregate") && PICKERS.has(expr.name);
  // A third argument is a default.
  return isPicker ? expr.args.filter((_, i) => i !== 1) : [];
}

export function asFileText(expr: Expr): Expr {
  if (!keepsText(expr)) return expr;
  if (expr.kind === "column") return { kind: "cast", type: Utf8, operand: expr, lenient: false };
  const asChoice = (choice: Expr): Expr => choice.kind === "literal" ? literal(null, Utf8) : asFileText(choice);
  return writtenAs({ ...mapChoices(expr, asChoice), type: Utf8 }, () => exprName(expr));
}

function mapChoices(expr: Expr, change: (choice: Expr) => Expr): Expr {
  if (expr.kind === "coalesce") return { ...expr, operands: expr.operands.map(change) };
  if (expr.kind === "case") {
    const branches = expr.branches.map(({ when, then }) => ({ when, then: change(then) }));
    return { ...expr, branches, otherwise: change(expr.otherwise) };
  }
  return "args" in expr ? { ...expr, args: expr.args.map((arg, i) => i === 1 ? arg : change(arg)) } : expr;
}

/** Whether a cast starts from the file's text. `20240131` is a date only as text, not as a count of days. */
export function needsFileText(expr: Expr, type: DataType): boolean {
  if (!keepsText(expr)) return false;
  return valueType(type).kind === "string" || !canCast(expr.type, type) ||
    (type.kind === "date" && isNumeric(expr.type));
}

/** The column, with the note of the expressions that its values come from. */
export function withNoteOf(exprs: readonly Expr[], column: Column): Column {
  const notes = exprs.map((expr) => expr.kind === "column" ? expr.column.note : undefined);
  const note = notes.find(Boolean);
  return note ? { ...column, note } : column;
}

/** The arguments of a call, with the file's text for each column that the call treats as text. */
export function argumentsWithText(
  name: string,
  args: readonly Expr[],
  resolve: (args: readonly Expr[]) => Resolution,
): readonly Expr[] {
  const asText = args.map(asFileText);
  if (PARSERS.test(name) && args.length > 1) return asText;
  if (name === "to_date" && args.length === 1 && isNumeric(args[0].type)) return asText;
  if (PARSERS.test(name)) args.forEach((arg) => checkDateOrder(arg));
  const resolution = attempt(() => resolve(args));
  if (resolution instanceof QuernError) {
    if (!(attempt(() => resolve(asText)) instanceof QuernError)) return asText;
    throw explained(resolution, args) ?? resolution;
  }
  if (resolution.onlyCompares) checkComparedDates(args, ORDERING.has(name));
  if (args.some(isTextList) && !(attempt(() => resolve(asText)) instanceof QuernError)) return asText;
  return args.map((arg, i) => {
    const partners = args.filter((_, other) => sameType(resolution.args[other], resolution.args[i]));
    return meetsText(arg, partners, ORDERING.has(name)) ? asText[i] : arg;
  });
}

/** Expressions that are about to be given one type, in order to be compared or chosen among. */
export function besideText(exprs: readonly Expr[], isOrdering: boolean): readonly Expr[] {
  if (!exprs.some(hasNote)) return exprs;
  checkComparedDates(exprs, isOrdering);
  return exprs.map((expr) => meetsText(expr, exprs, isOrdering) ? asFileText(expr) : expr);
}

/**
 * `term = 'NA'` is about text. But SQL writes dates as strings, and text has the wrong order, so `due = '2024-01-31'`
 * and `term > '9'` are about values.
 */
function meetsText(column: Expr, partners: readonly Expr[], isOrdering: boolean): boolean {
  return keepsText(column) && partners.some((partner) => {
    if (valueType(partner.type).kind !== "string") return false;
    if (partner.kind !== "literal") return !isOrdering;
    if (!isOrdering && (isNumeric(column.type) || column.type.kind === "boolean")) return true;
    return partner.value !== null && castValue(partner.value, partner.type, column.type, { lenient: true }) === null;
  });
}

function isTextList({ type }: Expr): boolean {
  return type.kind === "list" && valueType(type.item.type).kind === "string";
}

function attempt(resolve: () => Resolution): Resolution | QuernError {
  try {
    return resolve();
  } catch (error) {
    if (error instanceof QuernError && error.kind === "plan") return error;
    throw error;
  }
}

function doubtOf(expr: Expr): Doubt | undefined {
  return expr.kind === "column" ? expr.column.note?.doubt : undefined;
}

/** The error, with why one of the expressions is text. */
function explained({ reason }: { readonly reason: string }, exprs: readonly Expr[]): QuernError | undefined {
  const expr = exprs.find(doubtOf);
  if (expr?.kind !== "column") return undefined;
  const { cause, details: { file, line, option, hint } } = doubtOf(expr)!;
  // The error's own place is in the SQL.
  const place = file === undefined ? "" : ` (${file}${line === undefined ? "" : `, line ${line}`})`;
  return new QuernError("plan", `${reason}: "${expr.column.name}" is text because ${cause}${place}`, { option, hint });
}

/** Refuses to use, as `type`, dates that fit several orders. */
export function checkDateOrder(expr: Expr, type?: DataType): void {
  if (doubtOf(expr)?.kind !== "dateOrder" || (type && type.kind !== "date" && type.kind !== "timestamp")) return;
  throw explained({ reason: "Cannot use text as a date" }, [expr]);
}

/** Refuses to sort dates or numbers that were left as text for being ambiguous. */
export function checkOrderable(expr: Expr): void {
  const kind = doubtOf(expr)?.kind;
  if (kind === "dateOrder" || kind === "decimalMark") {
    throw explained({ reason: "Cannot put the values in order" }, [expr]);
  }
}

/** Compared as text, such dates would be in no order, and would match no ISO date. */
function checkComparedDates(exprs: readonly Expr[], isOrdering: boolean): void {
  const isIsoDate = (expr: Expr): boolean => expr.kind === "literal" && /^\d{4}-\d\d/.test(String(expr.value));
  if (exprs.some(isIsoDate)) exprs.forEach((expr) => checkDateOrder(expr));
  if (isOrdering) exprs.forEach(checkOrderable);
}
