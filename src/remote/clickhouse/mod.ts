// ClickHouse as an engine.
import { checkArity } from "../../common/arguments.ts";
import type { RemoteDatabase } from "../../session/attach.ts";
import type { Engine } from "../engine.ts";
import { databaseOf } from "../mod.ts";
import { type ClickHouseColumn, type ClickHouseTable, readTables } from "./catalog.ts";
import { writeSql } from "./dialect.ts";
import { driverOf } from "./drivers.ts";
import { insertRows } from "./insert.ts";
import { objectionToExpr, objectionToNode } from "./objections.ts";
import { readResults } from "./results.ts";

/**
 * Makes a ClickHouse server ready for `ctx.attach`. Its databases become schemas.
 *
 * @param client A client of the package `@clickhouse/client`, or a chdb `Session`. It stays yours to close.
 * @returns The database.
 *
 * @example Query a table of a server
 * ```ts ignore
 * import { createClient } from "@clickhouse/client";
 * import { SessionContext } from "quern";
 * import { clickHouse } from "quern/remote";
 *
 * const ctx = new SessionContext();
 * await ctx.attach("logs", clickHouse(createClient()));
 * console.table(await ctx.query('SELECT page, count(*) FROM logs."default".clicks GROUP BY page'));
 * ```
 */
export function clickHouse(client: object): RemoteDatabase {
  checkArity("clickHouse", arguments, 1);
  const driver = driverOf(client);
  const engine: Engine<ClickHouseColumn> = {
    name: "ClickHouse",
    tables: () => readTables((sql, fields) => engine.run(sql, fields, new AbortController().signal)),
    objectionToExpr,
    objectionToNode,
    write: writeSql,
    run: (sql, fields, signal) => readResults(driver, sql, fields, signal),
    insert: (table, columns, rows, request) => insertRows(driver, table as ClickHouseTable, columns, rows, request),
  };
  return databaseOf(engine);
}
