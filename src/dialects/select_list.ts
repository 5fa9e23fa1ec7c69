// The items of a select list, under the names that their dialect gives them.
import type { Span } from "../common/errors.ts";
import type { Identifier, SelectItem } from "../sql/ast.ts";
import { malformed } from "./errors.ts";
import type { Tree } from "./grammar.ts";
import { asValue } from "./meaning.ts";
import { SET_OPERATORS, spanOf, splitAt, type Token } from "./token.ts";
import { identifier, type Translator } from "./translator.ts";

const LIST_ENDS: readonly string[] = ["FROM", "WHERE", "GROUP", "HAVING", "ORDER", "LIMIT"];
const NAME_KINDS: readonly string[] = ["word", "quoted", "string"];

/** The tokens of each item, for each `SELECT` among these tokens. */
export function selectLists(tokens: readonly Token[], hasTop: boolean): Token[][][] {
  return splitAt(tokens, "SELECT").slice(1).map((rest) => {
    let start = ["DISTINCT", "ALL"].includes(rest[0]?.key) ? 1 : 0;
    if (hasTop && rest[start]?.key === "TOP") start += 2;
    const end = rest.findIndex(({ key }, i) =>
      (LIST_ENDS.includes(key) && !["DISTINCT", "WITHIN"].includes(rest[i - 1]?.key)) ||
      (SET_OPERATORS.includes(key) && rest[i - 1]?.key !== "*")
    );
    return splitAt(rest.slice(start, end < 0 ? undefined : end), ",");
  });
}

export function translateItems(
  translator: Translator,
  columns: readonly Tree[],
  written: readonly (readonly Token[])[],
  place: Span,
): SelectItem[] {
  const { flavor, sql } = translator;
  const unnamed = new Set<string>();
  return columns.map((column, i): SelectItem => {
    const tokens = written[i] ?? [];
    const span = tokens.length > 0 ? spanOf(tokens) : place;
    const { expr: tree, as } = translator.fields(column, span, "type", "expr", "as");
    const isAssigned = flavor.hasEqualsAliases && !as && NAME_KINDS.includes(tokens[0]?.kind) && tokens[1]?.key === "=";
    const expr = translator.expression(tree, span, isAssigned ? 2 : 0);
    const value = expr.kind === "name" ? expr : asValue(flavor, expr);
    if (as || isAssigned) return { expr: value, alias: aliasOf(as ? tokens.at(-1)! : tokens[0]) };
    if (expr.kind === "name" || expr.kind === "wildcard") return { expr };

    const stem = flavor.numbersResults ? `f${unnamed.size}_` : sql.slice(span.start, span.end);
    const text = unnamed.has(stem) ? `${stem}:${i}` : stem;
    unnamed.add(text);
    return { expr: value, alias: { text, quoted: true } };
  });
}

/** An alias keeps its case. */
function aliasOf(token: Token): Identifier {
  return NAME_KINDS.includes(token.kind) ? { ...identifier(token), quoted: true } : malformed("Expected a name", token);
}
