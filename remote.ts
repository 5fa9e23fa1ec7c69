/**
 * Other databases as catalogs, for `ctx.attach`. It loads no driver: you bring your own client.
 *
 * @module
 */
export { postgres, type PostgresClient } from "./src/remote/postgresql/mod.ts";
