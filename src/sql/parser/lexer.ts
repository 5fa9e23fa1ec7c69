// Splits SQL text into tokens.
import { QuernError, type Span } from "../../common/errors.ts";
import type { DialectTraits } from "./dialect.ts";
import { NOT_AN_EXPRESSION } from "./keywords.ts";
import { MAX_SQL_LENGTH, MAX_TOKENS } from "./limits.ts";

export type TokenKind = "word" | "quoted" | "string" | "hex" | "number" | "parameter" | "symbol" | "end";

export interface Token extends Span {
  readonly kind: TokenKind;
  /** Without quotes or escapes. */
  readonly text: string;
  /** What the grammar matches: a word in upper case, or a symbol. It is empty for other kinds. */
  readonly key: string;
}

const SPACE = /\s+|--[^\n\r]*/y;
const WORD = /[\p{L}_][\p{L}\p{N}\p{M}_$]*/uy;
/** The words that need none of Unicode's tables, which are slow to compile and to match. */
const ASCII_WORD = /[A-Za-z_][\w$]*(?![\w$\x80-\uffff])/y;
const HEX_NUMBER = /0x[0-9a-fA-F]+/y;
/** An underscore may stand between two digits. */
const NUMBER = /(?:\d+(?:_\d+)*(?:\.(?:\d+(?:_\d+)*)?)?|\.\d+(?:_\d+)*)(?:[eE][+-]?\d+(?:_\d+)*)?/y;
const REST_OF_LINE = /[^\n\r]*/y;
/** With a comma, or with nothing, brackets hold a list in every dialect. */
const BRACKETED_NAME = /\[((?:[^[\],]|\]\])+)\]/y;
const DOLLAR_QUOTE = /\$(?:[\p{L}_][\p{L}\p{N}_]*)?\$/uy;
const PARAMETER = /\$([\p{L}\p{N}_]+)/uy;
const VARIABLE = /@@?[\p{L}_][\p{L}\p{N}_]*/uy;
const SYMBOL =
  /<=>|!~~\*?|!~\*?|~~\*?|~\*|<[=><@]|>[=>]|!=|==|=>|->>?|#>>?|::|:=|@>|\^@|\|[|>]|[-+*/%=<>()[\]{},;.:&|^#~?]/y;
const COMMENT_EDGE = /\/\*|\*\//g;
const ESCAPE = /''|""|\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2})|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))/gs;
const ESCAPED: ReadonlyMap<string, string> = new Map([["b", "\b"], ["f", "\f"], ["n", "\n"], ["r", "\r"], ["t", "\t"]]);

/** What the dialects with backslashes in plain strings add to those. */
const ESCAPED_IN_PLAIN_STRINGS: ReadonlyMap<string, string> = new Map([["a", "\x07"], ["Z", "\x1a"]]);

/** The tokens that have no quotes, in the order in which they are tried. */
const PLAIN_TOKENS: readonly { readonly pattern: RegExp; readonly kind: TokenKind }[] = [
  { pattern: ASCII_WORD, kind: "word" },
  { pattern: HEX_NUMBER, kind: "hex" },
  { pattern: NUMBER, kind: "number" },
  { pattern: SYMBOL, kind: "symbol" },
  { pattern: WORD, kind: "word" },
  { pattern: VARIABLE, kind: "parameter" },
];

/** The tokens of the text, ending with one of kind `end`. */
export function tokenize(sql: string, dialect: DialectTraits): Token[] {
  if (sql.length > MAX_SQL_LENGTH) {
    throw new QuernError("resources", `The SQL text has ${sql.length} characters; the limit is ${MAX_SQL_LENGTH}`);
  }
  const tokens: Token[] = [];
  for (let at = skipBlanks(sql, 0, dialect); at < sql.length; at = skipBlanks(sql, tokens.at(-1)!.end, dialect)) {
    if (tokens.length === MAX_TOKENS) {
      throw new QuernError("resources", `The SQL text has more than ${MAX_TOKENS} words, values and symbols`);
    }
    tokens.push(readDialectToken(sql, at, dialect, tokens.at(-1)) ?? readToken(sql, at));
  }
  const end = tokens.at(-1)?.end ?? 0;
  tokens.push(token("end", "", end, end));
  return tokens;
}

function token(kind: TokenKind, text: string, start: number, end: number): Token {
  const key = kind === "word" ? text.toUpperCase() : kind === "symbol" ? text : "";
  return { kind, text, key, start, end };
}

function matchAt(pattern: RegExp, sql: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(sql);
}

function matchesAt(pattern: RegExp, sql: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(sql);
}

function fail(sql: string, reason: string, start: number, end: number = start + 1): never {
  throw new QuernError("parse", reason, { sql, span: { start, end } });
}

/** The offset of the next token, after any spaces and comments. */
export function skipBlanks(sql: string, from: number, dialect?: DialectTraits): number {
  for (let at = from;;) {
    if (sql[at] === " ") at++;
    else if (matchesAt(SPACE, sql, at)) at = SPACE.lastIndex;
    else if (sql.startsWith("/*", at)) at = skipComment(sql, at);
    else if ((dialect?.hashComments && sql[at] === "#") || (dialect?.slashComments && sql.startsWith("//", at))) {
      at += matchAt(REST_OF_LINE, sql, at)![0].length;
    } else return at;
  }
}

