// FROM and its joins.
import type { Span } from "../common/errors.ts";
import type { Identifier, JoinKind, TableAlias, TableExpression } from "../sql/ast.ts";
import { malformed, unsupported } from "./errors.ts";
import type { Tree } from "./grammar.ts";
import { asCondition } from "./meaning.ts";
import { isQuery, type Token } from "./token.ts";
import { identifier, namesIn, type Translator } from "./translator.ts";

const JOINS: ReadonlyMap<string, JoinKind> = new Map([
  ["JOIN", "inner"],
  ["INNER JOIN", "inner"],
  ["CROSS JOIN", "cross"],
  ["LEFT JOIN", "left"],
  ["RIGHT JOIN", "right"],
  ["FULL JOIN", "full"],
]);

/** A quoted name with a slash, or the ending of a data file, is a path as in Quern's own dialect. */
const PATH = /[/\\]|\.(?:csv|tsv|json|jsonl|ndjson|parquet|avro|arrow|xlsx|zip)(?:\.\w+)?$/i;

export function translateFrom(translator: Translator, items: readonly Tree[], span: Span): TableExpression {
  const cross = (left: TableExpression, right: TableExpression): TableExpression => (
    { kind: "join", type: "cross", left, right, span: right.span }
  );
  const chains: TableExpression[] = [];
  for (const item of items) {
    const right = translateTable(translator, item, span);
    if (item.join) chains.push(translateJoin(translator, chains.pop()!, right, item, span));
    else chains.push(chains.length === 0 || translator.flavor.hasLooseCommas ? right : cross(chains.pop()!, right));
  }
  return chains.reduce((left, right) => cross(left, right.kind === "join" ? { kind: "nested", table: right } : right));
}

function translateJoin(
  translator: Translator,
  left: TableExpression,
  right: TableExpression,
  { join, on, using }: Tree,
  span: Span,
): TableExpression {
  const type = JOINS.get(join.toUpperCase().replace("OUTER ", "")) ?? unsupported(join, right.span ?? span);
  const keys = using && translator.atom(using);
  if (using && keys?.kind !== "token") malformed("Expected names in parentheses after USING", span);
  return {
    kind: "join",
    type: type === "cross" && (on || using) ? "inner" : type,
    left,
    right,
    on: on ? asCondition(translator.flavor, translator.expression(on, span)) : undefined,
    using: keys ? namesIn(keys.token) : undefined,
    span: right.span,
  };
}

function translateTable(translator: Translator, item: Tree, place: Span): TableExpression {
  const { table, as } = translator.fields(item, place, "table", "as", "join", "on", "using");
  const atom = translator.atom(table) ?? malformed("Expected a table", place);
  const { span } = atom;
  const alias = as ? translateAlias(translator, as, span) : undefined;
  if (atom.kind === "name") {
    return { kind: "table", name: { parts: tableName(translator, atom.parts), span }, alias, span };
  }
  if (atom.kind === "call") {
    if (atom.name !== "unnest") unsupported(`The table function ${atom.name}`, span);
    // The alias names the item, which is the one column.
    const named = alias && { name: alias.name, columns: alias.columns ?? [alias.name] };
    const args = [translator.one(atom.args.inner, span)];
    return { kind: "function", name: identifier(atom.word), args, alias: named, span };
  }
  if (atom.kind !== "token" || atom.token.key !== "(" || atom.token.inner.length === 0) {
    malformed("Expected a table", span);
  }
  const { inner } = atom.token;
  if (isQuery(inner)) return { kind: "derived", query: translator.query(inner), lateral: false, alias, span };
  const { from } = translator.fields(translator.parse(inner, "SELECT 1 FROM"), span, "type", "columns", "from");
  return { kind: "nested", table: translateFrom(translator, from, span), alias, span };
}

function tableName({ flavor }: Translator, parts: readonly Token[]): Identifier[] {
  const [first] = parts;
  if (parts.length === 1 && first.kind === "quoted" && PATH.test(first.text)) {
    return [{ ...identifier(first), quoted: true }];
  }
  const split = (part: Token): Token[] => part.text.split(".").map((text) => ({ ...part, text }));
  return (flavor.splitsQuotedTables ? parts.flatMap(split) : parts).map(identifier);
}

/** `name` or `name(columns)`. */
export function translateAlias(translator: Translator, tree: Tree | string, span: Span): TableAlias {
  const atom = translator.atom(tree);
  if (atom?.kind === "name" && atom.parts.length === 1) return { name: identifier(atom.parts[0]) };
  if (atom?.kind !== "call" || atom.over || atom.filter || atom.withinGroup) {
    malformed("Expected a name", atom?.span ?? span);
  }
  return { name: identifier(atom.word), columns: namesIn(atom.args).map((name) => ({ ...name, quoted: true })) };
}
