// Random queries over the tables in files. They are shallow, and most of them return many rows.
import type { Dice } from "./dice.ts";
import { type Family, FILE_COLUMNS, FILE_TABLES } from "./file_tables.ts";

/** Values that each column holds, as text. */
export type Samples = ReadonlyMap<string, readonly string[]>;

interface Term {
  readonly sql: string;
  readonly family: Family;
  /** The column whose values make good constants to compare it with. */
  readonly like: string;
}

const COMPARATORS = ["=", "<>", "<", "<=", ">", ">="];
const JOINS = ["INNER", "INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"];
/** A join on one of these alone would give millions of rows. */
const COARSE_KEYS = ["few", "tag", "flag", "items"];
const SUMMABLE: readonly Family[] = ["integer", "decimal", "float"];

/** Expressions of `#` that keep its family. */
const FORMS: Readonly<Record<Family, readonly string[]>> = {
  integer: ["(# + 1)", "(# % 5)", "abs(#)", "(-#)", "(# * 3)", "CAST(# AS BIGINT)", "length(CAST(# AS VARCHAR))"],
  long: ["(# + 1)", "(# - 999)", "(-#)", "abs(#)", "(# % 1000)", "(# * 3)"],
  decimal: ["(# + 1)", "(# * 3)", "(-#)", "abs(#)", "round(#, 1)", "CAST(# AS DECIMAL(30, 5))"],
  float: ["(# + 0.5)", "(# * 2)", "abs(#)", "floor(#)", "CAST(# AS DOUBLE)"],
  date: ["CAST(date_trunc('month', #) AS DATE)", "CAST(# + INTERVAL '1' MONTH AS DATE)"],
  timestamp: ["(# + INTERVAL '2' HOUR)", "CAST(date_trunc('day', #) AS TIMESTAMP)"],
  text: ["upper(#)", "substr(#, 2, 3)", "(# || 'é')", "right(#, 3)", "replace(#, 'a', '')", "left(#, 25)"],
  odd: ["(# + 1)", "abs(#)"],
  unsigned: ["CAST(# AS DECIMAL(20, 0))"],
  list: ["#[1:2]", "list_sort(#)", "list_append(coalesce(#, [7]), 1)"],
  boolean: ["(NOT #)"],
};

export class FileQueryGenerator {
  readonly #dice: Dice;
  readonly #samples: Samples;

  constructor(dice: Dice, samples: Samples) {
    this.#dice = dice;
    this.#samples = samples;
  }

