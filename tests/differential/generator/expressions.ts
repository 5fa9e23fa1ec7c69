// Random expressions that mean the same in every dialect.
import type { Dice } from "../dice.ts";
import { formsOf } from "./families/mod.ts";
import { expand, type Form, operandKind } from "./forms.ts";
import { type Kind, KINDS } from "./kinds.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface Term {
  readonly sql: string;
  readonly kind: Kind;
}

/** What an expression may read. */
export interface Scope {
  readonly columns: readonly Term[];
  /** The columns of enclosing queries. */
  readonly outer: readonly Term[];
  /** How many more levels of subqueries may be opened. */
  readonly nesting: number;
  /** A column that differs in every row. */
  readonly rowKey?: string;
}

/** Makes a query within a scope, with columns of these kinds. */
export type SubqueryMaker = (scope: Scope, kinds: readonly Kind[], oneRow?: boolean) => string;

const COMPARATORS = ["=", "<>", "<", "<=", ">", ">="];

/** A scope of these columns alone. */
export function scopeOf(columns: readonly Term[]): Scope {
  return { columns, outer: [], nesting: 0 };
}

export class ExpressionGenerator {
  readonly #dice: Dice;
  readonly #words: Vocabulary;
  readonly #subquery: SubqueryMaker;

  constructor(words: Vocabulary, subquery: SubqueryMaker) {
    this.#dice = words.dice;
    this.#words = words;
    this.#subquery = subquery;
  }

  /** One of the terms, or a literal if none is of the kind. */
  column(terms: readonly Term[], kind: Kind): string {
    const fitting = terms.filter((term) => term.kind === kind);
    return fitting.length > 0 ? this.#dice.pick(fitting).sql : this.#words.literal(kind);
  }

