// Random queries, each with one right answer up to the order of its rows.
import type { Dice } from "../dice.ts";
import { ExpressionGenerator, type Scope, scopeOf, type Term } from "./expressions.ts";
import type { Kind } from "./kinds.ts";
import { SummaryGenerator } from "./summaries.ts";
import { COLUMNS, ROW_KEY, TABLES } from "./tables.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** Something that stands in FROM. */
export interface Source {
  readonly sql: string;
  readonly columns: readonly Term[];
  readonly rowKey?: string;
}

/** What a query may read besides its own FROM clause. */
type Surroundings = Pick<Scope, "outer" | "nesting">;

const SET_OPERATORS = ["UNION ALL", "UNION ALL", "UNION", "INTERSECT", "INTERSECT ALL", "EXCEPT", "EXCEPT ALL"];

export class QueryGenerator {
  readonly exprs: ExpressionGenerator;
  readonly #dice: Dice;
  readonly #words: Vocabulary;
  readonly #summaries: SummaryGenerator;
  /** The common table expressions in scope. */
  readonly #named: { name: string; kinds: readonly Kind[] }[] = [];

  constructor(words: Vocabulary) {
    const { dice } = words;
    this.#dice = dice;
    this.#words = words;
    this.exprs = new ExpressionGenerator(words, ({ columns, outer, nesting }, kinds, oneRow) => {
      const around = { outer: dice.chance(0.8) ? [...columns, ...outer] : [], nesting: nesting - dice.between(1, 2) };
      return oneRow ? this.#oneRow(around, kinds) : this.query(around, kinds);
    });
    this.#summaries = new SummaryGenerator(words, this.exprs);
  }

