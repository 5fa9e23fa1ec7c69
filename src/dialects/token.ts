import type { Span } from "../common/errors.ts";

export type TokenKind = "word" | "quoted" | "string" | "hex" | "number" | "parameter" | "symbol" | "group";

export interface Token extends Span {
  readonly kind: TokenKind;
  /** Without quotes or escapes. */
  readonly text: string;
  /** A word in upper case, a symbol, or what opens a group: `(`, `[` or `CASE`. It is empty for other kinds. */
  readonly key: string;
  /** What a group holds. */
  readonly inner: readonly Token[];
}

export const SET_OPERATORS: readonly string[] = ["UNION", "INTERSECT", "EXCEPT"];

/** From the first to the last. */
export function spanOf(parts: readonly Span[]): Span {
  return { start: parts[0].start, end: parts[parts.length - 1].end };
}

export function splitAt(tokens: readonly Token[], separator: string): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.key === separator) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts;
}

/** The tokens before the first with one of these keys, and those from it on. */
export function cutAt(tokens: readonly Token[], ...keys: string[]): [readonly Token[], readonly Token[]] {
  const at = tokens.findIndex(({ key }) => keys.includes(key));
  return at < 0 ? [tokens, []] : [tokens.slice(0, at), tokens.slice(at)];
}

export function isQuery([first, second]: readonly Token[]): boolean {
  if (first?.key !== "(") return first?.key === "SELECT" || first?.key === "WITH";
  return (second === undefined || [...SET_OPERATORS, "ORDER", "LIMIT"].includes(second.key)) && isQuery(first.inner);
}
