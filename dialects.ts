/**
 * Front ends for the SQL of MySQL, MariaDB, SQLite, SQL Server and BigQuery. They need the package `node-sql-parser`.
 *
 * @module
 */
export { type DialectName, loadDialect } from "./src/dialects/mod.ts";
export type { Dialect } from "./src/sql/dialect.ts";
