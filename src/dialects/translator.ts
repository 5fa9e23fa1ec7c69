// What all the steps of translating one text share.
import { QuernError, type Span } from "../common/errors.ts";
import type { Expression, Identifier, Query } from "../sql/ast.ts";
import { malformed, unsupported } from "./errors.ts";
import type { Flavor } from "./flavor.ts";
import type { Grammar, Tree } from "./grammar.ts";
import { type Atom, mask, type Piece } from "./mask.ts";
import { spanOf, splitAt, type Token } from "./token.ts";

/** How many operators one expression may have outside of brackets. The library's trees lean that deep. */
export const MAX_OPERATORS = 1000;

/** Stand-ins are numbered from here, so that each has seven digits. */
const FIRST_NUMBER = 1_000_000;
const STAND_IN = /\d{7}/g;

/** Syntax that a grammar may read, but that has no translation. */
const REFUSED_WORDS: ReadonlySet<string> = new Set(
  `APPLY BINARY COLLATE DISTINCTROW FOR FORCE GLOB HIGH_PRIORITY IGNORE INDEXED INTO ISNULL LATERAL LOCK MATCH NATURAL
    NOTNULL OPTION PERCENT PIVOT STRAIGHT_JOIN TABLESAMPLE UNPIVOT USE WINDOW -> ->> =>`.split(/\s+/),
);

/** The two rules that every step comes back to. */
export interface Rules {
  /** `skipped` leading operands and operators are left out. */
  expression(translator: Translator, tree: Tree, span: Span, skipped?: number): Expression;
  query(translator: Translator, tokens: readonly Token[]): Query;
}

/** No dialect here minds the case of a name, with quotes or without. */
export function identifier({ text, start, end }: Token): Identifier {
  return { text, quoted: false, span: { start, end } };
}

/** The names in `(a, b)`. */
export function namesIn(group: Token): Identifier[] {
  return splitAt(group.inner, ",").map(([name, extra]) =>
    (name?.kind === "word" || name?.kind === "quoted") && !extra ? identifier(name) : malformed("Expected names", group)
  );
}

export class Translator {
  readonly sql: string;
  readonly flavor: Flavor;
  readonly #grammars: readonly Grammar[];
  readonly #rules: Rules;
  readonly #atoms: Atom[] = [];

  constructor(sql: string, flavor: Flavor, grammars: readonly Grammar[], rules: Rules) {
    this.sql = sql;
    this.flavor = flavor;
    this.#grammars = grammars;
    this.#rules = rules;
  }

  query(tokens: readonly Token[]): Query {
    return this.#rules.query(this, tokens);
  }

  /** `span` is the place of errors that have no better one. */
  expression(tree: Tree, span: Span, skipped?: number): Expression {
    return this.#rules.expression(this, tree, span, skipped);
  }

  /** The expressions between commas. */
  list(tokens: readonly Token[], span: Span): Expression[] {
    if (tokens.length === 0) return [];
    const { columns } = this.fields(this.parse(tokens, "SELECT"), span, "type", "columns");
    return this.unnamed(columns, span);
  }

  one(tokens: readonly Token[], span: Span): Expression {
    const [only, extra] = this.list(tokens, span);
    return only && !extra ? only : malformed("Expected one expression", span);
  }

  /** The items of a select list that stands for some other list. */
  unnamed(columns: readonly Tree[], span: Span): Expression[] {
    return columns.map((column) => {
      if (column.as) malformed("Expected a comma or an operator", this.atom(column.as)?.span ?? span);
      return this.expression(this.fields(column, span, "type", "expr").expr, span);
    });
  }

  /** The node, once it is known to say nothing but in these fields. */
  fields(tree: Tree, span: Span, ...known: string[]): Tree {
    const unknown = Object.keys(tree).find((field) => !known.includes(field) && !isBlank(tree[field]));
    return unknown === undefined ? tree : unsupported(`"${unknown}" in this ${tree.type ?? "clause"}`, span);
  }

  /** What the one stand-in within a name or a node stands for. */
  atom(tree: Tree | string | undefined): Atom | undefined {
    const [number, extra] = JSON.stringify(tree ?? null).match(STAND_IN) ?? [];
    return extra === undefined ? this.#atoms[Number(number) - FIRST_NUMBER] : undefined;
  }

  /** The tree of the tokens, which are a statement once `before` and `after` are around them. */
  parse(tokens: readonly Token[], before: string = "", after: string = ""): Tree {
    const pieces = mask(tokens, this.flavor, (atom) => FIRST_NUMBER + this.#atoms.push(atom) - 1);
    checkPieces(pieces);
    const text = [before, ...pieces.map((piece) => piece.text), after].join(" ").trim();
    let furthest = -1;
    for (const grammar of this.#grammars) {
      const outcome = grammar(text);
      if (typeof outcome === "number") furthest = Math.max(furthest, outcome);
      else if (isFaithful(outcome, text)) return outcome;
    }
    if (furthest < 0) unsupported("This form of query", spanOf(tokens));
    let end = before === "" ? -1 : before.length;
    const piece = pieces.find(({ text }) => (end += text.length + 1) > furthest);
    const { span } = piece ?? pieces.at(-1)!;
    const shown = this.sql.slice(span.start, span.end).split(/\s/)[0].slice(0, 40);
    return malformed(piece ? `Unexpected ${shown}` : `Expected more after ${shown}`, span);
  }
}

function checkPieces(pieces: readonly Piece[]): void {
  let operators = 0;
  for (const { text, span } of pieces) {
    if (REFUSED_WORDS.has(text)) unsupported(text, span);
    operators = text === "," || text === "THEN" ? 0 : operators + Number(!/^q\d+$/.test(text));
    if (operators > MAX_OPERATORS) {
      throw new QuernError("resources", `More than ${MAX_OPERATORS} operators and keywords stand in a row`, { span });
    }
  }
}

/** Some grammars drop a clause, take a keyword for a name, or take the tables after a join for its condition. */
function isFaithful(tree: Tree, text: string): boolean {
  let isMisread = false;
  const json = JSON.stringify(tree, (field, value) => {
    if (field === "as" || field === "table") isMisread ||= typeof value === "string" && !/^q\d+$/.test(value);
    if (field === "on") isMisread ||= value?.type === "expr_list";
    return field === "tableList" || field === "columnList" ? undefined : value;
  });
  const kept = new Set(json.match(STAND_IN));
  return !isMisread && (text.match(STAND_IN) ?? []).every((number) => kept.has(number));
}

function isBlank(value: unknown): boolean {
  return !value || (typeof value === "object" && Object.values(value).every(isBlank));
}
