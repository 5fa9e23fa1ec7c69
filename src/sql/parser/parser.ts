// A cursor over tokens, with the small steps that all of the grammar takes. It never backtracks.
import { closestName } from "../../common/closest_name.ts";
import { QuernError, type Span } from "../../common/errors.ts";
import type { Expression, Identifier, Located, ObjectName, Query } from "../ast.ts";
import { type DialectTraits, traitsOf } from "./dialect.ts";
import { type ForeignSyntax, foreignWord } from "./foreign_syntax.ts";
import { AFTER_A_NAME, JOIN_WORDS, RESHAPING_WORDS } from "./keywords.ts";
import { type Token, tokenize } from "./lexer.ts";
import { MAX_NESTING } from "./limits.ts";

/** The two rules that every part of the grammar comes back to. */
export interface Grammar {
  expression(parser: Parser, minimumPrecedence: number): Expression;
  query(parser: Parser): Query;
}

export interface ParseOptions {
  /** A name such as `mysql`. `DialectTraits` has what it changes. */
  readonly dialect?: string;
}

const QUERY_STARTS: ReadonlySet<string> = new Set(["SELECT", "WITH", "FROM"]);
const QUERY_CONTINUATIONS: ReadonlySet<string> = new Set(
  ["UNION", "INTERSECT", "EXCEPT", "ORDER", "LIMIT", "OFFSET", "FETCH", "|>", ")"],
);

/** How much of a token an error quotes. */
const QUOTED_LENGTH = 40;

export class Parser {
  readonly dialect: DialectTraits;
  /** The table of a `SELECT ... INTO` that no statement has claimed yet. */
  into: ObjectName | undefined;
  readonly #sql: string;
  readonly #grammar: Grammar;
  readonly #tokens: readonly Token[];
  #closers: ReadonlyMap<number, number> | undefined;
  #qualifiers: ReadonlySet<string> | undefined;
  /** The position of the last alias that had no AS. */
  #bareAliasAt: number | undefined;
  #position: number = 0;
  #token: Token;
  #depth: number = 0;
  #questionMarks: number = 0;
  /** The words that were looked for in vain here and at the token before, from which errors take a suggestion. */
  #tried: string[] = [];
  #triedBefore: string[] = [];

  constructor(sql: string, grammar: Grammar, { dialect = "generic" }: ParseOptions) {
    this.#sql = sql;
    this.#grammar = grammar;
    this.dialect = traitsOf(dialect);
    this.#tokens = tokenize(sql, this.dialect);
    this.#token = this.#tokens[0];
  }

  peek(ahead: number = 0): Token {
    return ahead === 0 ? this.#token : this.#tokens[Math.min(this.#position + ahead, this.#tokens.length - 1)];
  }

  /** The last token passed. There must be one. */
  previous(): Token {
    return this.#tokens[this.#position - 1];
  }

