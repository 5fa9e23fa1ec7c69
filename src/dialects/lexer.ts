// Splits another dialect's text into tokens, and gathers what stands in brackets.
import { QuernError } from "../common/errors.ts";
import { MAX_SQL_LENGTH, MAX_TOKENS } from "../sql/parser/limits.ts";
import type { Flavor } from "./flavor.ts";
import type { Token, TokenKind } from "./token.ts";

/** How deep brackets and `CASE` may nest. */
export const MAX_DEPTH = 64;

const SPACE = /\s+/y;
const WORD = /[\p{L}_][\p{L}\p{N}\p{M}_$]*/uy;
const STRING_PREFIX = /(\w+)(?=['"])/y;
const HEX_NUMBER = /0[xX]([0-9a-fA-F]+)/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const PARAMETER = /\?(\d*)|[@:$]([\p{L}\p{N}_]+)/uy;
const SYMBOL = /<=>|<[=><]|>[=>]|[!=]=|&&|\|\||->>?|=>|[-+*/%=<>()[\],;.&|^~!]/y;
const COMMENT_EDGE = /\/\*|\*\//g;
const CLOSERS: ReadonlyMap<string, string> = new Map([["(", ")"], ["[", "]"], ["CASE", "END"]]);

/** The tokens outside of all brackets. */
export function tokenize(sql: string, flavor: Flavor): Token[] {
  if (sql.length > MAX_SQL_LENGTH) {
    throw new QuernError("resources", `The SQL text has ${sql.length} characters; the limit is ${MAX_SQL_LENGTH}`);
  }
  const tokens: Token[] = [];
  let questionMarks = 0;
  for (let at = skipBlanks(sql, 0, flavor); at < sql.length; at = skipBlanks(sql, tokens.at(-1)!.end, flavor)) {
    if (tokens.length === MAX_TOKENS) {
      throw new QuernError("resources", `The SQL text has more than ${MAX_TOKENS} words, values and symbols`);
    }
    let next = readToken(sql, at, flavor);
    const last = tokens.at(-1);
    if (next.kind === "parameter" && sql[at] === "?") {
      // As in SQLite, a bare `?` is one more than the greatest so far.
      next = { ...next, text: next.text || String(questionMarks + 1) };
      questionMarks = Math.max(questionMarks, Number(next.text));
    }
    // After a dot, no word is a keyword.
    if (next.kind === "word" && last?.key === ".") next = { ...next, key: "" };
    if (flavor.joinsStrings && next.kind === "string" && last?.kind === "string") {
      next = token("string", tokens.pop()!.text + next.text, last.start, next.end);
    }
    tokens.push(next);
  }
  return grouped(tokens);
}

function grouped(tokens: readonly Token[]): Token[] {
  const open: { opener: Token; before: Token[] }[] = [];
  let current: Token[] = [];
  for (const next of tokens) {
    if (CLOSERS.has(next.key)) {
      if (open.push({ opener: next, before: current }) > MAX_DEPTH) {
        throw new QuernError("resources", `Brackets nest more than ${MAX_DEPTH} deep`, { span: next });
      }
      current = [];
    } else if (open.length > 0 && next.key === CLOSERS.get(open.at(-1)!.opener.key)) {
      const { opener, before } = open.pop()!;
      before.push({ ...opener, kind: "group", end: next.end, inner: current });
      current = before;
    } else current.push(next);
  }
  const unclosed = open.at(-1)?.opener;
  return unclosed ? fail(`This ${unclosed.key} is never closed`, unclosed.start, unclosed.end) : current;
}

function token(kind: TokenKind, text: string, start: number, end: number): Token {
  const key = kind === "word" ? text.toUpperCase() : kind === "symbol" ? text : "";
  return { kind, text, key, start, end, inner: [] };
}

function fail(reason: string, start: number, end: number = start + 1): never {
  throw new QuernError("parse", reason, { span: { start, end } });
}

function matchAt(pattern: RegExp, sql: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(sql);
}

function skipBlanks(sql: string, from: number, flavor: Flavor): number {
  for (let at = from;;) {
    const blank = matchAt(SPACE, sql, at) ?? matchAt(flavor.lineComment, sql, at);
    if (blank) at += blank[0].length;
    else if (sql.startsWith("/*", at)) at = skipComment(sql, at, flavor);
    else return at;
  }
}

function skipComment(sql: string, start: number, { nestsComments }: Flavor): number {
  if (/^M?!/.test(sql.slice(start + 2, start + 4))) {
    fail("A comment that holds code is not supported", start, start + 3);
  }
  const unclosed = (): never => fail("This comment is never closed", start, start + 2);
  if (!nestsComments) return sql.includes("*/", start + 2) ? sql.indexOf("*/", start + 2) + 2 : unclosed();
  let at = start + 2;
  for (let depth = 1; depth > 0; at = COMMENT_EDGE.lastIndex) {
    depth += (matchAt(COMMENT_EDGE, sql, at) ?? unclosed())[0] === "/*" ? 1 : -1;
  }
  return at;
}

function readToken(sql: string, at: number, flavor: Flavor): Token {
  if (flavor.nameQuotes.includes(sql[at])) return readQuoted(sql, "quoted", at, at);
  if (flavor.stringQuotes.includes(sql[at])) return readString(sql, at, at, flavor);
  const prefix = matchAt(STRING_PREFIX, sql, at)?.[1] ?? "";
  const opening = at + prefix.length;
  if (/^(?:[nxrb]|rb|br|_\w+)$/i.test(prefix) && flavor.stringQuotes.includes(sql[opening])) {
    if (/^n$/i.test(prefix)) return readString(sql, at, opening, flavor);
    if (/^x$/i.test(prefix)) return readQuoted(sql, "hex", at, opening);
    if (/^r$/i.test(prefix) && flavor.hasPythonStrings) return readString(sql, at, opening, flavor, true);
    fail(`A string with the prefix ${prefix} is not supported`, at, opening);
  }
  let match = matchAt(WORD, sql, at);
  if (match) return token("word", match[0], at, WORD.lastIndex);
  if ((match = matchAt(HEX_NUMBER, sql, at))) {
    if (!flavor.hexIsNumber) return token("hex", match[1], at, HEX_NUMBER.lastIndex);
    if (match[1].length > 16) fail("This number has more than 64 bits", at, HEX_NUMBER.lastIndex);
    return token("number", String(BigInt.asIntN(64, BigInt(match[0]))), at, HEX_NUMBER.lastIndex);
  }
  if ((match = matchAt(NUMBER, sql, at))) {
    // Dialects disagree on whether `1a` is a name, a number and its alias, or a mistake.
    if (matchAt(WORD, sql, NUMBER.lastIndex)) fail("A number runs into a name", at, WORD.lastIndex);
    return token("number", match[0], at, NUMBER.lastIndex);
  }
  if ((match = matchAt(PARAMETER, sql, at))) return token("parameter", match[1] ?? match[2], at, PARAMETER.lastIndex);
  if ((match = matchAt(SYMBOL, sql, at))) return token("symbol", match[0], at, SYMBOL.lastIndex);
  return fail(`Unexpected character ${JSON.stringify(String.fromCodePoint(sql.codePointAt(at)!))}`, at);
}

/** Within the quotes, a doubled closing quote stands for one. */
function readQuoted(sql: string, kind: TokenKind, start: number, opening: number): Token {
  const quote = sql[opening] === "[" ? "]" : sql[opening];
  let closing = sql.indexOf(quote, opening + 1);
  while (closing >= 0 && sql[closing + 1] === quote) closing = sql.indexOf(quote, closing + 2);
  if (closing < 0) fail(`This ${kind === "quoted" ? "quoted name" : "string"} is never closed`, opening);
  return token(kind, sql.slice(opening + 1, closing).replaceAll(quote + quote, quote), start, closing + 1);
}

function readString(sql: string, start: number, opening: number, flavor: Flavor, isRaw: boolean = false): Token {
  if (!flavor.unescape) return readQuoted(sql, "string", start, opening);
  const isLong = flavor.hasPythonStrings && sql.startsWith(sql[opening].repeat(3), opening);
  const quote = sql[opening].repeat(isLong ? 3 : 1);
  let text = "";
  let at = opening + quote.length;
  for (;;) {
    if (at >= sql.length) fail("This string is never closed", opening);
    const isDoubled = !flavor.hasPythonStrings && sql.startsWith(quote + quote, at);
    if (!isDoubled && sql.startsWith(quote, at)) break;
    const length = isDoubled || sql[at] === "\\" ? 2 : 1;
    text += isDoubled ? quote : sql.slice(at, at + length);
    at += length;
  }
  const end = at + quote.length;
  const value = isRaw ? text : flavor.unescape(text) ?? fail("This string has an escape that is not valid", start, end);
  return token("string", value, start, end);
}
