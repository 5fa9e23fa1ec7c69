// Calls and casts. A function that a dialect's tables do not list is refused: its name could mean anything in Quern.
import { closestName } from "../common/closest_name.ts";
import { QuernError, type Span } from "../common/errors.ts";
import type { CallNode, Expression } from "../sql/ast.ts";
import { callNode, stringNode } from "../sql/nodes.ts";
import { malformed, unsupported } from "./errors.ts";
import type { Meaning, SummaryMeaning, WrittenType } from "./flavor.ts";
import type { CallAtom } from "./mask.ts";
import { apply, asCondition, asValue } from "./meaning.ts";
import { parseOrder, translateWindow } from "./ordering.ts";
import { cutAt, isQuery, splitAt, type Token } from "./token.ts";
import type { Translator } from "./translator.ts";

const CASTS: ReadonlyMap<string, boolean> = new Map([["cast", false], ["try_cast", true], ["safe_cast", true]]);
const GROUPINGS: ReadonlyMap<string, "rollup" | "cube" | "sets"> = new Map([
  ["rollup", "rollup"],
  ["cube", "cube"],
  ["grouping sets", "sets"],
]);

/** The words that some functions have in place of commas. */
const SEPARATORS: ReadonlyMap<string, readonly string[]> = new Map([
  ["extract", ["FROM"]],
  ["position", ["IN"]],
  ["substr", ["FROM", "FOR"]],
  ["substring", ["FROM", "FOR"]],
]);

/** Functions whose first argument is a condition. */
const CONDITIONALS: readonly string[] = ["if", "iif"];

export function translateCall(translator: Translator, call: CallAtom, span: Span): Expression {
  const { flavor } = translator;
  const { name, args: { inner } } = call;
  const summary = flavor.summaries.get(name);
  const count = inner.length === 0 ? 0 : splitAt(inner, ",").length;
  // In SQLite, `max` is an aggregate only with one argument.
  if (summary && !(count > 1 && flavor.functions.has(`${name}/*`))) {
    return translateSummary(translator, call, summary, span);
  }

  const special = translateSpecialForm(translator, call, span);
  const result = special ?? translateScalar(translator, call, span);
  const suffix = call.over ?? call.filter ?? call.withinGroup;
  return suffix ? malformed(`${name} is not an aggregate, so it takes only its arguments`, suffix) : result;
}

function translateSpecialForm(translator: Translator, { name, args }: CallAtom, span: Span): Expression | undefined {
  const { inner } = args;
  if (name === "exists" && isQuery(inner)) return { kind: "exists", query: translator.query(inner), span };
  if (GROUPINGS.has(name)) {
    return { kind: "grouping", form: GROUPINGS.get(name)!, items: translator.list(inner, span), span };
  }
  if (name === "unnest" || name === "grouping") return callNode(name, translator.list(inner, span), span);
  if (CASTS.has(name)) {
    const [operand, type] = cutAt(inner, "AS");
    return translateCast(
      translator,
      translator.one(operand, span),
      writtenType(type.slice(1), span),
      span,
      CASTS.get(name),
    );
  }
  if (name !== "convert" && name !== "try_convert") return undefined;
  const parts = splitAt(inner, ",");
  if (parts.length !== 2) unsupported("CONVERT with a style or a character set", span);
  const [operand, type] = translator.flavor.convertsTypeFirst ? parts.reverse() : parts;
  return translateCast(translator, translator.one(operand, span), writtenType(type, span), span, name !== "convert");
}

function writtenType(tokens: readonly Token[], span: Span): WrittenType {
  if (tokens.length === 0) malformed("Expected a type", span);
  const group = tokens.at(-1)!.key === "(" ? tokens.at(-1) : undefined;
  const spell = (words: readonly Token[]): string => words.map(({ text }) => text.toUpperCase()).join(" ");
  return { name: spell(group ? tokens.slice(0, -1) : tokens), args: group ? splitAt(group.inner, ",").map(spell) : [] };
}

export function translateCast(
  { flavor }: Translator,
  operand: Expression,
  type: WrittenType,
  span: Span,
  lenient: boolean = false,
): Expression {
  const strict = flavor.cast(type) ?? unsupported(`A cast to ${type.name}`, span);
  const meaning: Meaning = (operands) => {
    const chosen = typeof strict === "string" ? strict : strict(operands);
    return lenient && typeof chosen === "string" ? chosen.replaceAll("CAST(", "TRY_CAST(") : chosen;
  };
  return apply(meaning, [asValue(flavor, operand)], span);
}

function translateScalar(translator: Translator, { name, args: { inner }, word }: CallAtom, span: Span): Expression {
  const { flavor } = translator;
  const separators = SEPARATORS.get(name) ?? [];
  const tokens = inner.map((token) =>
    separators.includes(token.key) ? { ...token, key: ",", kind: "symbol" } as const : token
  );
  const parts = tokens.length === 0 ? [] : splitAt(tokens, ",");
  const meaning = flavor.functions.get(`${name}/${parts.length}`) ??
    (parts.length > 0 ? flavor.functions.get(`${name}/*`) : undefined);
  if (meaning === undefined) {
    const names = [...flavor.functions.keys(), ...flavor.summaries.keys()].map((key) => key.split("/")[0]);
    if (names.includes(name)) unsupported(`${name} with ${parts.length} arguments`, span);
    const details = { span: { start: word.start, end: word.end }, suggestion: closestName(name, names) };
    throw new QuernError("not_implemented", `The function ${name} has no faithful translation`, details);
  }
  const args = parts.map((part, i) => {
    if (i === flavor.unitArguments?.get(name)) {
      return stringNode(part.map(({ text }) => text).join(" ").toLowerCase(), span);
    }
    const arg = translator.one(part, span);
    return i === 0 && CONDITIONALS.includes(name) ? asCondition(flavor, arg) : asValue(flavor, arg);
  });
  return apply(meaning, args, span);
}

function translateSummary(translator: Translator, atom: CallAtom, meaning: SummaryMeaning, span: Span): Expression {
  const { flavor } = translator;
  const { name, args: { inner }, withinGroup, filter, over } = atom;
  const [first] = inner;
  const hasQuantifier = first?.key === "DISTINCT" || first?.key === "ALL";
  const [ordered, separator] = cutAt(inner.slice(Number(hasQuantifier)), "SEPARATOR");
  const [given, order] = cutAt(ordered, "ORDER");
  const nulls = given.at(-1)?.key === "NULLS" && /^(?:IGNORE|RESPECT)$/.test(given.at(-2)?.key ?? "");
  const args = translator.list(nulls ? given.slice(0, -2) : given, span).map((arg) => asValue(flavor, arg));
  if (filter && filter.inner[0]?.key !== "WHERE") malformed("Expected WHERE", filter);
  if (separator.length > 0 && name !== "group_concat") malformed("Unexpected SEPARATOR", separator[0]);

  const call: CallNode = {
    ...callNode(typeof meaning === "string" ? meaning : name, args, span),
    distinct: first?.key === "DISTINCT",
    orderBy: parseOrder(translator, withinGroup?.inner ?? order),
    nulls: nulls && given.at(-2)!.key === "IGNORE" ? "ignore" : undefined,
    filter: filter && asCondition(flavor, translator.one(filter.inner.slice(1), span)),
    over: over && translateWindow(translator, over),
  };
  if (typeof meaning === "string") return call;
  return meaning(call, separator.length > 0 ? translator.one(separator.slice(1), span) : undefined);
}
