/**
 * Other databases as catalogs, for `ctx.attach`, and as engines for files. It loads no driver: you bring your own client.
 * Importing it also gives `toSql` the dialect `clickhouse`.
 *
 * @module
 */
import { writeStatement } from "./src/remote/clickhouse/statement.ts";
import { DIALECT_WRITERS } from "./src/sql/unparser/mod.ts";

DIALECT_WRITERS.set("clickhouse", writeStatement);

export { clickHouse, type ClickHouseOptions } from "./src/remote/clickhouse/mod.ts";
export { postgres, type PostgresClient } from "./src/remote/postgresql/mod.ts";
