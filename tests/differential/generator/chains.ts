// Random chains of DataFrame methods, each beside the query that means the same.
import { col, count, type DataFrame, type Expr, max, min, rank, type SessionContext, sum } from "../../../mod.ts";
import type { Dice } from "../dice.ts";
import type { Case } from "./case.ts";
import { type Twin, TwinGenerator } from "./chain_expressions.ts";
import type { Term } from "./expressions.ts";
import type { Kind } from "./kinds.ts";
import { QueryGenerator } from "./queries.ts";
import { COLUMNS, TABLES } from "./tables.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** No two columns of a case have one name, so their terms are bare names. */
interface Chain extends Twin<Promise<DataFrame>> {
  readonly columns: readonly Term[];
  readonly isOrdered?: boolean;
}

const SET_METHODS = [
  ["union", "UNION ALL"],
  ["unionDistinct", "UNION"],
  ["intersect", "INTERSECT ALL"],
  ["intersectDistinct", "INTERSECT"],
  ["except", "EXCEPT ALL"],
  ["exceptDistinct", "EXCEPT"],
] as const;

const SUMMABLE: readonly Kind[] = ["decimal", "float", "unsigned"];

export function randomChain(words: Vocabulary): Case {
  const { sql, build, columns, isOrdered } = new ChainGenerator(words).chain(words.dice.between(1, 5));
  return { form: "chain", query: sql, frame: build, kinds: columns.map(({ kind }) => kind), isOrdered };
}

class ChainGenerator {
  readonly #dice: Dice;
  readonly #words: Vocabulary;
  readonly #twins: TwinGenerator;

  constructor(words: Vocabulary) {
    this.#dice = words.dice;
    this.#words = words;
    this.#twins = new TwinGenerator(words, new QueryGenerator(words).exprs);
  }