  query(around: Surroundings, kinds: readonly Kind[]): string {
    const dice = this.#dice;
    return dice.choose(
      [10, () => this.#select(around, kinds)],
      [4, () => this.#grouped(around, kinds)],
      [1.5, () => this.#limited(around, kinds, dice.chance(0.05) ? 0 : dice.between(1, 4))],
      [0.5, () => this.#firstOfEach(around, kinds)],
      [1.5, () => this.#combined({ ...around, nesting: around.nesting - 1 }, kinds)],
      [around.nesting > 0 ? 1.2 : 0.2, () => this.#withNamed(around, kinds)],
    );
  }

  /** A query that is sorted by all its columns, so that rows which tie are the same. */
  sorted(around: Surroundings, kinds: readonly Kind[]): string {
    const order = kinds.map((_, i) => `${i + 1} ${this.exprs.direction()}`).join(", ");
    return `${this.#select(around, kinds)} ORDER BY ${order}`;
  }

  /** One of the stored tables. */
  table(): Required<Source> {
    const alias = this.#words.newName("r");
    const columns = COLUMNS.filter(({ kind }) => kind === "integer" || this.#words.isInTheme(kind))
      .map(({ name, kind }) => ({ sql: `${alias}.${name}`, kind }));
    return { sql: `${this.#dice.pick(TABLES)} AS ${alias}`, columns, rowKey: `${alias}.${ROW_KEY}` };
  }

  #oneRow(around: Surroundings, kinds: readonly Kind[]): string {
    return this.#dice.chance(0.7) ? this.#grouped(around, kinds, 0) : this.#limited(around, kinds, 1);
  }

  #select(around: Surroundings, kinds: readonly Kind[]): string {
    const { scope, clauses } = this.#rows(around);
    const items = kinds.map((kind) =>
      this.#dice.chance(0.12) ? this.#summaries.window(scope, kind) : this.exprs.value(scope, kind)
    );
    return `SELECT ${this.#dice.chance(0.12) ? "DISTINCT " : ""}${aliased(items)} ${clauses}`;
  }

  #limited(around: Surroundings, kinds: readonly Kind[], fetch: number): string {
    return `${this.sorted(around, kinds)} LIMIT ${fetch}${this.#dice.chance(0.3) ? " OFFSET 1" : ""}`;
  }

  #firstOfEach(around: Surroundings, kinds: readonly Kind[]): string {
    const order = kinds.map((_, i) => `c${i} ${this.exprs.direction()}`).join(", ");
    const rows = `(${this.#select(around, kinds)}) AS ${this.#words.newName("r")}`;
    return `SELECT DISTINCT ON (c0) * FROM ${rows} ORDER BY ${order}`;
  }

  /** A set operation. The columns of one side may take their types from the other. */
  #combined(around: Surroundings, kinds: readonly Kind[]): string {
    const dice = this.#dice;
    const companions = () => {
      const { scope, clauses } = this.#rows(around);
      return `SELECT ${aliased(kinds.map((kind) => this.exprs.companion(scope, kind)))} ${clauses}`;
    };
    const sides = [this.#select(around, kinds), dice.chance(0.5) ? companions() : this.#select(around, kinds)];
    if (dice.chance(0.5)) sides.reverse();
    return `(${sides[0]}) ${dice.pick(SET_OPERATORS)} (${sides[1]})`;
  }

  #grouped(around: Surroundings, kinds: readonly Kind[], keyCount = this.#dice.between(0, 2)): string {
    const dice = this.#dice;
    const { scope, clauses } = this.#rows(around);
    const keys = [...new Set(dice.some(keyCount, keyCount, () => dice.pick(scope.columns)))];
    const results = [...kinds, "integer" as const].map((kind) => this.#summaries.aggregate(scope, kind));
    const mayNest = results.every(({ isAnchored }) => isAnchored);
    const above = { columns: [...keys, ...results], outer: around.outer, nesting: mayNest ? around.nesting - 1 : 0 };
    // The first item is an aggregate where there are no keys, or the query would not be grouped at all.
    const items = kinds.map((kind, i) =>
      (i === 0 && keys.length === 0) || dice.chance(0.4) ? results[i].sql : this.exprs.value(above, kind, 1)
    );
    const list = keys.map(({ sql }) => sql).join(", ");
    const grouping = dice.choose(
      [10, () => list],
      [1, () => `${dice.pick(["ROLLUP", "CUBE"])} (${list})`],
      [0.5, () => `GROUPING SETS ((${list}), (${keys[0]?.sql}))`],
    );
    const groupBy = keys.length > 0 ? ` GROUP BY ${grouping}` : "";
    const having = dice.chance(0.25) ? ` HAVING ${this.exprs.condition(above, 1)}` : "";
    return `SELECT ${aliased(items)} ${clauses}${groupBy}${having}`;
  }

  #withNamed(around: Surroundings, kinds: readonly Kind[]): string {
    const name = this.#words.newName("w");
    const recursive = this.#dice.chance(0.25);
    const columns = recursive ? ["integer" as const, this.#words.kind()] : this.#words.kinds();
    const definition = recursive
      ? this.#recursion(name, around, columns[1])
      : this.query({ ...around, nesting: around.nesting - 1 }, columns);
    this.#named.push({ name, kinds: columns });
    const body = this.#select(around, kinds);
    this.#named.pop();
    return `WITH ${recursive ? "RECURSIVE " : ""}${name} AS (${definition}) ${body}`;
  }

  /** A counter, and a column of the kind that may start as a bare NULL. */
  #recursion(name: string, { outer }: Surroundings, kind: Kind): string {
    const words = this.#words;
    const counter = `${name}.c0`;
    const start = `CAST(${this.exprs.column(outer, "integer")} AS BIGINT)`;
    const first = this.#dice.chance(0.5) ? words.untyped("NULL", kind) : words.literal(kind);
    const bound = `${counter} BETWEEN -2 AND 3 AND ${counter} <= ${this.exprs.column(outer, "integer")} + 1`;
    const step = `SELECT ${counter} + 1, ${words.literal(kind)} FROM ${name} WHERE ${bound}`;
    return `SELECT ${aliased([start, first])} ${this.#dice.pick(["UNION", "UNION ALL"])} ${step}`;
  }

  /** The FROM and WHERE clauses. */
  #rows(around: Surroundings): { scope: Scope; clauses: string } {
    const dice = this.#dice;
    let from = this.#source(around);
    const conditions: string[] = [];
    const mostJoins = around.nesting > 0 && around.outer.length === 0 ? 3 : 1;
    for (let joins = dice.chance(0.5) ? 0 : dice.between(0, mostJoins); joins > 0; joins--) {
      from = this.#joined(from, around, conditions);
    }
    const scope = { ...around, columns: from.columns, rowKey: from.rowKey };
    if (around.outer.length > 0 && dice.chance(0.75)) conditions.push(this.exprs.link(from.columns, around.outer));
    if (dice.chance(0.4)) conditions.push(this.exprs.condition(scope));
    return { scope, clauses: `FROM ${from.sql}${conditions.length > 0 ? ` WHERE ${conditions.join(" AND ")}` : ""}` };
  }

  /** Joins one more source. The condition of a cross join goes to `where`. */
  #joined(left: Source, around: Surroundings, where: string[]): Source {
    const dice = this.#dice;
    const lateral = dice.chance(0.15);
    const right = lateral
      ? this.#derived({ outer: [...left.columns, ...around.outer], nesting: around.nesting - 1 })
      : this.#source({ ...around, nesting: around.nesting - 1 });
    const columns = [...left.columns, ...right.columns];
    const types = lateral
      ? ["CROSS", "INNER", "LEFT"]
      : ["CROSS", "INNER", "INNER", "LEFT", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"];
    const type = dice.pick(types);
    const sql = `${left.sql} ${type} JOIN ${lateral ? "LATERAL " : ""}${right.sql}`;
    const links = dice.some(1, dice.chance(0.2) ? 2 : 1, () => this.exprs.link(left.columns, right.columns));
    if (type === "CROSS") {
      if (dice.chance(0.7)) where.push(...links);
      return { sql, columns };
    }
    if (lateral && dice.chance(0.6)) return { sql: `${sql} ON TRUE`, columns };
    // DuckDB refuses most subqueries and outer columns in the condition of an outer join, so they are rare there.
    const scope = type === "INNER" || dice.chance(0.2) ? { ...around, columns } : scopeOf(columns);
    if (dice.chance(0.35)) links.push(this.exprs.condition(scope, 1));
    const on = links.join(" AND ");
    if (type === "FULL") {
      const postgresql = `${on} AND ${hashableTruth(left, right)}`;
      return { sql: `${sql} ON ${this.#words.spell({ sql: on, postgresql })}`, columns };
    }
    if (type !== "SEMI" && type !== "ANTI") return { sql: `${sql} ON ${on}`, columns };
    const test = `${type === "ANTI" ? "NOT " : ""}EXISTS (SELECT FROM ${right.sql} WHERE ${on})`;
    const postgresql = `${left.sql} CROSS JOIN LATERAL (SELECT WHERE ${test}) AS ${this.#words.newName("r")}`;
    return { ...left, sql: this.#words.spell({ sql: `${sql} ON ${on}`, postgresql }) };
  }

  #source(around: Surroundings): Source {
    const dice = this.#dice;
    if (this.#named.length > 0 && dice.chance(0.6)) {
      const { name, kinds } = dice.pick(this.#named);
      return this.#withAlias(name, kinds);
    }
    if (dice.chance(0.06)) return this.#listed(around);
    if (dice.chance(0.03)) return this.#merged({ ...around, nesting: 0 });
    if (around.nesting > 0 && dice.chance(0.25)) return this.#derived({ ...around, nesting: around.nesting - 1 });
    return this.table();
  }

  /** A list or a VALUES clause, whose items have to agree on a type. */
  #listed({ outer }: Surroundings): Source {
    const dice = this.#dice;
    const kind = this.#words.kind();
    const isList = dice.chance(0.5);
    const scope = { ...scopeOf([]), outer: isList ? outer : [] };
    const items = dice.some(0, 2, () => this.exprs.companion(scope, kind));
    items.splice(dice.between(0, items.length), 0, this.exprs.value(scope, kind, 0));
    const query = isList
      ? `SELECT unnest(ARRAY[${items.join(", ")}]) AS c0`
      : `SELECT * FROM (VALUES (${items.join("), (")})) AS ${this.#words.newName("r")} (c0)`;
    return this.#withAlias(`(${query})`, [kind]);
  }

  /** A join with USING, which makes one column of the two keys. */
  #merged(around: Surroundings): Source {
    const kinds = [this.#words.kind()];
    const side = () => this.#withAlias(`(${this.#select(around, kinds)})`, kinds).sql;
    const type = this.#dice.pick(["INNER", "LEFT", "RIGHT", "FULL"]);
    return this.#withAlias(`(SELECT * FROM ${side()} ${type} JOIN ${side()} USING (c0))`, kinds);
  }

  #derived(around: Surroundings): Source {
    const kinds = this.#words.kinds();
    return this.#withAlias(`(${this.query(around, kinds)})`, kinds);
  }

  #withAlias(sql: string, kinds: readonly Kind[]): Source {
    const alias = this.#words.newName("r");
    return { sql: `${sql} AS ${alias}`, columns: kinds.map((kind, i) => ({ sql: `${alias}.c${i}`, kind })) };
  }
}

/** PostgreSQL runs a full join only on an equality between its sides. This one always holds. */
function hashableTruth(...sides: Source[]): string {
  return sides.map(({ columns }) => `num_nulls(${columns[0].sql}) * 0`).join(" = ");
}

export function aliased(items: readonly string[]): string {
  return items.map((item, i) => `${item} AS c${i}`).join(", ");
}
