// ORDER BY, and the windows of OVER.
import type { Span } from "../common/errors.ts";
import type { CallNode, FrameSpec, OrderItem, WindowSpec } from "../sql/ast.ts";
import { parseExpression } from "../sql/parser/mod.ts";
import { malformed, unsupported } from "./errors.ts";
import type { Tree } from "./grammar.ts";
import { cutAt, spanOf, type Token } from "./token.ts";
import type { Translator } from "./translator.ts";

const FRAME_UNITS: readonly string[] = ["ROWS", "RANGE", "GROUPS"];
const FRAME_OPENING = "f() OVER (";

/** In all of these dialects, NULL sorts before every value. */
export function translateOrder(translator: Translator, keys: readonly Tree[] | null, span: Span): OrderItem[] {
  const items: OrderItem[] = [];
  for (const key of keys ?? []) {
    const { expr, type } = translator.fields(key, span, "expr", "type");
    const atom = translator.atom(expr);
    const descending = type?.toUpperCase() === "DESC";
    if (atom?.kind === "nulls") items.push({ ...items.pop()!, nullsFirst: atom.first });
    else items.push({ expr: translator.expression(expr, span), descending, nullsFirst: !descending });
  }
  return items;
}

/** The keys of tokens that are an `ORDER BY` clause, or none. */
export function parseOrder(translator: Translator, tokens: readonly Token[]): OrderItem[] {
  if (tokens.length === 0) return [];
  const span = spanOf(tokens);
  if (tokens[0].key !== "ORDER") malformed("Expected ORDER BY", tokens[0]);
  const { orderby } = translator.fields(translator.parse(tokens, "SELECT 1"), span, "type", "columns", "orderby");
  return translateOrder(translator, orderby, span);
}

export function translateWindow(translator: Translator, group: Token): WindowSpec {
  if (group.key !== "(") unsupported("A named window", group);
  const { inner } = group;
  const frameStart = inner.findIndex(({ key }, i) => FRAME_UNITS.includes(key) && beginsBound(inner[i + 1]));
  const [partition, order] = cutAt(frameStart < 0 ? inner : inner.slice(0, frameStart), "ORDER");
  const hasPartition = partition.length > 2 && partition[0].key === "PARTITION" && partition[1].key === "BY";
  if (partition.length > 0 && !hasPartition) malformed("Expected PARTITION BY or ORDER BY", partition[0]);
  return {
    partitionBy: translator.list(partition.slice(2), group),
    orderBy: parseOrder(translator, order),
    frame: frameStart < 0 ? undefined : parseFrame(translator, inner.slice(frameStart)),
    span: spanOf([group]),
  };
}

function beginsBound(token: Token | undefined): boolean {
  return token?.kind === "number" || ["BETWEEN", "UNBOUNDED", "CURRENT", "INTERVAL"].includes(token?.key ?? "");
}

/** Frames are the standard's in every dialect, and the grammars know few of them, so Quern's own parser reads these. */
function parseFrame({ sql }: Translator, tokens: readonly Token[]): FrameSpec | undefined {
  const { start, end } = spanOf(tokens);
  const call = parseExpression(`${FRAME_OPENING.padEnd(start)}${sql.slice(start, end)})`) as CallNode;
  return call.over!.frame;
}
