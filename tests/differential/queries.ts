// Random queries, each with one right answer up to the order of its rows.
import type { Dice } from "./dice.ts";
import { ExpressionGenerator, type Scope, type Term } from "./expressions.ts";
import { COLUMNS, type Kind, TABLES } from "./tables.ts";

/** Something that stands in FROM. */
interface Source {
  readonly sql: string;
  readonly columns: readonly Term[];
}

/** What a query may read besides its own FROM clause. */
type Surroundings = Pick<Scope, "outer" | "nesting">;

export function randomQuery(dice: Dice): string {
  return new QueryGenerator(dice).query({ outer: [], nesting: dice.between(2, 3) });
}

class QueryGenerator {
  readonly #dice: Dice;
  readonly #exprs: ExpressionGenerator;
  /** The common table expressions in scope. */
  readonly #named: { name: string; kinds: readonly Kind[] }[] = [];
  #names = 0;

  constructor(dice: Dice) {
    this.#dice = dice;
    this.#exprs = new ExpressionGenerator(dice, ({ columns, outer, nesting }, kinds, oneRow) => {
      const around = { outer: dice.chance(0.8) ? [...columns, ...outer] : [], nesting: nesting - dice.between(1, 2) };
      return oneRow ? this.#oneRow(around, kinds) : this.query(around, kinds);
    });
  }

  query(around: Surroundings, kinds: readonly Kind[] = this.#kinds()): string {
    const dice = this.#dice;
    const deeper = { ...around, nesting: around.nesting - 1 };
    const operator = () => dice.pick(["UNION ALL", "UNION ALL", "UNION", "INTERSECT", "EXCEPT", "EXCEPT ALL"]);
    return dice.choose(
      [10, () => this.#select(around, kinds)],
      [4, () => this.#grouped(around, kinds)],
      [1.5, () => this.#limited(around, kinds, dice.chance(0.05) ? 0 : dice.between(1, 4))],
      [1.2, () => `(${this.#select(deeper, kinds)}) ${operator()} (${this.#select(deeper, kinds)})`],
      [around.nesting > 0 ? 1.2 : 0.2, () => this.#withNamed(around, kinds)],
    );
  }

  #kinds(): Kind[] {
    return this.#dice.some(1, 3, () => this.#exprs.kind());
  }

  #oneRow(around: Surroundings, kinds: readonly Kind[]): string {
    return this.#dice.chance(0.7) ? this.#grouped(around, kinds, 0) : this.#limited(around, kinds, 1);
  }

  #select(around: Surroundings, kinds: readonly Kind[]): string {
    const { scope, clauses } = this.#rows(around);
    const items = kinds.map((kind) =>
      this.#dice.chance(0.08) ? this.#exprs.window(scope, kind) : this.#exprs.value(scope, kind)
    );
    return `SELECT ${this.#dice.chance(0.12) ? "DISTINCT " : ""}${aliased(items)} ${clauses}`;
  }

  /** Sorted by all its columns, so that the rows which tie at the limit are the same. */
  #limited(around: Surroundings, kinds: readonly Kind[], fetch: number): string {
    const order = kinds.map((_, i) => `${i + 1} ${this.#exprs.direction()}`).join(", ");
    return `${this.#select(around, kinds)} ORDER BY ${order} LIMIT ${fetch}${
      this.#dice.chance(0.3) ? " OFFSET 1" : ""
    }`;
  }

  #grouped(around: Surroundings, kinds: readonly Kind[], keyCount = this.#dice.between(0, 2)): string {
    const dice = this.#dice;
    const { scope, clauses } = this.#rows(around);
    const keys = [...new Set(dice.some(keyCount, keyCount, () => dice.pick(scope.columns)))];
    const results = [...kinds, "number" as const].map((kind) => ({ kind, sql: this.#exprs.aggregate(scope, kind) }));
    // In a subquery, only an aggregate that reads this query's columns would still belong to it.
    const mayNest = results.every(({ sql }) => scope.columns.some((term) => sql.endsWith(`(${term.sql})`)));
    const above = { columns: [...keys, ...results], outer: around.outer, nesting: mayNest ? around.nesting - 1 : 0 };
    // The first item is an aggregate where there are no keys, or the query would not be grouped at all.
    const items = kinds.map((kind, i) =>
      (i === 0 && keys.length === 0) || dice.chance(0.4) ? results[i].sql : this.#exprs.value(above, kind, 1)
    );
    const list = keys.map(({ sql }) => sql).join(", ");
    const grouping = dice.choose(
      [10, () => list],
      [1, () => `${dice.pick(["ROLLUP", "CUBE"])} (${list})`],
      [0.5, () => `GROUPING SETS ((${list}), (${keys[0]?.sql}))`],
    );
    const groupBy = keys.length > 0 ? ` GROUP BY ${grouping}` : "";
    const having = dice.chance(0.25) ? ` HAVING ${this.#exprs.condition(above, 1)}` : "";
    return `SELECT ${aliased(items)} ${clauses}${groupBy}${having}`;
  }

  #withNamed(around: Surroundings, kinds: readonly Kind[]): string {
    const name = this.#newName("w");
    const recursive = this.#dice.chance(0.25);
    const columns = recursive ? ["number" as const] : this.#kinds();
    const definition = recursive
      ? this.#recursion(name, around)
      : this.query({ ...around, nesting: around.nesting - 1 }, columns);
    this.#named.push({ name, kinds: columns });
    const body = this.#select(around, kinds);
    this.#named.pop();
    return `WITH ${recursive ? "RECURSIVE " : ""}${name} AS (${definition}) ${body}`;
  }

  #recursion(name: string, { outer }: Surroundings): string {
    const start = `CAST(floor(${this.#exprs.column(outer, "number")}) AS BIGINT)`;
    const bound = `c0 < 4 AND c0 > -3 AND c0 <= ${this.#exprs.column(outer, "number")} + 1`;
    const step = `SELECT ${name}.c0 + 1 FROM ${name} WHERE ${bound.replace(/(?<!\.)c0/g, `${name}.c0`)}`;
    return `SELECT ${start} AS c0 ${this.#dice.pick(["UNION", "UNION ALL"])} ${step}`;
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
    const scope = { ...around, columns: from.columns };
    if (around.outer.length > 0 && dice.chance(0.75)) conditions.push(this.#exprs.link(from.columns, around.outer));
    if (dice.chance(0.4)) conditions.push(this.#exprs.condition(scope));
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
    const links = dice.some(1, dice.chance(0.2) ? 2 : 1, () => this.#exprs.link(left.columns, right.columns));
    if (type === "CROSS") {
      if (dice.chance(0.7)) where.push(...links);
      return { sql, columns };
    }
    if (lateral && dice.chance(0.6)) return { sql: `${sql} ON TRUE`, columns };
    // DuckDB refuses most subqueries and outer columns in the condition of an outer join, so they are rare there.
    const scope = type === "INNER" || dice.chance(0.2) ? { ...around, columns } : { columns, outer: [], nesting: 0 };
    if (dice.chance(0.35)) links.push(this.#exprs.condition(scope, 1));
    const onlyTests = type === "SEMI" || type === "ANTI";
    return { sql: `${sql} ON ${links.join(" AND ")}`, columns: onlyTests ? left.columns : columns };
  }

  #source(around: Surroundings): Source {
    const dice = this.#dice;
    if (this.#named.length > 0 && dice.chance(0.6)) {
      const { name, kinds } = dice.pick(this.#named);
      return this.#withAlias(name, kinds);
    }
    if (dice.chance(0.04)) {
      const number = () => `CAST(${this.#exprs.column(around.outer, "number")} AS DECIMAL(12, 1))`;
      return this.#withAlias(`(SELECT unnest([${dice.some(1, 3, number).join(", ")}]) AS c0)`, ["number"]);
    }
    if (around.nesting > 0 && dice.chance(0.25)) return this.#derived({ ...around, nesting: around.nesting - 1 });
    const alias = this.#newName("r");
    const columns = COLUMNS.map(({ name, kind }) => ({ sql: `${alias}.${name}`, kind }));
    return { sql: `${dice.pick(TABLES)} AS ${alias}`, columns };
  }

  #derived(around: Surroundings): Source {
    const kinds = this.#kinds();
    return this.#withAlias(`(${this.query(around, kinds)})`, kinds);
  }

  #withAlias(sql: string, kinds: readonly Kind[]): Source {
    const alias = this.#newName("r");
    return { sql: `${sql} AS ${alias}`, columns: kinds.map((kind, i) => ({ sql: `${alias}.c${i}`, kind })) };
  }

  #newName(prefix: string): string {
    return `${prefix}${this.#names++}`;
  }
}

function aliased(items: readonly string[]): string {
  return items.map((item, i) => `${item} AS c${i}`).join(", ");
}
