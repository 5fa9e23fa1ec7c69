// Random expressions that cannot fail and mean the same in Quern and DuckDB.
import type { Dice } from "./dice.ts";
import { type Kind, WORDS } from "./tables.ts";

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
}

/** Makes a query within a scope, with columns of these kinds. */
export type SubqueryMaker = (scope: Scope, kinds: readonly Kind[], oneRow?: boolean) => string;

const COMPARATORS = ["=", "<>", "<", "<=", ">", ">="];

export class ExpressionGenerator {
  readonly #dice: Dice;
  readonly #subquery: SubqueryMaker;

  constructor(dice: Dice, subquery: SubqueryMaker) {
    this.#dice = dice;
    this.#subquery = subquery;
  }

  kind(): Kind {
    return this.#dice.chance(0.8) ? "number" : "text";
  }

  literal(kind: Kind): string {
    if (kind === "text") return this.#dice.pick(WORDS);
    return this.#dice.chance(0.1)
      ? `CAST(${this.#dice.between(0, 3)}.5 AS DECIMAL(4, 1))`
      : `${this.#dice.between(0, 4)}`;
  }

  /** One of the terms, or a literal if none is of the kind. */
  column(terms: readonly Term[], kind: Kind): string {
    const fitting = terms.filter((term) => term.kind === kind);
    return fitting.length > 0 ? this.#dice.pick(fitting).sql : this.literal(kind);
  }

  value(scope: Scope, kind: Kind, depth = 2): string {
    const inner = () => this.value(scope, kind, depth - 1);
    const compound = Math.max(0, depth);
    return this.#dice.choose(
      [14, () => this.column(scope.columns, kind)],
      [scope.outer.length > 0 ? 2 : 0, () => this.column(scope.outer, kind)],
      [1, () => this.literal(kind)],
      [0.2, () => `CAST(NULL AS ${kind === "text" ? "VARCHAR" : "INT"})`],
      [compound, () => `(${inner()} ${kind === "text" ? "||" : this.#dice.pick(["+", "-"])} ${inner()})`],
      [compound / 2, () => `coalesce(${inner()}, ${inner()})`],
      [compound / 2, () => `CASE WHEN ${this.condition(scope, depth - 1)} THEN ${inner()} ELSE ${inner()} END`],
      [compound / 4, () => `CASE WHEN ${this.condition(scope, depth - 1)} THEN ${inner()} END`],
      [scope.nesting > 0 ? 1.5 * compound : 0, () => `(${this.#subquery(scope, [kind], true)})`],
      [scope.nesting > 0 && kind === "number" ? compound : 0, () => `CAST(${this.#quantified(scope)} AS INT)`],
    );
  }

  condition(scope: Scope, depth = 2): string {
    const dice = this.#dice;
    const kind = this.kind();
    const value = () => this.value(scope, kind, depth - 1);
    const inner = () => this.condition(scope, depth - 1);
    const not = () => dice.chance(0.4) ? "NOT " : "";
    const compound = Math.max(0, depth);
    return dice.choose(
      [3, () => `${value()} ${dice.pick(COMPARATORS)} ${value()}`],
      [4, () => `${value()} ${dice.pick(COMPARATORS)} ${this.literal(kind)}`],
      [1.5, () => `${value()} IS ${not()}NULL`],
      [0.7, () => `(${value()} IS ${not()}DISTINCT FROM ${value()})`],
      [1, () => `${value()} ${not()}IN (${dice.some(1, 3, () => dice.chance(0.1) ? "NULL" : this.literal(kind))})`],
      [0.5, () => `${value()} ${not()}BETWEEN ${value()} AND ${this.literal(kind)}`],
      [0.3, () => `${this.value(scope, "text", 0)} ${not()}LIKE 'a%'`],
      [0.2, () => dice.pick(["TRUE", "FALSE", "1 = 1"])],
      [compound, () => `(${inner()} AND ${inner()})`],
      [compound, () => `(${inner()} OR ${inner()})`],
      [compound / 3, () => `NOT (${inner()})`],
      [compound / 6, () => `((${inner()}) IS ${not()}${dice.pick(["TRUE", "FALSE", "NULL"])})`],
      [compound / 6, () => this.#withCommonFactor(scope)],
      [scope.nesting > 0 ? 3 * compound : 0, () => this.#quantified(scope)],
    );
  }

  /** An equality, most often, between a term of each list. */
  link(left: readonly Term[], right: readonly Term[]): string {
    const kind = this.kind();
    const op = this.#dice.choose([8, () => "="], [1, () => "IS NOT DISTINCT FROM"], [
      2,
      () => this.#dice.pick(COMPARATORS),
    ]);
    return `(${this.column(left, kind)} ${op} ${this.column(right, kind)})`;
  }

  /** An aggregate call. Its argument reads a column of the scope's own, so that it belongs to this query. */
  aggregate(scope: Scope, kind: Kind): string {
    const dice = this.#dice;
    const own = this.column(scope.columns, kind);
    const mayVary = kind === "number" && scope.columns.some((term) => term.sql === own);
    const arg = mayVary && dice.chance(0.25) ? `${own} + ${this.value(scope, kind, 1)}` : own;
    if (kind === "text") return `${dice.pick(["min", "max"])}(${arg})`;
    const call = dice.chance(0.25)
      ? "count(*)"
      : `${dice.pick(["count", "sum", "min", "max"])}(${dice.chance(0.25) ? "DISTINCT " : ""}${arg})`;
    const local = { columns: scope.columns, outer: [], nesting: 0 };
    return dice.chance(0.1) ? `${call} FILTER (WHERE ${this.condition(local, 0)})` : call;
  }

  /** A window call whose result does not depend on the order of ties. */
  window(scope: Scope, kind: Kind): string {
    const dice = this.#dice;
    const key = () => dice.pick(scope.columns).sql;
    const partition = dice.chance(0.7) ? `PARTITION BY ${key()} ` : "";
    const order = `ORDER BY ${key()} ${this.direction()}`;
    if (kind === "number" && dice.chance(0.4)) {
      return `CAST(${dice.pick(["rank", "dense_rank"])}() OVER (${partition}${order}) AS BIGINT)`;
    }
    const name = dice.pick(kind === "number" ? ["sum", "count", "min", "max"] : ["min", "max"]);
    return `${name}(${this.column(scope.columns, kind)}) OVER (${partition}${dice.chance(0.5) ? order : ""})`;
  }

  direction(): string {
    return `${this.#dice.pick(["ASC", "DESC"])} NULLS ${this.#dice.pick(["FIRST", "LAST"])}`;
  }

  #withCommonFactor(scope: Scope): string {
    const simple = () => this.condition(scope, 0);
    const factor = simple();
    return `(${factor} AND ${simple()} OR ${simple()} AND ${factor})`;
  }

  #quantified(scope: Scope): string {
    const dice = this.#dice;
    const kind = this.kind();
    const not = dice.chance(0.45) ? "NOT " : "";
    const rows = () => this.#subquery(scope, [kind]);
    const value = () => this.value(scope, kind, 0);
    return dice.choose(
      [4, () => `(${not}EXISTS (${rows()}))`],
      [4, () => `(${value()} ${not}IN (${rows()}))`],
      [2, () => `(${value()} ${dice.pick(COMPARATORS)} ${dice.pick(["ANY", "ALL"])} (${rows()}))`],
    );
  }
}
