// Runs a query over a folder on S3, first here and then on a ClickHouse cluster. compose.yaml starts both, and runs this.
import process from "node:process";
import { createClient } from "npm:@clickhouse/client@1.25.0";
import { SessionContext, type SessionOptions } from "../../mod.ts";
import { clickHouse } from "../../remote.ts";

// S3 is found through AWS_ENDPOINT_URL and its kin.
await new SessionContext().sql(`
  COPY (SELECT value % 7 AS page, value % 1000 AS ms, 2021 + value % 4 AS year FROM range(1000000))
  TO 's3://lake/clicks/' STORED AS PARQUET PARTITIONED BY (year)`);

async function report(options: SessionOptions): Promise<void> {
  const ctx = new SessionContext(options);
  await ctx.registerParquet("clicks", "s3://lake/clicks/");
  const sql =
    "SELECT page, count(*) AS clicks, max(ms) AS slowest FROM clicks WHERE year > '2022' GROUP BY 1 ORDER BY 1";
  await (await ctx.sql(sql)).show();
  const [[, plan]] = await (await ctx.sql(`EXPLAIN ${sql}`)).toStrings();
  console.log(`${plan}\n`);
}

await report({});

// The same program, with one more option. These files are so small that they would otherwise be read here.
const { CLICKHOUSE_URL: url, CLICKHOUSE_PASSWORD: password, CLICKHOUSE_CLUSTER: cluster } = process.env;
const client = createClient({ url, password });
await report({ engine: clickHouse(client, { cluster, sendS3Keys: true, minFileBytes: 0 }) });
await client.close();
