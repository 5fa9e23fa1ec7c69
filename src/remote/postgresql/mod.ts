// PostgreSQL as an engine.
import { checkArity } from "../../common/arguments.ts";
import type { RemoteDatabase } from "../../session/attach.ts";
import { unparseFor } from "../../sql/unparser/mod.ts";
import { POSTGRESQL } from "../../sql/unparser/postgresql/mod.ts";
import type { Target } from "../../sql/unparser/target.ts";
import type { Engine, TableDefinition } from "../engine.ts";
import { databaseOf } from "../mod.ts";
import type { RemoteTable } from "../sources.ts";
import { type PostgresColumn, readTables, tableSql } from "./catalog.ts";
import { connectorOf } from "./connection.ts";
import { readCursor } from "./cursor.ts";
import { FLOAT_RANGE } from "./float_range.ts";
import { insertRows } from "./insert.ts";
import { objectionToExpr, objectionToNode } from "./objections.ts";

/** A `Pool` or a connected `Client` of the package `pg`, or a PGlite database. */
export interface PostgresClient {
  /**
   * Runs a statement.
   *
   * @param text Its SQL.
   * @returns Its result.
   */
  query(text: string): Promise<unknown>;
}

const TARGET: Target = {
  ...POSTGRESQL,
  table: ({ source, projection }) =>
    tableSql((source as RemoteTable).definition as TableDefinition<PostgresColumn>, projection),
};

/**
 * Makes a PostgreSQL database, of version 14 or later, ready for `ctx.attach`.
 *
 * @param client Your connection to it. It stays yours to close.
 * @returns The database.
 *
 * @example Query a table of a server
 * ```ts ignore
 * import pg from "pg";
 * import { SessionContext } from "quern";
 * import { postgres } from "quern/remote";
 *
 * const ctx = new SessionContext();
 * await ctx.attach("shop", postgres(new pg.Pool()));
 * console.table(await ctx.query("SELECT bakery, sum(kg) FROM shop.public.orders GROUP BY bakery"));
 * ```
 */
export function postgres(client: PostgresClient): RemoteDatabase {
  checkArity("postgres", arguments, 1);
  const connect = connectorOf(client);
  const engine: Engine<PostgresColumn> = {
    name: "PostgreSQL",
    hazard: FLOAT_RANGE,
    maxSqlBytes: 4 * 2 ** 20,
    tables: (settings) => readTables(connect, settings),
    objectionToExpr,
    objectionToNode,
    write: (plan) => unparseFor(plan, TARGET),
    run: (sql, fields, signal) => readCursor(connect, sql, fields, signal),
    insert: (table, columns, rows, request) => insertRows(connect, table, columns, rows, request),
  };
  return databaseOf(engine);
}
