// `INTERVAL '1 day'`, `INTERVAL n DAY` and `INTERVAL '1-2' YEAR TO MONTH`.
import { canonicalUnitName } from "../../types/interval_text.ts";
import type { Expression } from "../ast.ts";
import { stringNode } from "../nodes.ts";
import { NOT_A_COLUMN_ALIAS, NOT_A_TABLE_ALIAS, NOT_AN_EXPRESSION } from "./keywords.ts";
import { type Parser, spanOf } from "./parser.ts";
import { COMPARISON, POSTFIX } from "./precedence.ts";

/** The words that may follow an expression, other than those that begin a clause or an alias. */
const CONTINUATIONS: ReadonlySet<string> = new Set([
  ...["IS", "ISNULL", "NOTNULL", "NOT", "IN", "BETWEEN", "ASC", "DESC", "NULLS"],
  ...["PRECEDING", "FOLLOWING", "ROWS", "RANGE", "GROUPS", "IGNORE", "RESPECT"],
]);

/** The fields of the standard's two kinds of interval, each with how it is written after the one before. */
const FIELD_RUNS: readonly (readonly (readonly [unit: string, form: string])[])[] = [
  [["year", ""], ["month", "-(0?\\d|1[01])"]],
  [["day", ""], ["hour", " +([01]?\\d|2[0-3])"], ["minute", ":([0-5]?\\d)"], ["second", ":([0-5]?\\d(?:\\.\\d+)?)"]],
];

/** Whether a word is the name of a unit in full, singular or plural. An abbreviation may well be an alias. */
export function isIntervalUnit(key: string): boolean {
  const name = canonicalUnitName(key)?.toUpperCase();
  return key === name || key === `${name}S` || key === "CENTURIES" || key === "MILLENNIA";
}

export function atIntervalValue(parser: Parser): boolean {
  const isSigned = parser.peek(1).key === "-" || parser.peek(1).key === "+";
  if (isSigned && parser.dialect.intervalsEndWithUnit) return true;
  if (isSigned) return parser.peek(2).kind === "string" || isIntervalUnit(parser.peek(3).key);
  const { kind, key } = parser.peek(1);
  if (kind === "word" || kind === "quoted") {
    return isIntervalUnit(parser.peek(2).key) && key !== "AS" && !NOT_A_COLUMN_ALIAS.has(key);
  }
  return kind === "string" || kind === "number" || kind === "parameter" || key === "(" || key === "?";
}

export function parseInterval(parser: Parser): Expression {
  parser.expect("INTERVAL");
  const namesUnits = atWholeInterval(parser);
  const value = parser.expression(parser.dialect.intervalsEndWithUnit && !namesUnits ? COMPARISON : POSTFIX);
  const unit = isIntervalUnit(parser.peek().key) || (!namesUnits && atStrayWord(parser)) ? parseUnit(parser) : null;
  if (unit === null || !parser.accept("TO")) return { kind: "interval", value, unit };
  return { kind: "interval", value: spellOutFields(parser, value, unit, parseUnit(parser)), unit: null };
}

/** A string that names its own units, as in `'1 day'`. It may have a sign before it. */
function atWholeInterval(parser: Parser): boolean {
  const { kind, text } = parser.peek(["-", "+"].includes(parser.peek().key) ? 1 : 0);
  return kind === "string" && /[a-z:]/i.test(text);
}

/** Whether the next word could only be an alias, which after a bare amount would leave that counting seconds. */
function atStrayWord(parser: Parser): boolean {
  const { kind, key } = parser.peek();
  return kind === "word" && ![CONTINUATIONS, NOT_A_TABLE_ALIAS, NOT_AN_EXPRESSION].some((words) => words.has(key));
}

function parseUnit(parser: Parser): string {
  const token = parser.peek();
  const unit = token.kind === "word" ? canonicalUnitName(token.key) : undefined;
  if (unit === undefined) {
    const hint = "Use a unit from NANOSECOND to MILLENNIUM, such as HOUR or MONTH. Before an alias, write AS.";
    return parser.fail(`Expected the unit of an interval, but found "${token.text}"`, spanOf(token), hint);
  }
  parser.next();
  return unit;
}

/** `'-1 02:03'` from `day` to `minute` as `'-1 day -02 hour -03 minute'`. */
function spellOutFields(parser: Parser, value: Expression, first: string, last: string): Expression {
  const range = `${first} TO ${last}`.toUpperCase();
  const fields = FIELD_RUNS.flatMap((run) => {
    const [start, end] = [first, last].map((name) => run.findIndex(([unit]) => unit === name));
    return start >= 0 && start < end ? run.slice(start, end + 1) : [];
  });
  if (fields.length === 0) parser.fail(`${range} is not a range of an interval's fields`, value.span);
  if (value.kind === "unary") return { ...value, operand: spellOutFields(parser, value.operand, first, last) };
  if (value.kind !== "literal" || typeof value.value !== "string") {
    return parser.unsupported(`${range} after anything but a string`, value.span);
  }
  const later = fields.slice(1).map(([, form]) => form);
  const parts = new RegExp(`^([+-]?)(\\d+)${later.join("")}$`).exec(value.value.trim());
  if (parts === null) return parser.fail(`'${value.value}' is not an interval of ${range}`, value.span);
  return stringNode(fields.map(([unit], i) => `${parts[1]}${parts[i + 2]} ${unit}`).join(" "), value.span);
}