  value(scope: Scope, kind: Kind, depth = 2): string {
    const dice = this.#dice;
    const compound = Math.max(0, depth);
    const forms = compound > 0 ? this.#scalarForms(kind) : [];
    return dice.choose(
      [10, () => this.column(scope.columns, kind)],
      [scope.outer.length > 0 ? 2 : 0, () => this.column(scope.outer, kind)],
      [0.7, () => this.#words.literal(kind)],
      [kind === "null" ? 0 : 0.2, () => `CAST(NULL AS ${this.#words.typeOf(kind)})`],
      [forms.length > 0 ? 4 * compound : 0, () => this.#expand(dice.pick(forms), scope, depth - 1)],
      [1.5 * compound, () => this.#choice(scope, kind, depth - 1)],
      [kind === "boolean" ? 3 * compound : 0, () => this.condition(scope, depth - 1)],
      [scope.nesting > 0 ? 1.5 * compound : 0, () => `(${this.#subquery(scope, [kind], true)})`],
      [scope.nesting > 0 && kind === "integer" ? compound : 0, () => `CAST(${this.#quantified(scope)} AS INT)`],
    );
  }

  /** An operand that takes the kind from a value beside it. */
  companion(scope: Scope, kind: Kind, depth = 0): string {
    const words = this.#words;
    const { absorbs = [] } = KINDS[kind];
    return this.#dice.choose(
      [5, () => this.value(scope, kind, depth)],
      [4, () => words.constant(kind)],
      [absorbs.length > 0 ? 2 : 0, () => this.value(scope, this.#dice.pick(absorbs), depth)],
      [words.isInTheme("null") ? 3 : 0.2, () => words.untyped(this.column(scope.columns, "null"), kind)],
    );
  }

  /** It is in parentheses, unless it is a single term. */
  condition(scope: Scope, depth = 2): string {
    const dice = this.#dice;
    const kind = this.#words.kind();
    const value = () => this.value(scope, kind, depth - 1);
    const other = () => this.companion(scope, kind, depth - 1);
    const inner = () => this.condition(scope, depth - 1);
    const not = () => dice.chance(0.4) ? "NOT " : "";
    const compound = Math.max(0, depth);
    const forms = this.#scalarForms("boolean");
    return dice.choose(
      [6, () => `(${value()} ${dice.pick(COMPARATORS)} ${other()})`],
      [1, () => `(${other()} ${dice.pick(COMPARATORS)} ${value()})`],
      [1.5, () => `(${value()} IS ${not()}NULL)`],
      [0.7, () => `(${value()} IS ${not()}DISTINCT FROM ${other()})`],
      [1, () => `(${value()} ${not()}IN (${dice.some(1, 4, () => this.companion(scopeOf([]), kind)).join(", ")}))`],
      [0.7, () => `(${value()} ${not()}BETWEEN ${other()} AND ${other()})`],
      [forms.length > 0 ? 1.5 : 0, () => this.#expand(dice.pick(forms), scope, depth - 1)],
      [0.3, () => this.column(scope.columns, "boolean")],
      [compound, () => `(${inner()} AND ${inner()})`],
      [compound, () => `(${inner()} OR ${inner()})`],
      [compound / 3, () => `(NOT ${inner()})`],
      [compound / 6, () => `(${inner()} IS ${not()}${dice.pick(["TRUE", "FALSE", "NULL"])})`],
      [compound / 6, () => this.#withCommonFactor(scope)],
      [scope.nesting > 0 ? 3 * compound : 0, () => this.#quantified(scope)],
    );
  }

  /** An equality, most often, between a term of each list. */
  link(left: readonly Term[], right: readonly Term[]): string {
    const dice = this.#dice;
    const kind = this.#words.kind();
    const operator = dice.choose([8, () => "="], [1, () => "IS NOT DISTINCT FROM"], [2, () => dice.pick(COMPARATORS)]);
    return `(${this.column(left, kind)} ${operator} ${this.column(right, this.#comparableWith(kind))})`;
  }

  direction(): string {
    return `${this.#dice.pick(["ASC", "DESC"])} NULLS ${this.#dice.pick(["FIRST", "LAST"])}`;
  }

  #comparableWith(kind: Kind): Kind {
    return this.#dice.chance(0.25) ? this.#dice.pick(KINDS[kind].absorbs ?? [kind]) : kind;
  }

  #scalarForms(kind: Kind): Form[] {
    return formsOf("scalars", kind).filter((form) => this.#words.isInTheme(operandKind(form)!));
  }

  #expand(form: Form, scope: Scope, depth: number): string {
    return expand(
      form,
      this.#words,
      (slot) =>
        slot.startsWith("~")
          ? this.companion(scope, slot.slice(1) as Kind, depth)
          : this.value(scope, slot as Kind, depth),
    );
  }

  /** One of several operands, which have to agree on a type. */
  #choice(scope: Scope, kind: Kind, depth: number): string {
    const dice = this.#dice;
    const operands = [this.value(scope, kind, depth), this.companion(scope, kind, depth)];
    const [first, second] = dice.chance(0.7) ? operands : operands.toReversed();
    return dice.choose(
      [3, () => `coalesce(${first}, ${second})`],
      [3, () => `CASE WHEN ${this.condition(scope, depth)} THEN ${first} ELSE ${second} END`],
      [1, () => `CASE WHEN ${this.condition(scope, depth)} THEN ${operands[0]} END`],
      [1, () => `CASE ${this.#whens(scope, operands[0])} ELSE ${operands[1]} END`],
      [1, () => `${dice.pick(["greatest", "least"])}(${first}, ${second})`],
      // As in DataFusion and PostgreSQL, nullif of two bare NULLs is text.
      [1, () => `${kind === "null" ? "coalesce" : "nullif"}(${operands.join(", ")})`],
    );
  }

  /** The operand and the branches of a simple CASE. */
  #whens(scope: Scope, result: string): string {
    const kind = this.#words.kind();
    const branches = this.#dice.some(1, 2, () => `WHEN ${this.companion(scope, kind)} THEN ${result}`);
    return `${this.value(scope, kind, 0)} ${branches.join(" ")}`;
  }

  #withCommonFactor(scope: Scope): string {
    const simple = () => this.condition(scope, 0);
    const factor = simple();
    return `(${factor} AND ${simple()} OR ${simple()} AND ${factor})`;
  }

  #quantified(scope: Scope): string {
    const dice = this.#dice;
    const kind = this.#words.kind();
    const not = dice.chance(0.45) ? "NOT " : "";
    const rows = () => this.#subquery(scope, [this.#comparableWith(kind)]);
    const value = () => this.value(scope, kind, 0);
    return dice.choose(
      [4, () => `(${not}EXISTS (${rows()}))`],
      [4, () => `(${value()} ${not}IN (${rows()}))`],
      [1, () => `(/* row */ (${value()}, ${value()}) ${not}IN (${this.#subquery(scope, [kind, kind])}))`],
      [2, () => `(${value()} ${dice.pick(COMPARATORS)} ${dice.pick(["ANY", "ALL"])} (${rows()}))`],
    );
  }
}
