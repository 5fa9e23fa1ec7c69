// Random aggregate and window calls, whose results do not depend on the order of ties.
import type { Dice } from "../dice.ts";
import { type ExpressionGenerator, type Scope, scopeOf, type Term } from "./expressions.ts";
import { formsOf } from "./families/mod.ts";
import { expand, type Form, operandKind } from "./forms.ts";
import { type Kind, KINDS } from "./kinds.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface Aggregate extends Term {
  /** Whether it reads only its query's columns, and so would still belong to that query inside a subquery. */
  readonly isAnchored: boolean;
}

export class SummaryGenerator {
  readonly #dice: Dice;
  readonly #words: Vocabulary;
  readonly #exprs: ExpressionGenerator;

  constructor(words: Vocabulary, exprs: ExpressionGenerator) {
    this.#dice = words.dice;
    this.#words = words;
    this.#exprs = exprs;
  }

  aggregate(scope: Scope, kind: Kind): Aggregate {
    const dice = this.#dice;
    const form = dice.pick(this.#forms(scope, kind));
    const argumentKind = operandKind(form);
    const hasColumn = scope.columns.some((term) => term.kind === argumentKind);
    const isPlain = dice.chance(0.7);
    const argument = (slot: Kind) => {
      const column = this.#exprs.column(scope.columns, slot);
      if (isPlain) return column;
      // An argument that read only outer columns would belong to the outer query.
      if (hasColumn && slot === "integer") return `(${column} + ${this.#exprs.value(scope, slot, 1)})`;
      return this.#exprs.value(scopeOf(scope.columns), slot, 1);
    };
    const sql = expand(form, this.#words, (slot) => slot === "suffix" ? this.#filter(scope) : argument(slot as Kind));
    return { sql, kind, isAnchored: hasColumn && isPlain };
  }

  window(scope: Scope, kind: Kind): string {
    const dice = this.#dice;
    const rank = () => `${dice.pick(["rank", "dense_rank"])}() ${this.#over(scope, this.#order(scope))}`;
    return dice.choose(
      [4, () => this.#framed(scope, kind)],
      [scope.rowKey ? 3 : 0, () => this.#positional(scope, kind)],
      [kind === "integer" ? 2 : 0, () => `(${rank()} - ${dice.chance(0.5) ? rank() : dice.between(0, 2)})`],
    );
  }

  #forms(scope: Scope, kind: Kind): Form[] {
    const hasOperand = (form: Form) => scope.columns.some((term) => term.kind === operandKind(form));
    const counts = ["count(*){suffix}", `count({|DISTINCT }{${this.#words.kind()}}){suffix}`];
    const extreme = kind === "boolean" ? "{bool_and|bool_or}({boolean}){suffix}" : `{min|max}({${kind}}){suffix}`;
    return [extreme, ...kind === "integer" ? counts : [], ...formsOf("aggregates", kind).filter(hasOperand)];
  }

  #filter({ columns }: Scope): string {
    return this.#dice.chance(0.2) ? ` FILTER (WHERE ${this.#exprs.condition(scopeOf(columns), 1)})` : "";
  }

  #key({ columns }: Scope): Term {
    return this.#dice.pick(columns);
  }

  #order(scope: Scope, key = this.#key(scope)): string {
    return `ORDER BY ${key.sql} ${this.#exprs.direction()}`;
  }

  #over(scope: Scope, rest: string): string {
    return `OVER (${this.#dice.chance(0.5) ? `PARTITION BY ${this.#key(scope).sql} ` : ""}${rest})`;
  }

  /** An aggregate over a frame. */
  #framed(scope: Scope, kind: Kind): string {
    const dice = this.#dice;
    const key = this.#key(scope);
    const { distances } = KINDS[key.kind];
    const order = this.#order(scope, key);
    const frame = dice.choose(
      [1, () => ""],
      [1, () => order],
      [distances ? 3 : 0, () => `${order} RANGE ${this.#bounds(distances!)}`],
      [1, () => `${order} GROUPS ${this.#bounds(["0", "1", "2"])}`],
      [scope.rowKey ? 1 : 0, () => `${order}, ${scope.rowKey} ROWS ${this.#bounds(["0", "1", "3"])}`],
    );
    const forms = this.#forms(scope, kind).filter((form) => JSON.stringify(form).includes("{suffix}"));
    const suffix = `${this.#filter(scope)} ${this.#over(scope, frame)}`;
    const fill = (slot: string) => slot === "suffix" ? suffix : this.#exprs.column(scope.columns, slot as Kind);
    return expand(dice.pick(forms), this.#words, fill);
  }

  #bounds(offsets: readonly string[]): string {
    const dice = this.#dice;
    const [before, after] = ["PRECEDING", "FOLLOWING"].map((side) => `${dice.pick(offsets)} ${side}`);
    const [start, end] = dice.pick([
      [before, "CURRENT ROW"],
      [before, after],
      ["CURRENT ROW", after],
      ["UNBOUNDED PRECEDING", before],
      [after, "UNBOUNDED FOLLOWING"],
    ]);
    return `BETWEEN ${start} AND ${end}`;
  }

  /** A call that tells rows apart, so its order leaves no ties. */
  #positional(scope: Scope, kind: Kind): string {
    const dice = this.#dice;
    const over = this.#over(scope, `${this.#order(scope)}, ${scope.rowKey}`);
    const value = this.#exprs.column(scope.columns, kind);
    return dice.choose(
      [2, () => `${dice.pick(["lag", "lead"])}(${value}, ${dice.between(0, 2)}) ${over}`],
      [1, () => `${dice.pick(["lag", "lead"])}(${value}, 1, ${this.#words.constant(kind)}) ${over}`],
      [1, () => `${dice.pick(["first_value", "last_value"])}(${value}) ${over}`],
      [1, () => `nth_value(${value}, 2) ${over}`],
      [kind === "integer" ? 3 : 0, () => `(${dice.pick(["row_number()", "ntile(3)"])} ${over} - 2)`],
    );
  }
}
