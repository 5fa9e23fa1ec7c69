// Small tables with a column or more of each kind, and NULLs everywhere.
import type { Dice } from "../dice.ts";
import { type Dialect, spell, type Spellings } from "./dialect.ts";
import { type Kind, KINDS } from "./kinds.ts";
import type { Zone } from "./zones.ts";

interface TableColumn {
  readonly name: string;
  readonly kind: Kind;
  /** By default the type and the constants are the kind's. */
  readonly type?: string | Spellings;
  readonly values?: readonly string[];
  readonly neverNull?: boolean;
}

export const TABLES = ["t0", "t1", "t2", "t3"];

/** The first column of each table, which numbers its rows. */
export const ROW_KEY = "id";

export const COLUMNS: readonly TableColumn[] = [
  { name: "a", kind: "integer", type: "INT" },
  { name: "b", kind: "integer" },
  { name: "n", kind: "integer", type: "INT NOT NULL", neverNull: true },
  { name: "big", kind: "long" },
  {
    name: "u8",
    kind: "unsigned",
    type: { sql: "TINYINT UNSIGNED", duckdb: "UTINYINT", postgresql: "SMALLINT" },
  },
  {
    name: "u32",
    kind: "unsigned",
    type: { sql: "INT UNSIGNED", duckdb: "UINTEGER", postgresql: "BIGINT" },
    values: ["0", "1", "2", "255", "4294967295"],
  },
  { name: "u64", kind: "unsigned", values: ["0", "1", "3", "255", "4294967295", "9007199254740993"] },
  { name: "price", kind: "decimal", type: "DECIMAL(4, 2)" },
  { name: "rate", kind: "decimal", type: "DECIMAL(30, 18)", values: ["0.1", "1.005", "8.7", "1.123456789012345678"] },
  { name: "f", kind: "float" },
  { name: "f4", kind: "float", type: "REAL" },
  { name: "r", kind: "ratio" },
  { name: "s", kind: "text" },
  { name: "flag", kind: "boolean" },
  { name: "d", kind: "date" },
  { name: "ts", kind: "timestamp" },
  { name: "ms", kind: "timestamp", type: "TIMESTAMP(3)" },
  { name: "tz", kind: "instant" },
  { name: "span", kind: "interval" },
];

/** Statements that set the session's zone and make the tables. Now and then a table is empty. */
export function createTables(dice: Dice, dialect: Dialect, zone: Zone): string[] {
  const definitions = COLUMNS.map(({ name, kind, type }) => `${name} ${spell(type ?? KINDS[kind].type, dialect)}`);
  const pools = COLUMNS.map(({ kind, values = KINDS[kind].constants(zone) }) =>
    dice.some(4, 7, () => dice.pick(values))
  );
  const cell = ({ neverNull }: TableColumn, i: number) =>
    !neverNull && dice.chance(0.15) ? "NULL" : dice.pick(pools[i]);
  const row = (position: number) => `(${position}, ${COLUMNS.map(cell).join(", ")})`;
  const create = (table: string) => [
    `DROP TABLE IF EXISTS ${table}`,
    `CREATE TABLE ${table} (${ROW_KEY} INT NOT NULL, ${definitions.join(", ")})`,
    ...dice.chance(0.03) ? [] : [`INSERT INTO ${table} VALUES ${dice.some(3, 9, row).join(", ")}`],
  ];
  return [`SET TIME ZONE '${zone.name}'`, ...TABLES.flatMap(create)];
}
