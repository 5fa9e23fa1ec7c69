// Random INSERT, UPDATE and DELETE statements. Each has a table of its own, so that no case depends on another.
import type { Case } from "./case.ts";
import { scopeOf, type Term } from "./expressions.ts";
import { aliased, QueryGenerator } from "./queries.ts";
import type { Vocabulary } from "./vocabulary.ts";

export function randomChange(words: Vocabulary): Case {
  const { dice } = words;
  const queries = new QueryGenerator(words);
  const { exprs } = queries;
  // No column can be declared to have the type NULL.
  const kinds = ["integer" as const, ...words.kinds().filter((kind) => kind !== "null")];
  const names = kinds.map((_, i) => `c${i}`);
  const columns: Term[] = kinds.map((kind, i) => ({ sql: `target.${names[i]}`, kind }));
  const scope = { columns, outer: [], nesting: dice.between(0, 1) };
  const somePositions = () => [...new Set(dice.some(1, 3, () => dice.between(0, kinds.length - 1)))];
  const where = () => dice.chance(0.9) ? ` WHERE ${exprs.condition(scope)}` : "";

  function insertValues(): string {
    const row = () => `(${kinds.map((kind) => dice.chance(0.15) ? "NULL" : words.constant(kind)).join(", ")})`;
    return `INSERT INTO target VALUES ${dice.some(1, 3, row).join(", ")}`;
  }

  function insertRows(): string {
    const filled = somePositions();
    const query = queries.query({ outer: [], nesting: scope.nesting }, filled.map((i) => kinds[i]));
    return `INSERT INTO target (${filled.map((i) => names[i]).join(", ")}) SELECT * FROM (${query}) AS added`;
  }

  function assignments(readable: readonly Term[]): string {
    const value = (i: number) => exprs.companion({ ...scope, columns: readable }, kinds[i], 2);
    return somePositions().map((i) => `${names[i]} = ${value(i)}`).join(", ");
  }

  /** Joined on the other table's key, so that a row has one match at most. */
  function updateFrom(): string {
    const other = queries.table();
    const readable = [...columns, ...other.columns];
    const condition = `target.c0 = ${other.rowKey} AND ${exprs.condition(scopeOf(readable), 1)}`;
    return `UPDATE target SET ${assignments(readable)} FROM ${other.sql} WHERE ${condition}`;
  }

  const source = queries.table();
  const setup = [
    "DROP TABLE IF EXISTS target",
    `CREATE TABLE target (${kinds.map((kind, i) => `${names[i]} ${words.typeOf(kind)}`).join(", ")})`,
    `INSERT INTO target SELECT ${aliased(kinds.map((kind) => exprs.column(source.columns, kind)))} FROM ${source.sql}`,
  ];
  const change = dice.choose(
    [1, insertValues],
    [2, insertRows],
    [3, () => `UPDATE target SET ${assignments(columns)}${where()}`],
    [1, updateFrom],
    [3, () => `DELETE FROM target${where()}`],
  );
  return { form: "change", setup, change, query: "SELECT * FROM target", kinds };
}