/** Comments nest. */
function skipComment(sql: string, start: number): number {
  let at = start + 2;
  for (let depth = 1; depth > 0; at = COMMENT_EDGE.lastIndex) {
    const edge = matchAt(COMMENT_EDGE, sql, at) ?? fail(sql, "This comment is never closed", start, start + 2);
    depth += edge[0] === "/*" ? 1 : -1;
  }
  return at;
}

/** The token that begins at this offset, if the dialect reads it in a way of its own. */
function readDialectToken(sql: string, at: number, dialect: DialectTraits, before?: Token): Token | undefined {
  const first = sql[at];
  if (first === "'" || (first === '"' && dialect.doubleQuotedStrings)) {
    return dialect.backslashEscapes ? readEscaped(sql, at, at, dialect) : readQuoted(sql, "string", at, at);
  }
  if (dialect.rawStrings && "rR".includes(first) && (sql[at + 1] === "'" || sql[at + 1] === '"')) {
    return readQuoted(sql, "string", at, at + 1);
  }
  if (first !== "[" || !dialect.bracketedNames || (before?.end === at && takesSubscript(before))) return undefined;
  const name = matchAt(BRACKETED_NAME, sql, at);
  return name ? token("quoted", name[1].replaceAll("]]", "]"), at, at + name[0].length) : undefined;
}

/** Whether a bracket that touches the token belongs to it, as in `tags[1]`, `ARRAY[1]` or `[[1], [2]]`. */
function takesSubscript({ kind, key }: Token): boolean {
  return kind === "symbol" ? [")", "]", "["].includes(key) : !NOT_AN_EXPRESSION.has(key);
}

/** The token that begins at this offset. */
export function readToken(sql: string, at: number): Token {
  const first = sql[at];
  if (first === "'") return readQuoted(sql, "string", at, at);
  if (first === '"' || first === "`") return readQuoted(sql, "quoted", at, at);
  if (first === "$") return readDollar(sql, at);
  if (sql[at + 1] === "'") {
    if ("eE".includes(first)) return readEscaped(sql, at, at + 1);
    if ("xX".includes(first)) return readQuoted(sql, "hex", at, at + 1);
    if ("nN".includes(first)) return readQuoted(sql, "string", at, at + 1);
  }
  for (const { pattern, kind } of PLAIN_TOKENS) {
    if (!matchesAt(pattern, sql, at)) continue;
    const end = pattern.lastIndex;
    const text = sql.slice(kind === "hex" ? at + "0x".length : at, end);
    return token(kind, kind === "number" ? text.replaceAll("_", "") : text, at, end);
  }
  return fail(sql, `Unexpected character ${JSON.stringify(String.fromCodePoint(sql.codePointAt(at)!))}`, at);
}

/** Within the quotes, a doubled quote stands for one. */
function readQuoted(sql: string, kind: TokenKind, start: number, opening: number): Token {
  const quote = sql[opening];
  let closing = sql.indexOf(quote, opening + 1);
  while (closing >= 0 && sql[closing + 1] === quote) closing = sql.indexOf(quote, closing + 2);
  if (closing < 0) fail(sql, `This ${kind === "quoted" ? "quoted name" : "string"} is never closed`, opening);
  return token(kind, sql.slice(opening + 1, closing).replaceAll(quote + quote, quote), start, closing + 1);
}

/** A string with backslash escapes: `E'...'`, or a plain one of the given dialect. */
function readEscaped(sql: string, start: number, opening: number, dialect?: DialectTraits): Token {
  const quote = sql[opening];
  let at = opening + 1;
  while (sql[at] !== quote || sql[at + 1] === quote) {
    if (at >= sql.length) fail(sql, "This string is never closed", opening);
    at += sql[at] === "\\" || sql[at] === quote ? 2 : 1;
  }
  const unescape = (
    whole: string,
    octal?: string,
    byte?: string,
    short?: string,
    long?: string,
    other?: string,
  ): string => {
    if (whole[0] !== "\\") return whole[0] === quote ? quote : whole;
    if (dialect?.keepsWildcardEscapes && (other === "%" || other === "_")) return whole;
    if (other !== undefined) return ESCAPED.get(other) ?? (dialect && ESCAPED_IN_PLAIN_STRINGS.get(other)) ?? other;
    const code = octal ? parseInt(octal, 8) : parseInt(byte ?? short ?? long!, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : fail(sql, `${whole} is not a character`, start, at + 1);
  };
  const text = sql.slice(opening + 1, at).replace(ESCAPE, unescape);
  if (/\p{Surrogate}/u.test(text)) fail(sql, "This string holds half of a surrogate pair", start, at + 1);
  return token("string", text, start, at + 1);
}

/** `$1`, `$name`, or a string between two `$$` or `$tag$`. */
function readDollar(sql: string, start: number): Token {
  const tag = matchAt(DOLLAR_QUOTE, sql, start)?.[0];
  if (tag === undefined) {
    const parameter = matchAt(PARAMETER, sql, start) ?? fail(sql, "Expected a name or a number after $", start);
    return token("parameter", parameter[1], start, PARAMETER.lastIndex);
  }
  const closing = sql.indexOf(tag, start + tag.length);
  if (closing < 0) fail(sql, "This string is never closed", start, start + tag.length);
  return token("string", sql.slice(start + tag.length, closing), start, closing + tag.length);
}
