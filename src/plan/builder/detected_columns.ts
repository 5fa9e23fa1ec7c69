// Columns of text files whose type was detected. One that `keepsText` is cast to text wherever a query treats it as
// text, and that cast reads the file's own text. One that was left as text explains why when it is refused.
import { QuernError } from "../../common/errors.ts";
import type { Doubt, TextForm } from "../../formats/column_note.ts";
import type { Resolution } from "../../functions/function.ts";
import { canCast } from "../../types/coercion.ts";
import { countKind, type DataType, isNumeric, sameType, valueType } from "../../types/data_type.ts";
import { castValue } from "../../vector/cast/mod.ts";
import type { Column, Expr, LiteralExpr } from "../expr.ts";
import { columnsRead, someExpr } from "../walk_expr.ts";
import { asFileText, asksForText, isNullLiteral, keepsText, textFormOf, withTextForm } from "./text_form.ts";

const ORDERING: ReadonlySet<string> = new Set(["<", "<=", ">", ">=", "greatest", "least"]);

/** They take dates and numbers too, but then ignore their patterns. */
const PARSERS = /^to_(date|time|timestamp\w*|unixtime)$/;

/** They print whatever they are given. */
const PRINTERS: ReadonlySet<string> = new Set(["array_to_string"]);

const EXTREMES: ReadonlySet<string> = new Set(["min", "max", "least", "greatest", "array_min", "array_max"]);

type Resolver = (args: readonly Expr[]) => Resolution;

export function hasNote(expr: Expr): boolean {
  return expr.kind === "column" ? expr.column.note !== undefined : keepsText(expr);
}

function textCount(type: DataType): number {
  return countKind(type, "string");
}

/** Whether a cast starts from the file's text. `20240131` is a date only as text, not as a count of days. */
export function needsFileText(expr: Expr, type: DataType): boolean {
  if (!keepsText(expr)) return false;
  return valueType(type).kind === "string" || textCount(type) > textCount(expr.type) || !canCast(expr.type, type) ||
    (type.kind === "date" && isNumeric(expr.type));
}

/** The column, with the note of the expressions that its values come from. */
export function withNoteOf(exprs: readonly Expr[], column: Column): Column {
  for (const expr of exprs) {
    if (!hasNote(expr)) continue;
    return expr.kind === "column" ? { ...column, note: expr.column.note } : withTextForm(column, textFormOf(expr));
  }
  return column;
}

/** The arguments of a call, with the file's text for each column that the call treats as text. */
export function argumentsWithText(name: string, args: readonly Expr[], resolve: Resolver): readonly Expr[] {
  const asText = args.map(asFileText);
  if (PRINTERS.has(name) || (PARSERS.test(name) && args.length > 1)) return asText;
  if (name === "to_date" && args.length === 1 && isNumeric(args[0].type)) return asText;
  if (PARSERS.test(name)) args.forEach((arg) => checkDateOrder(arg));
  const resolution = attempt(() => resolve(args));
  const takesText = (): boolean => !(attempt(() => resolve(asText)) instanceof QuernError);
  if (resolution instanceof QuernError) {
    if (takesText()) return asText;
    throw explained(resolution, args) ?? resolution;
  }
  if (resolution.onlyCompares) checkComparedDates(args, ORDERING.has(name));
  // In `array_has([term], 'NA')`, the string would have to become a number.
  const losesText = args.some((arg, i) => textCount(resolution.args[i]) < textCount(arg.type) && !holdsIsoDates(arg));
  if (losesText && args.some(({ type }) => isNested(type)) && takesText()) return asText;
  return args.map((arg, i) => {
    const partners = args.filter((_, other) => sameType(resolution.args[other], resolution.args[i]));
    return meetsText(arg, partners, ORDERING.has(name)) ? asText[i] : arg;
  });
}

function isNested(type: DataType): boolean {
  return ["list", "map", "struct"].includes(valueType(type).kind);
}

/** The form of a call that only passes its arguments' values on, which shows in that text in gives text out. */
export function textFormOfCall(
  name: string,
  args: readonly Expr[],
  resolution: Resolution,
  resolve: Resolver,
): TextForm | undefined {
  if (!args.some(keepsText) || args.some(({ kind }) => kind === "lambda")) return undefined;
  const formFor = (given: readonly Expr[]): TextForm | undefined => {
    const asText = attempt(() => resolve(given));
    if (asText instanceof QuernError || textCount(asText.returns) <= textCount(resolution.returns)) return undefined;
    const fits = (arg: Expr, i: number): boolean =>
      arg === args[i]
        ? isNullLiteral(arg) || sameType(asText.args[i], arg.type) || sameType(asText.args[i], resolution.args[i])
        : textCount(asText.args[i]) === textCount(arg.type);
    return given.every(fits) ? { type: asText.returns, args: asText.args } : undefined;
  };
  const asText = args.map(asFileText);
  const form = formFor(asText);
  if (form === undefined) return undefined;
  // A second argument may only choose the row, as in `arg_max`. It then stays a value.
  const keyed = args.length > 1 && keepsText(args[1]) ? formFor(asText.with(1, args[1])) : undefined;
  const chosen = keyed && sameType(keyed.type, form.type) ? keyed : form;
  const isExtreme = EXTREMES.has(name) || args.some((arg) => textFormOf(arg)?.isExtreme);
  return isExtreme ? { ...chosen, isExtreme } : chosen;
}

/** Whether a lambda asks for the file's text of a parameter, which it can only have from a list of text. */
export function treatsItemsAsText(lambda: Expr): boolean {
  if (lambda.kind !== "lambda") return false;
  const noted = lambda.parameters.filter(({ note }) => note);
  const asks = (part: Expr): boolean => asksForText(part) && noted.some(({ id }) => columnsRead(part).has(id));
  return noted.length > 0 && someExpr(lambda.body, asks);
}

/** Values that are to share a column, as in CASE and UNION. They are text beside text, or if `unify` finds no type. */
export function choicesWithText(
  exprs: readonly Expr[],
  unify: (types: readonly DataType[]) => DataType | undefined,
): readonly Expr[] {
  if (!exprs.some(keepsText)) return exprs;
  const isText = !unify(exprs.map(({ type }) => type)) || exprs.some((expr) => meetsText(expr, exprs, false));
  return isText ? exprs.map(asFileText) : exprs;
}

/** Expressions that are about to be given one type, in order to be compared. */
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
    if (textCount(partner.type) <= textCount(column.type)) return false;
    if (isNested(partner.type)) return !isOrdering && !holdsIsoDates(partner);
    if (partner.kind !== "literal") return !isOrdering;
    if (!isOrdering && (isNumeric(column.type) || column.type.kind === "boolean")) return true;
    return partner.value !== null && castValue(partner.value, partner.type, column.type, { lenient: true }) === null;
  });
}

/** Whether it is written with strings, and they are all ISO dates. */
function holdsIsoDates(expr: Expr): boolean {
  const isText = (part: Expr): part is LiteralExpr => part.kind === "literal" && part.type.kind === "string";
  return someExpr(expr, isText) && !someExpr(expr, (part) => isText(part) && !isIsoDate(part));
}

function isIsoDate(expr: Expr): boolean {
  return expr.kind === "literal" && /^\d{4}-\d\d/.test(String(expr.value));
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
  if (exprs.some(isIsoDate)) exprs.forEach((expr) => checkDateOrder(expr));
  if (isOrdering) exprs.forEach(checkOrderable);
}