  chain(steps: number): Chain {
    if (steps === 0) return this.#table(["integer", ...this.#words.kinds()]);
    const input = this.chain(steps - 1);
    return this.#dice.choose(
      [3, () => this.#filter(input)],
      [3, () => this.#withColumn(input)],
      [1, () => this.#distinct(input)],
      [2, () => this.#aggregate(input)],
      [1, () => this.#window(input)],
      [2, () => this.#sort(input)],
      [2, () => this.#join(input)],
      [1, () => this.#combine(input)],
    );
  }

  #newColumn(kind: Kind): Term {
    return { sql: this.#words.newName("x"), kind };
  }

  #from({ sql }: Chain): string {
    return `(${sql}) AS ${this.#words.newName("r")}`;
  }

  #table(kinds: readonly Kind[]): Chain {
    const table = this.#dice.pick(TABLES);
    const columns = kinds.map((kind) => this.#newColumn(kind));
    const items = columns.map(({ sql: name, kind }) => {
      const stored = COLUMNS.filter((column) => column.kind === kind);
      return `${stored.length > 0 ? this.#dice.pick(stored).name : this.#words.literal(kind)} AS ${name}`;
    });
    const build = async (context: SessionContext) => (await context.table(table)).selectExprs(...items);
    return { sql: `SELECT ${items.join(", ")} FROM ${table}`, columns, build };
  }

  #filter(input: Chain): Chain {
    const test = this.#twins.condition(input.columns);
    const sql = `SELECT * FROM ${this.#from(input)} WHERE ${test.sql}`;
    return step(input, sql, input.columns, (frame, context) => frame.filter(test.build(context)));
  }

  /** Adds a column, or replaces one in place. */
  #withColumn(input: Chain): Chain {
    const model = this.#dice.pick(input.columns);
    const value = this.#twins.value(input.columns, model);
    const target = this.#dice.chance(0.4) ? model : this.#newColumn(model.kind);
    const columns = [...new Set([...input.columns, target])];
    const items = columns.map((column) => column === target ? `${value.sql} AS ${target.sql}` : column.sql);
    const sql = `SELECT ${items.join(", ")} FROM ${this.#from(input)}`;
    return step(input, sql, columns, (frame, context) => frame.withColumn(target.sql, value.build(context)));
  }

  #distinct(input: Chain): Chain {
    const columns = this.#someOf(input.columns, 1);
    const sql = `SELECT DISTINCT ${namesOf(columns).join(", ")} FROM ${this.#from(input)}`;
    return step(input, sql, columns, (frame) => frame.select(...namesOf(columns)).distinct());
  }

  #aggregate(input: Chain): Chain {
    const keys = this.#someOf(input.columns, 0);
    const { call, result } = this.#summary(input.columns);
    const groupBy = keys.length > 0 ? ` GROUP BY ${namesOf(keys).join(", ")}` : "";
    const sql = `SELECT ${[...namesOf(keys), call.sql].join(", ")} AS ${result.sql} FROM ${
      this.#from(input)
    }${groupBy}`;
    const apply = (frame: DataFrame, context: SessionContext) =>
      frame.aggregate(namesOf(keys), { [result.sql]: call.build(context) });
    return step(input, sql, [...keys, result], apply);
  }

  #window(input: Chain): Chain {
    const { call, result } = this.#dice.chance(0.3)
      ? { call: { sql: "rank()", build: () => rank() }, result: this.#newColumn("integer") }
      : this.#summary(input.columns);
    const partitionBy = this.#dice.pick(input.columns).sql;
    const key = this.#sortKey(this.#dice.pick(input.columns));
    const over = `OVER (PARTITION BY ${partitionBy} ORDER BY ${key.sql})`;
    const sql = `SELECT *, ${call.sql} ${over} AS ${result.sql} FROM ${this.#from(input)}`;
    const apply = (frame: DataFrame, context: SessionContext) =>
      frame.window({ [result.sql]: call.build(context).over({ partitionBy, orderBy: key.expr }) });
    return step(input, sql, [...input.columns, result], apply);
  }

  /** Sorts by every column, and then again by some: each sort keeps the order of the one before among its ties. */
  #sort(input: Chain): Chain {
    const sorts = [input.columns, ...this.#someOf(input.columns, 0).map((column) => [column])]
      .map((columns) => columns.map((column) => this.#sortKey(column)));
    const [fetch, skip] = this.#dice.chance(0.5) ? [this.#dice.between(1, 4), this.#dice.between(0, 1)] : [null, 0];
    const order = sorts.toReversed().flat().map(({ sql }) => sql).join(", ");
    const sql = `SELECT * FROM ${this.#from(input)} ORDER BY ${order} LIMIT ${fetch} OFFSET ${skip}`;
    const apply = (frame: DataFrame) =>
      sorts.reduce((sorted, keys) => sorted.sort(...keys.map(({ expr }) => expr)), frame).limit(fetch, skip);
    return { ...step(input, sql, input.columns, apply), isOrdered: true };
  }

  #join(left: Chain): Chain {
    const key = this.#dice.pick(left.columns);
    const table = this.#table([key.kind, this.#words.kind()]);
    const right = this.#dice.chance(0.3) ? this.#filter(table) : table;
    const on: [string, string] = [key.sql, right.columns[0].sql];
    const how = this.#dice.pick(["inner", "left", "right", "full", "semi", "anti"] as const);
    const [from, other, test] = [this.#from(left), this.#from(right), on.join(" = ")];
    const onlyTests = how === "semi" || how === "anti";
    const sql = onlyTests
      ? `SELECT * FROM ${from} WHERE ${how === "anti" ? "NOT " : ""}EXISTS (SELECT 1 FROM ${other} WHERE ${test})`
      : `SELECT * FROM ${from} ${how} JOIN ${other} ON ${test}`;
    const columns = onlyTests ? left.columns : [...left.columns, ...right.columns];
    return step(
      left,
      sql,
      columns,
      async (frame, context) => frame.join(await right.build(context), { on: [on], how }),
    );
  }

  #combine(first: Chain): Chain {
    const second = this.#table(first.columns.map(({ kind }) => kind));
    const [method, operator] = this.#dice.pick(SET_METHODS);
    const sql = `(${first.sql}) ${operator} (${second.sql})`;
    return step(first, sql, first.columns, async (frame, context) => frame[method](await second.build(context)));
  }

  #summary(columns: readonly Term[]): { call: Twin; result: Term } {
    const { sql: name, kind } = this.#dice.pick(columns);
    const functions = { count, ...kind === "boolean" ? {} : { min, max }, ...SUMMABLE.includes(kind) ? { sum } : {} };
    const [spelling, aggregate] = this.#dice.pick<[string, (value: Expr) => Expr]>(Object.entries(functions));
    const test = this.#dice.chance(0.3) ? this.#twins.condition(columns, 0) : undefined;
    const call: Twin = {
      sql: `${spelling}(${name})${test ? ` FILTER (WHERE ${test.sql})` : ""}`,
      build: (context) => test ? aggregate(col(name)).filter(test.build(context)) : aggregate(col(name)),
    };
    return { call, result: this.#newColumn(spelling === "count" ? "integer" : kind) };
  }

  #sortKey({ sql: name }: Term) {
    const direction = this.#dice.pick(["asc", "desc"] as const);
    const nullsFirst = this.#dice.chance(0.5);
    const sql = `${name} ${direction} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
    return { sql, expr: col(name)[direction]({ nullsFirst }) };
  }

  #someOf(columns: readonly Term[], least: number): Term[] {
    return [...new Set(this.#dice.some(least, 2, () => this.#dice.pick(columns)))];
  }
}

function step(
  input: Chain,
  sql: string,
  columns: readonly Term[],
  apply: (frame: DataFrame, context: SessionContext) => DataFrame | Promise<DataFrame>,
): Chain {
  return { sql, columns, build: async (context) => await apply(await input.build(context), context) };
}

function namesOf(columns: readonly Term[]): string[] {
  return columns.map(({ sql }) => sql);
}
