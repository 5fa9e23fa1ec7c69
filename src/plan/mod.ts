/**
 * Logical plans and expressions as plain readonly data, with their walkers and printers. `builder/` makes them for SQL
 * and frames alike, and is where names and types are resolved.
 *
 * A `Plan` is a query and a `Command` any other statement; both hold `Expr`s. A scan reads a `TableSource`, which a
 * catalog gives as a `Table`.
 *
 * May import: common, types, vector, fs, functions, formats.
 *
 * @module
 */
export type { Table } from "./catalog.ts";
export type { Command } from "./command.ts";
export type { Expr } from "./expr.ts";
export type { Plan } from "./plan.ts";
export type { TableSource } from "./table_source.ts";