  /** Whether a line ends between the last token and the next. */
  atNewLine(): boolean {
    return /[\n\r]/.test(this.#sql.slice(this.previous().end, this.#token.start));
  }

  /** Whether the word stands before a dot anywhere in the text. */
  isQualifier(word: string): boolean {
    this.#qualifiers ??= new Set(this.#tokens.filter((_, i, all) => all[i + 1]?.key === ".").map(({ key }) => key));
    return this.#qualifiers.has(word);
  }

  next(): Token {
    const token = this.#token;
    if (token.kind !== "end") this.#token = this.#tokens[++this.#position];
    this.#triedBefore = this.#tried;
    this.#tried = [];
    return token;
  }

  /** Whether these words or symbols come next. */
  at(...keys: string[]): boolean {
    return this.#isAt(keys);
  }

  /** Passes these words or symbols if they come next. */
  accept(...keys: string[]): boolean {
    if (!this.#isAt(keys)) return false;
    for (let i = 0; i < keys.length; i++) this.next();
    return true;
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) this.expected(/^\w/.test(key) ? key : `"${key}"`);
  }

  /** Passes a word, and gives what it stands for. */
  acceptOneOf<Meaning>(meanings: Readonly<Record<string, Meaning>>): Meaning | undefined {
    for (const key in meanings) if (this.accept(key)) return meanings[key];
    return undefined;
  }

  /** From an offset in the text to the end of the last token passed. */
  spanFrom(start: number): Span {
    return { start, end: this.#tokens[this.#position - 1]?.end ?? start };
  }

  expression(minimumPrecedence: number = 0): Expression {
    return this.nested(() => this.#grammar.expression(this, minimumPrecedence));
  }

  query(): Query {
    return this.nested(() => this.#grammar.query(this));
  }

  /** Runs a rule that may recurse. */
  nested<Node>(rule: () => Node): Node {
    if (++this.#depth > MAX_NESTING) {
      const reason = `The SQL is nested more than ${MAX_NESTING} levels deep`;
      throw new QuernError("resources", reason, { sql: this.#sql, span: spanOf(this.peek()) });
    }
    const node = rule();
    this.#depth--;
    return node;
  }

  /** One or more items with commas between. */
  list<Item>(item: (parser: Parser) => Item): Item[] {
    const items = [item(this)];
    while (this.accept(",")) items.push(item(this));
    return items;
  }

  /** Any number of items, perhaps with a last comma, and then the closing symbol. */
  listUntil<Item>(closer: string, item: (parser: Parser) => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(closer)) {
      items.push(item(this));
      if (!this.at(closer) && !this.accept(",")) this.expected(`"," or "${closer}"`);
    }
    return items;
  }

  parenthesized<Node>(rule: (parser: Parser) => Node): Node {
    this.expect("(");
    const node = rule(this);
    this.expect(")");
    return node;
  }

  /** A name. A string will do, as it does for a file or an alias. */
  identifier(what: string = "a name"): Identifier {
    const { kind } = this.peek();
    if (kind !== "word" && kind !== "quoted" && kind !== "string") this.expected(what);
    return identifierOf(this.next());
  }

  /** An alias without AS. If a syntax error follows, the word may have been meant as something else. */
  bareAlias(): Identifier {
    this.#bareAliasAt = this.#position;
    return this.identifier();
  }

  objectName(what: string = "a table name"): ObjectName {
    const { start } = this.peek();
    const parts = [this.identifier(what)];
    while (this.accept(".")) parts.push(this.identifier());
    return { parts, span: this.spanFrom(start) };
  }

  string(what: string): string {
    return this.peek().kind === "string" ? this.next().text : this.expected(what);
  }

  /** Passes a string, and gives a parser of the SQL in it. Its tokens keep their places, but for doubled quotes. */
  withinString(): Parser {
    const { start, text } = this.next();
    const opening = this.#sql[start] === "$" ? this.#sql.indexOf("$", start + 1) : this.#sql.indexOf("'", start);
    const blanks = this.#sql.slice(0, opening + 1).replace(/[^\n]/g, " ");
    return new Parser(blanks + text, this.#grammar, {});
  }

  /** The number of the `?` that was just passed. */
  nextQuestionMark(): number {
    return ++this.#questionMarks;
  }

  /** Whether a query begins here. In `((SELECT 1) + 2)` none does, and in `((SELECT 1) UNION ...)` one does. */
  atQuery(ahead: number = 0): boolean {
    let at = this.#position + ahead;
    const keyAt = (position: number): string => this.#tokens[position]?.key ?? "";
    for (const tooDeep = at + MAX_NESTING; keyAt(at) === "(" && at < tooDeep; at++) {
      this.#closers ??= matchParentheses(this.#tokens);
      if (!QUERY_CONTINUATIONS.has(keyAt((this.#closers.get(at) ?? Infinity) + 1))) return false;
    }
    if (RESHAPING_WORDS.includes(keyAt(at))) return this.#isBeforeTable(at - this.#position);
    return QUERY_STARTS.has(keyAt(at)) || (keyAt(at) === "VALUES" && ["(", "ROW"].includes(keyAt(at + 1)));
  }

  /** Fails at the next token. A misspelt keyword is often taken for an alias, so the word before is suspect too. */
  expected(what: string): never {
    this.#refuseForeignWord();
    const token = this.peek();
    const suspects = [[token, this.#tried], [this.#tokens[this.#position - 1], this.#triedBefore]] as const;
    for (const [suspect, tried] of suspects) {
      if (suspect?.kind !== "word" || suspect.key.length < 3) continue;
      const keywords = suspect === token ? tried : [...tried, ...this.#tried];
      const suggestion = keywords.includes(suspect.key) ? undefined : closestName(suspect.key, keywords);
      if (suggestion === undefined) continue;
      const reason = suspect === token ? this.#mismatch(what) : `Unexpected "${suspect.text}"`;
      throw new QuernError("parse", reason, { sql: this.#sql, span: spanOf(suspect), suggestion });
    }
    return this.fail(this.#mismatch(what));
  }

  fail(reason: string, span: Span = spanOf(this.peek()), hint?: string): never {
    throw new QuernError("parse", reason, { sql: this.#sql, span, hint });
  }

  /** Refuses valid SQL that Quern does not run. */
  unsupported(feature: string, span: Span = spanOf(this.peek())): never {
    return this.refuse({ feature }, span);
  }

  /** Likewise, with what to write instead. */
  refuse({ feature, hint }: ForeignSyntax, span: Span = spanOf(this.peek())): never {
    throw new QuernError("not_implemented", `${feature} is not supported`, { sql: this.#sql, span, hint });
  }

  /** Names the cause of a syntax error at a word of another database's SQL, or just after one taken for an alias. */
  #refuseForeignWord(): void {
    const suspects = [this.#token];
    // A parenthesis after a table's alias is taken to open its columns.
    const aliasAt = this.#tokens[this.#position - 1]?.key === "(" ? this.#position - 2 : this.#position - 1;
    if (aliasAt === this.#bareAliasAt) suspects.push(this.#tokens[aliasAt]);
    if (this.#token.key === "NOT" || this.#token.key === "USING") suspects.push(this.peek(1));
    for (const suspect of suspects) {
      const foreign = foreignWord(suspect.key);
      if (foreign) this.refuse(foreign, spanOf(suspect));
    }
  }

  /** Whether a table or a query follows a word such as `PIVOT`, which may also be a column, a function or a table. */
  #isBeforeTable(ahead: number): boolean {
    const { kind, key } = this.peek(ahead + 1);
    if (key === "(") return this.nested(() => this.atQuery(ahead + 2));
    const isName = kind === "quoted" || kind === "string" || (kind === "word" && !AFTER_A_NAME.has(key));
    // In `(pivot p JOIN ...)` and `(pivot p)`, the word is a table with an alias.
    const after = this.peek(ahead + 2).key;
    return isName && !JOIN_WORDS.includes(after) && (after !== ")" || this.peek(ahead).key === "SUMMARIZE");
  }

  #isAt(keys: readonly string[]): boolean {
    if (this.#token.key === keys[0]) return keys.length === 1 || keys.every((key, i) => this.peek(i).key === key);
    this.#tried.push(keys[0]);
    return false;
  }

  #mismatch(what: string): string {
    const { kind, start, end } = this.peek();
    const found = this.#sql.slice(start, Math.min(end, start + QUOTED_LENGTH));
    return `Expected ${what}, but ${kind === "end" ? "the text ends" : `found ${found}`}`;
  }
}

/** A copy of a node, with this span. */
export function withSpan<Node extends Located>(node: Node, span: Span): Node {
  // Node 20 is very slow at a literal that begins with a spread and then adds a key.
  return Object.assign({}, node, { span });
}

export function identifierOf(token: Token): Identifier {
  return { text: token.text, quoted: token.kind !== "word", span: spanOf(token) };
}

export function spanOf({ start, end }: Token): Span {
  return { start, end };
}

/** The position of each closing parenthesis, by that of the opening one. */
function matchParentheses(tokens: readonly Token[]): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  tokens.forEach(({ key }, i) => {
    if (key === "(") open.push(i);
    else if (key === ")" && open.length > 0) closers.set(open.pop()!, i);
  });
  return closers;
}
