// node-sql-parser rounds long numbers, keeps escapes, knows no positions, and takes time that is exponential in the
// depth of brackets. So it sees one level of the text at a time, with a numbered stand-in for each operand.
import type { Span } from "../common/errors.ts";
import { unsupported } from "./errors.ts";
import type { Flavor } from "./flavor.ts";
import { isQuery, SET_OPERATORS, spanOf, type Token } from "./token.ts";

export interface CallAtom {
  readonly kind: "call";
  readonly name: string;
  readonly args: Token;
  /** The name as it was written, for where this is an alias with its columns. */
  readonly word: Token;
  readonly withinGroup?: Token;
  readonly filter?: Token;
  readonly over?: Token;
}

/** What a stand-in stands for. */
export type Atom =
  & { readonly span: Span }
  & (
    /** A literal, a parameter or a group. */
    | { readonly kind: "token"; readonly token: Token }
    | { readonly kind: "name"; readonly parts: readonly Token[] }
    | { readonly kind: "wildcard"; readonly parts: readonly Token[]; readonly except?: Token }
    | CallAtom
    | { readonly kind: "typedText"; readonly type: string; readonly text: Token }
    | { readonly kind: "interval"; readonly amount: readonly Token[]; readonly unit: string }
    /** A query in parentheses, as the input of a set operation or a table of `WITH`. It is masked as a select list. */
    | { readonly kind: "query"; readonly token: Token }
    /** One that the grammars lack. It is masked as an operand between two `OR`s. */
    | { readonly kind: "operator"; readonly key: string }
    /** `NULLS FIRST` or `NULLS LAST`. It is masked as one more key. */
    | { readonly kind: "nulls"; readonly first: boolean }
  );

/** Some tokens as the grammar is to see them. */
export interface Piece {
  readonly text: string;
  readonly span: Span;
}

/** Gives an atom its number. */
type Register = (atom: Atom) => number;

/** A piece, and how many tokens it takes. */
type Masked = readonly [text: string, count: number];

const KEYWORDS: ReadonlySet<string> = new Set(
  `ALL AND AS ASC BETWEEN BY COLLATE CROSS DESC DISTINCT ELSE END EXCEPT FALSE FOR FROM FULL GROUP HAVING IN INNER
    INTERSECT INTO IS JOIN LATERAL LEFT LIKE NATURAL NOT NULL ON OR ORDER OUTER RECURSIVE RIGHT SELECT THEN TRUE UNION
    USING WHEN WHERE WINDOW WITH`.split(/\s+/),
);

/** Keywords that name a function where a parenthesis follows. */
const ALSO_FUNCTIONS: readonly string[] = ["LEFT", "RIGHT", "ISNULL"];
const WITHOUT_PARENTHESES: readonly string[] = ["CURRENT_DATE", "CURRENT_TIME", "CURRENT_TIMESTAMP"];
const LITERAL_TYPES: readonly string[] = ["DATE", "TIME", "DATETIME", "TIMESTAMP", "NUMERIC", "BIGNUMERIC"];
const BEFORE_COUNT: readonly string[] = ["LIMIT", "OFFSET", "TOP", "NEXT", "FIRST"];
const FETCH_WORDS: readonly string[] = ["ROW", "ROWS", "NEXT", "FIRST", "ONLY"];
const INTERVAL_UNIT = /^(?:(?:YEAR|QUARTER|MONTH|WEEK|DAY|HOUR|MINUTE|(?:MILLI|MICRO)?SECOND)_?){1,2}$/;
const SYNONYMS: ReadonlyMap<string, string> = new Map([["==", "="], ["!=", "<>"]]);
/** The grammars lack these, or as with `a > 1 IS TRUE` take them in too few places. */
const LACKING_OPERATORS: readonly string[] = ["<=>", "ESCAPE", "&&", "IS"];

/** How many tokens the amount of an interval may have outside of brackets. */
const MAX_AMOUNT_TOKENS = 32;

export function mask(tokens: readonly Token[], flavor: Flavor, register: Register): Piece[] {
  return new Masker(tokens, flavor, register).pieces();
}

