/**
 * Other databases as catalogs, for `ctx.attach`. It loads no driver: you bring your own client.
 *
 * @module
 */
export { clickHouse } from "./src/remote/clickhouse/mod.ts";
export { postgres, type PostgresClient } from "./src/remote/postgresql/mod.ts";