  /** A query, and whether the order of its rows is fixed. */
  query(): { sql: string; ordered: boolean } {
    const dice = this.#dice;
    const { terms, clauses } = this.#rows();
    const { items, tail } = dice.choose(
      [4, () => ({ items: dice.some(1, 4, () => this.#value(terms).sql), tail: "" })],
      [1, () => this.#combined(terms)],
      [0.3, () => ({ items: [dice.pick(terms).sql, "unnest(t.items)"], tail: "" })],
      [5, () => this.#grouped(terms)],
      [1.5, () => ({ items: this.#windowed(terms), tail: "" })],
    );
    const list = items.map((item, i) => `${item} AS c${i}`).join(", ");
    const sql = `SELECT ${dice.chance(0.15) ? "DISTINCT " : ""}${list} ${clauses}${tail}`;
    if (dice.chance(0.5)) return { sql, ordered: false };
    const order = items.map((_, i) => `c${i} ${this.#direction()}`).join(", ");
    const limit = dice.pick(["", " LIMIT 1", " LIMIT 10", " LIMIT 40 OFFSET 25", " LIMIT 1500"]);
    return { sql: `${sql} ORDER BY ${order}${limit}`, ordered: true };
  }

  #rows(): { terms: Term[]; clauses: string } {
    const dice = this.#dice;
    let terms = termsOf("t");
    let from = `${this.#table()} AS t`;
    for (const alias of ["u", "v"].slice(0, dice.pick([0, 0, 1, 1, 1, 2]))) {
      const type = dice.pick(JOINS);
      const right = termsOf(alias);
      const table = dice.chance(0.4) ? `(SELECT * FROM ${this.#table()} AS ${alias} WHERE ${this.#test(right)})` : "";
      from += ` ${type} JOIN ${table || this.#table()} AS ${alias} ON ${this.#link(terms, right)}`;
      if (type !== "SEMI" && type !== "ANTI") terms = [...terms, ...right];
    }
    const tests = dice.some(0, 2, () => dice.chance(0.15) ? this.#subquery(terms) : this.#test(terms));
    return { terms, clauses: `FROM ${from}${tests.length > 0 ? ` WHERE ${tests.join(" AND ")}` : ""}` };
  }

  #table(): string {
    return this.#dice.pick([...FILE_TABLES.keys()]);
  }

  #pair(left: readonly Term[], right: readonly Term[]): [string, string] {
    const isFine = ({ like }: Term) => !COARSE_KEYS.includes(like);
    const key = this.#dice.pick(left.filter(isFine));
    return [key.sql, this.#relative(right.filter(isFine), key).sql];
  }

  #link(left: readonly Term[], right: readonly Term[]): string {
    const dice = this.#dice;
    const extra = dice.pick(left);
    const operator = dice.pick(["=", "=", "<", "<>", "IS NOT DISTINCT FROM"]);
    const second = dice.chance(0.35) ? ` AND (${extra.sql} ${operator} ${this.#relative(right, extra).sql})` : "";
    return `${this.#pair(left, right).join(" = ")}${second}`;
  }

  #subquery(outer: readonly Term[]): string {
    const dice = this.#dice;
    const inner = termsOf("s");
    const from = `FROM ${this.#table()} AS s WHERE ${this.#test(inner)}`;
    const [left, right] = this.#pair(outer, inner);
    const not = dice.pick(["", "NOT "]);
    return dice.pick([
      `${left} ${not}IN (SELECT ${right} ${from})`,
      `${not}EXISTS (SELECT 1 ${from} AND ${this.#link(outer, inner)})`,
      `(${left} IN (SELECT ${right} ${from})) IS ${not}NULL`,
      `${left} <= (SELECT max(${right}) ${from} AND ${this.#pair(outer, inner).join(" = ")})`,
    ]);
  }

  #relative(terms: readonly Term[], { family }: Term): Term {
    return this.#dice.pick(terms.filter((term) => term.family === family));
  }

  #constant({ like }: Term): string {
    const { type } = FILE_COLUMNS.find(({ name }) => name === like)!;
    const text = this.#dice.pick(this.#samples.get(like)!);
    if (type === "VARCHAR") return `'${text}'`;
    if (type.startsWith("U") || type.endsWith("]")) return text;
    return /^-?\d+$/.test(text) ? text : `CAST('${text}' AS ${type})`;
  }

  #value(terms: readonly Term[], term = this.#dice.pick(terms)): Term {
    const other = () => this.#relative(terms, term).sql;
    const sql = this.#dice.choose(
      [12, () => term.sql],
      [3, () => this.#dice.pick(FORMS[term.family]).replace("#", term.sql)],
      [1, () => `${this.#dice.pick(["coalesce", "greatest", "least"])}(${term.sql}, ${other()})`],
      [1, () => `CASE WHEN ${this.#test(terms)} THEN ${term.sql} ELSE ${this.#constant(term)} END`],
    );
    return { ...term, sql };
  }

  #test(terms: readonly Term[]): string {
    const dice = this.#dice;
    const term = this.#value(terms);
    const constant = () => this.#constant(term);
    const not = dice.chance(0.3) ? "NOT " : "";
    const ofFamily = (family: Family) => this.#relative(terms, { ...term, family }).sql;
    return dice.choose(
      [8, () => `${term.sql} ${dice.pick(COMPARATORS)} ${constant()}`],
      [2, () => `${term.sql} ${dice.pick(COMPARATORS)} ${this.#relative(terms, term).sql}`],
      [2, () => `${term.sql} ${not}BETWEEN ${constant()} AND ${constant()}`],
      [2, () => `${term.sql} ${not}IN (${dice.some(1, 12, constant).join(", ")})`],
      [1.5, () => `${term.sql} IS ${not}NULL`],
      [1, () => `(${term.sql} IS ${not}DISTINCT FROM ${constant()})`],
      [2, () => `${ofFamily("text")} ${not}LIKE '${dice.pick(["k01%", "a%", "%é%", "_", "%1_", "%😀%7", "ｚ%"])}'`],
      [1, () => `extract(YEAR FROM ${ofFamily(dice.pick(["date", "timestamp"]))}) ${dice.pick(COMPARATORS)} 1970`],
      [1, () => `${ofFamily(dice.pick(SUMMABLE))} ${dice.pick(COMPARATORS)} ${dice.pick(["2.5", "100", "-0.125"])}`],
      [1, () => `${ofFamily("timestamp")} ${dice.pick(COMPARATORS)} ${ofFamily("date")}`],
      [3, () => `${not}(${this.#test(terms)} ${dice.pick(["OR", "OR", "AND"])} ${this.#test(terms)})`],
    );
  }

  #aggregate(terms: readonly Term[], mayBeDistinct: boolean): string {
    const dice = this.#dice;
    const { sql, family } = this.#value(terms);
    const name = dice.pick(["count", "min", "max", ...SUMMABLE.includes(family) ? ["sum", "sum"] : []]);
    const call = dice.chance(0.15)
      ? "count(*)"
      : `${name}(${mayBeDistinct && dice.chance(0.2) ? "DISTINCT " : ""}${sql})`;
    return dice.chance(0.12) ? `${call} FILTER (WHERE ${this.#test(terms)})` : call;
  }

  #grouped(terms: readonly Term[]): { items: string[]; tail: string } {
    const keys = [...new Set(this.#dice.some(0, 3, () => this.#value(terms).sql))];
    const items = [...keys, ...this.#dice.some(1, 3, () => this.#aggregate(terms, true))];
    const grouping = this.#dice.chance(0.1) ? `ROLLUP (${keys.join(", ")})` : keys.join(", ");
    return { items, tail: keys.length > 0 ? ` GROUP BY ${grouping}` : "" };
  }

  /** A set operation with the same columns of another table. */
  #combined(terms: readonly Term[]): { items: string[]; tail: string } {
    const dice = this.#dice;
    const chosen = dice.some(1, 3, () => dice.pick(terms));
    const operator = `${dice.pick(["UNION", "INTERSECT", "EXCEPT"])}${dice.pick(["", " ALL"])}`;
    const other = `SELECT ${chosen.map(({ like }, i) => `s.${like} AS c${i}`).join(", ")} FROM ${this.#table()} AS s`;
    return { items: chosen.map(({ sql }) => sql), tail: ` ${operator} ${other} WHERE ${this.#test(termsOf("s"))}` };
  }

  /** A window call whose result does not depend on the order of ties, after what tells its rows apart. */
  #windowed(terms: readonly Term[]): string[] {
    const dice = this.#dice;
    const [partition, order] = dice.some(2, 2, () => dice.pick(terms).sql);
    const window = `${dice.chance(0.7) ? `PARTITION BY ${partition} ` : ""}ORDER BY ${order} ${this.#direction()}`;
    const ids = terms.filter(({ like }) => like === "id").map(({ sql }) => sql);
    const byRow = (call: string, frame = "") => [...ids, `${call} OVER (${window}, ${ids.join(", ")}${frame})`];
    const rows = () => ` ROWS BETWEEN ${dice.pick([0, 3, 150])} PRECEDING AND ${dice.pick([0, 2, 120])} FOLLOWING`;
    const value = () => this.#value(terms).sql;
    return dice.choose(
      [1, () => [partition, order, `${dice.pick(["rank", "dense_rank"])}() OVER (${window})`]],
      [2, () => [partition, order, `${this.#aggregate(terms, false)} OVER (${window})`]],
      [2, () => byRow(this.#aggregate(terms, false), rows())],
      [1, () => byRow(`${dice.pick(["first_value", "last_value"])}(${value()})`, rows())],
      [1, () => byRow(dice.pick(["row_number()", "ntile(7)", `lag(${value()}, 2)`, `lead(${value()})`]))],
    );
  }

  #direction(): string {
    return `${this.#dice.pick(["ASC", "DESC"])} NULLS ${this.#dice.pick(["FIRST", "LAST"])}`;
  }
}

function termsOf(alias: string): Term[] {
  return FILE_COLUMNS.map(({ name, family }) => ({ sql: `${alias}.${name}`, family, like: name }));
}
