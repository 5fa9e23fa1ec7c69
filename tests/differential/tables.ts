// Small tables with few different values, so that joins match, groups repeat and NULLs are everywhere.
import type { Dice } from "./dice.ts";

export type Kind = "number" | "text";

export const TABLES = ["t0", "t1", "t2", "t3"];

export const COLUMNS: readonly { name: string; kind: Kind; type: string }[] = [
  { name: "a", kind: "number", type: "INT" },
  { name: "b", kind: "number", type: "BIGINT" },
  { name: "n", kind: "number", type: "INT NOT NULL" },
  { name: "d", kind: "number", type: "DECIMAL(6, 1)" },
  { name: "s", kind: "text", type: "VARCHAR" },
];

export const WORDS = ["''", "'a'", "'ab'", "'b'", "'ba'"];

/** Statements that make the tables, in SQL that both engines read. Now and then a table is empty. */
export function createTables(dice: Dice): string[] {
  const orNull = (value: string | number) => dice.chance(0.15) ? "NULL" : value;
  const row = () => [
    orNull(dice.between(0, 4)),
    orNull(dice.between(-1, 5)),
    dice.between(0, 3),
    orNull(dice.between(0, 8) / 2),
    orNull(dice.pick(WORDS)),
  ];
  return TABLES.flatMap((table) => {
    const create = `CREATE OR REPLACE TABLE ${table} (${
      COLUMNS.map(({ name, type }) => `${name} ${type}`).join(", ")
    })`;
    if (dice.chance(0.05)) return [create];
    return [create, `INSERT INTO ${table} VALUES ${dice.some(2, 9, () => `(${row().join(", ")})`).join(", ")}`];
  });
}
