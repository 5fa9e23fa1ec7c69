// ClickHouse, as a database to attach and as an engine for files.
import { checkArity, checkFlags, checkText } from "../../common/arguments.ts";
import { QuernError } from "../../common/errors.ts";
import { checkOptionNames } from "../../common/option_names.ts";
import type { RemoteDatabase } from "../../session/attach.ts";
import { databaseOf } from "../mod.ts";
import { driverOf } from "./drivers.ts";
import { ClickHouseEngine, type ClickHouseOptions } from "./engine.ts";

export type { ClickHouseOptions };

/**
 * Makes a ClickHouse server ready for `ctx.attach`, where its databases become schemas, and for a context's option
 * `engine`, where it runs the queries over Parquet files on S3 and HTTP.
 *
 * @param client A client of the package `@clickhouse/client`, or a chdb `Session`. It stays yours to close.
 * @param options How it reads files.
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
 *
 * @example Run a query over files on a cluster
 * ```ts ignore
 * const ctx = new SessionContext({ engine: clickHouse(createClient(), { cluster: "main" }) });
 * await ctx.registerParquet("clicks", "s3://lake/clicks/");
 * console.table(await ctx.query("SELECT page, count(*) FROM clicks GROUP BY page"));
 * ```
 */
export function clickHouse(client: object, options: ClickHouseOptions = {}): RemoteDatabase {
  checkArity("clickHouse", arguments, 2);
  checkOptionNames(options, ["cluster", "sendS3Keys", "minFileBytes"]);
  checkFlags(options, "sendS3Keys");
  const { cluster, minFileBytes = 0 } = options;
  if (cluster !== undefined) checkText(cluster, "The option cluster");
  if (typeof minFileBytes !== "number" || !(minFileBytes >= 0)) {
    throw new QuernError("config", "The option minFileBytes must be a number of bytes", { option: "minFileBytes" });
  }
  return databaseOf(new ClickHouseEngine(driverOf(client), options));
}