class Masker {
  readonly #tokens: readonly Token[];
  readonly #flavor: Flavor;
  readonly #register: Register;
  readonly #isQuery: boolean;
  #at: number = 0;
  #followsOffset: boolean = false;
  #followsOperand: boolean = false;

  constructor(tokens: readonly Token[], flavor: Flavor, register: Register) {
    this.#tokens = tokens;
    this.#flavor = flavor;
    this.#register = register;
    this.#isQuery = isQuery(tokens);
  }

  pieces(): Piece[] {
    const pieces: Piece[] = [];
    while (this.#at < this.#tokens.length) {
      const [text, count] = this.#special() ?? this.#operand() ?? [this.#syntax(), 1];
      pieces.push({ text, span: this.#span(count) });
      this.#followsOperand = /\d\)?$/.test(text);
      this.#at += count;
    }
    return pieces;
  }

  #peek(ahead: number = 0): Token {
    return this.#tokens[this.#at + ahead] ?? { kind: "symbol", key: "", text: "", inner: [], start: 0, end: 0 };
  }

  #sees(ahead: number, ...keys: string[]): boolean {
    return keys.every((key, i) => this.#peek(ahead + i).key === key);
  }

  #span(count: number): Span {
    return spanOf([this.#peek(), this.#peek(count - 1)]);
  }

  /** A stand-in for the next `count` tokens, within `pattern` in place of its `#`. */
  #standIn(count: number, atom: DistributiveOmit<Atom, "span">, pattern: string = "q#"): Masked {
    return [pattern.replace("#", String(this.#register({ ...atom, span: this.#span(count) }))), count];
  }

  /** A keyword or a symbol. */
  #syntax(): string {
    const { key } = this.#peek();
    this.#followsOffset ||= key === "OFFSET";
    if (key === "DISTINCT" && SET_OPERATORS.includes(this.#peek(-1).key)) return "";
    if (key === "ALL" && this.#sees(-1, "SELECT")) return "";
    // The grammar insists on FETCH. A count that stands for nothing is read as none.
    const isLastWord = this.#at === this.#tokens.length - 1;
    if (/^ROWS?$/.test(key) && this.#sees(-2, "OFFSET") && isLastWord) return "ROWS FETCH NEXT 0 ROWS ONLY";
    return SYNONYMS.get(key) ?? key;
  }

  /** Syntax that is no operand, but needs a stand-in. */
  #special(): Masked | undefined {
    const token = this.#peek();
    const { key } = token;
    const operator = (count: number, words: string): Masked =>
      this.#standIn(count, { kind: "operator", key: words }, "OR q# OR");
    if (this.#sees(0, "IS", "DISTINCT", "FROM")) return operator(3, "IS DISTINCT FROM");
    if (this.#sees(0, "IS", "NOT", "DISTINCT", "FROM")) return operator(4, "IS NOT DISTINCT FROM");
    if (LACKING_OPERATORS.includes(key)) return operator(1, key);
    if (this.#sees(0, "NULLS", "FIRST") || this.#sees(0, "NULLS", "LAST")) {
      return this.#standIn(2, { kind: "nulls", first: this.#sees(1, "FIRST") }, ", q#");
    }
    if (key === "[" && this.#followsOperand) unsupported("A subscript", token);
    if (key === "WITH" && this.#sees(1, "(")) unsupported("A table hint", token);
    if (key !== "(" || !this.#isQuery) return undefined;
    if (this.#sees(-1, "AS")) return this.#standIn(1, { kind: "query", token }, "(SELECT q#)");
    const isAfterOperator = SET_OPERATORS.includes(this.#peek(-1).key) ||
      (SET_OPERATORS.includes(this.#peek(-2).key) && ["ALL", "DISTINCT"].includes(this.#peek(-1).key));
    const isInput = this.#at === 0 || isAfterOperator || this.#sees(-2, "AS", "(");
    return isInput ? this.#standIn(1, { kind: "query", token }, "SELECT q#") : undefined;
  }

  #operand(): Masked | undefined {
    const token = this.#peek();
    const before = this.#peek(-1).key;
    if (token.kind === "symbol") return token.key === "*" && this.#excepts(1) ? this.#name() : undefined;
    if (token.kind === "word") return this.#word();
    if (token.kind === "quoted") return this.#peek(1).key === "(" ? this.#call(0, token.text) : this.#name();
    const isCount = BEFORE_COUNT.includes(before) && this.#isKeyword(-1) || (before === "," && this.#sees(-3, "LIMIT"));
    const pattern = before === "IN" || before === "USING" ? "(q#)" : "q#";
    return this.#standIn(1, { kind: "token", token }, isCount ? "#" : pattern);
  }

  #isKeyword(ahead: number): boolean {
    const { key } = this.#peek(ahead);
    if (key === "OFFSET") return ["number", "parameter"].includes(this.#peek(ahead + 1).kind);
    if (key === "ROLLUP") return this.#sees(ahead - 1, "WITH");
    if (FETCH_WORDS.includes(key)) return this.#followsOffset;
    return KEYWORDS.has(key) || this.#flavor.keywords.includes(key);
  }

  #word(): Masked | undefined {
    const word = this.#peek();
    const { key } = word;
    const isCalled = this.#peek(1).key === "(";
    if (this.#isKeyword(0)) {
      const isFunction = ALSO_FUNCTIONS.includes(key) || (key === "MOD" && !this.#followsOperand) ||
        (key === "ALL" && /^[<=>!]+$/.test(this.#peek(-1).key));
      return isCalled && isFunction ? this.#call(0, key) : undefined;
    }
    if (key === "INTERVAL") {
      const ahead = this.#tokens.slice(this.#at + 2, this.#at + 2 + MAX_AMOUNT_TOKENS);
      const length = 1 + ahead.findIndex((token) => INTERVAL_UNIT.test(token.key));
      const amount = this.#tokens.slice(this.#at + 1, this.#at + 1 + length);
      if (length > 0) return this.#standIn(length + 2, { kind: "interval", amount, unit: this.#peek(length + 1).key });
    }
    if (isCalled) return this.#call(0, key);
    if (this.#sees(0, "GROUPING", "SETS", "(")) return this.#call(1, "GROUPING SETS");
    if (WITHOUT_PARENTHESES.includes(key)) {
      return this.#standIn(1, { kind: "call", name: key.toLowerCase(), word, args: word });
    }
    if (LITERAL_TYPES.includes(key) && this.#peek(1).kind === "string") {
      return this.#standIn(2, { kind: "typedText", type: key, text: this.#peek(1) });
    }
    return this.#name();
  }

  /** `last` is where the name's last word is. */
  #call(last: number, name: string): Masked {
    let count = last + 2;
    const after = (...keys: string[]): Token | undefined => {
      const isThere = this.#sees(count, ...keys) && (this.#sees(count + keys.length, "(") || keys[0] === "OVER");
      if (isThere) count += keys.length + 1;
      return isThere ? this.#peek(count - 1) : undefined;
    };
    const suffixes = { withinGroup: after("WITHIN", "GROUP"), filter: after("FILTER"), over: after("OVER") };
    count = Math.min(count, this.#tokens.length - this.#at);
    const call = { name: name.toLowerCase(), word: this.#peek(), args: this.#peek(last + 1), ...suffixes };
    return this.#standIn(count, { kind: "call", ...call });
  }

  /** Whether `EXCEPT (columns)` is there. */
  #excepts(ahead: number): boolean {
    return this.#sees(ahead, "EXCEPT", "(") && !isQuery(this.#peek(ahead + 1).inner);
  }

  #name(): Masked {
    const parts: Token[] = [];
    let at = 0;
    for (; !this.#sees(at, "*"); at += 2) {
      parts.push(this.#peek(at));
      const goesOn = this.#sees(at + 1, ".") && (["word", "quoted"].includes(this.#peek(at + 2).kind) ||
        this.#sees(at + 2, "*"));
      if (!goesOn) return this.#standIn(at + 1, { kind: "name", parts });
    }
    const except = this.#excepts(at + 1) ? this.#peek(at + 2) : undefined;
    return this.#standIn(at + (except ? 3 : 1), { kind: "wildcard", parts, except });
  }
}

type DistributiveOmit<Union, Key extends PropertyKey> = Union extends unknown ? Omit<Union, Key> : never;
