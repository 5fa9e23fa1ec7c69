// Queries tables that are spread over several PostgreSQL servers. `npm run cluster` starts those, and runs this.
import pg from "npm:pg@8.23.1";
import { SessionContext } from "../../mod.ts";
import { postgres } from "../../remote.ts";

// It finds the coordinator through PGHOST, PGPORT and their kin.
const pool = new pg.Pool();
const ctx = new SessionContext();
await ctx.attach("cluster", postgres(pool));

async function showWithPlan(sql: string): Promise<void> {
  await (await ctx.sql(sql)).show();
  const [[, plan]] = await (await ctx.sql(`EXPLAIN ${sql}`)).toStrings();
  console.log(`${plan}\n`);
}

// The servers join and add up, and only the totals come back.
await showWithPlan(`
  SELECT o_orderpriority, count(*) AS items, sum(l_extendedprice) AS value
  FROM cluster.public.orders JOIN cluster.public.lineitem ON l_orderkey = o_orderkey
  GROUP BY o_orderpriority
  ORDER BY o_orderpriority`);

// A small table of the program's own goes along, so that lineitem is not read whole.
await ctx.sql("CREATE TABLE recalls (part BIGINT, reason TEXT) AS VALUES (7, 'rust'), (42, 'cracks'), (99, 'rust')");
await showWithPlan(`
  SELECT reason, sum(l_quantity) AS units
  FROM cluster.public.lineitem JOIN recalls ON l_partkey = part
  GROUP BY reason
  ORDER BY reason`);

await pool.end();
