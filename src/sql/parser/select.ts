// One SELECT, up to where ORDER BY or a set operator would begin.
import type { Expression, Select, SelectItem } from "../ast.ts";
import { parseItem } from "./alias.ts";
import { parseWindow } from "./call.ts";
import { parseTables } from "./from.ts";
import type { Parser } from "./parser.ts";
import { parseSample } from "./sample.ts";

const EVERYTHING: readonly SelectItem[] = [{ expr: { kind: "wildcard" } }];
const LIST_ENDS: ReadonlySet<string> = new Set(["FROM", "WHERE", "UNION", "LIMIT", "INTO", "|>", ")", ";"]);

/** `FROM` may come first, and then the select list may be left out. */
export function parseSelect(parser: Parser): Select {
  const { start } = parser.peek();
  let from = parser.accept("FROM") ? parseTables(parser) : undefined;
  const projection = from && !parser.at("SELECT") ? { items: EVERYTHING } : parseProjection(parser);
  if (parser.accept("INTO")) {
    if (parser.into) parser.fail("Only one SELECT may have INTO");
    parser.accept("TABLE");
    parser.into = parser.objectName();
  }
  from ??= parser.accept("FROM") ? parseTables(parser) : undefined;
  const where = parser.accept("WHERE") ? parser.expression() : undefined;
  const groupBy = parser.accept("GROUP") ? parseGroupBy(parser) : undefined;
  const having = parser.accept("HAVING") ? parser.expression() : undefined;
  let windows = parseWindows(parser);
  const qualify = parser.accept("QUALIFY") ? parser.expression() : undefined;
  windows ??= parseWindows(parser);
  const sample = parser.accept("USING", "SAMPLE") ? parseSample(parser) : undefined;
  return {
    kind: "select",
    ...projection,
    from,
    where,
    groupBy,
    having,
    windows,
    qualify,
    sample,
    span: parser.spanFrom(start),
  };
}

function parseProjection(parser: Parser): Pick<Select, "distinct" | "distinctOn" | "items"> {
  parser.expect("SELECT");
  if (parser.accept("DISTINCT", "ON", "(")) {
    return { distinctOn: parser.listUntil(")", () => parser.expression()), items: parseSelectItems(parser) };
  }
  const distinct = parser.acceptOneOf({ DISTINCT: true, ALL: false });
  if (distinct && parser.at("ALL")) parser.fail("Cannot have both DISTINCT and ALL");
  if (parser.at("TOP") && parser.peek(1).kind === "number") parser.refuse({ feature: "TOP", hint: "Write LIMIT." });
  return { distinct, items: parser.at("FROM") && !distinct ? [] : parseSelectItems(parser) };
}

/** The list may end with a comma. */
export function parseSelectItems(parser: Parser): SelectItem[] {
  const items = [parseItem(parser)];
  while (parser.accept(",") && !LIST_ENDS.has(parser.peek().key) && parser.peek().kind !== "end") {
    items.push(parseItem(parser));
  }
  return items;
}

function parseGroupBy(parser: Parser): Select["groupBy"] {
  parser.expect("BY");
  if (parser.accept("ALL")) return "all";
  const items = parser.list(parseGroupingItem);
  if (parser.accept("WITH", "ROLLUP")) return [{ kind: "grouping", form: "rollup", items }];
  return parser.accept("WITH", "CUBE") ? [{ kind: "grouping", form: "cube", items }] : items;
}

export function parseGroupingItem(parser: Parser): Expression {
  const { start } = parser.peek();
  const form = parser.accept("GROUPING", "SETS")
    ? "sets"
    : parser.peek(1).key === "(" && parser.acceptOneOf({ ROLLUP: "rollup", CUBE: "cube" } as const);
  if (!form) return parser.expression();
  const item = form === "sets" ? parseGroupingItem : (): Expression => parser.expression();
  const items = parser.nested(() => parser.parenthesized(() => parser.list(item)));
  return { kind: "grouping", form, items, span: parser.spanFrom(start) };
}

function parseWindows(parser: Parser): Select["windows"] {
  if (!parser.accept("WINDOW")) return undefined;
  return parser.list(() => {
    const name = parser.identifier("a window's name");
    parser.expect("AS");
    return { name, spec: parseWindow(parser) };
  });
}
