// Reads a million rows through each client: run.mjs deno run -A scripts/postgres/million_rows.mjs [ROWS]
import process from "node:process";
import { postgres } from "../../remote.ts";
import { startPGlite } from "../../tests/support/pglite.ts";
import { compareReading } from "../bench/remote_rows.mjs";
import { pg } from "./support.mjs";

const CREATE = `
  CREATE TABLE sales AS
  SELECT n::bigint AS id, n % 1000 AS shop, 'buyer ' || n % 99991 AS buyer, (n % 40000 / 100.0)::numeric(9, 2) AS price,
    n / 7::float8 AS kg, DATE '2020-01-01' + n % 2000 AS day
  FROM generate_series(1, ${Number(process.argv[2] ?? 1_000_000)}) AS n`;

function measure(title, client, rounds) {
  const readByClient = async () => (await client.query("SELECT * FROM sales")).rows;
  return compareReading(title, postgres(client), "public.sales", readByClient, rounds);
}

const pool = new pg.Pool();
await pool.query(CREATE);
await pool.query("VACUUM ANALYZE sales");
await measure("pg's Pool", pool);
await pool.end();

const client = new pg.Client();
await client.connect();
await measure("pg's Client", client);
await client.end();

const pglite = await startPGlite();
await pglite.query(CREATE);
// Its own objects are too slow to read twice.
await measure("PGlite", pglite, 1);
await pglite.close();
