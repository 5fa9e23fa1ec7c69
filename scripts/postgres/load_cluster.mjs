// Makes a cluster of the servers, and loads the tables of TPC-H's shape: load_cluster.mjs SCALE
// The two large ones are partitioned by order, and their parts are foreign tables. The rest stay on the coordinator.
import process from "node:process";
import { postgres } from "../../remote.ts";
import { openTpchFiles } from "../bench/remote_tpch.mjs";
import { pg } from "./support.mjs";

const PARTITION_KEYS = { orders: "o_orderkey", lineitem: "l_orderkey" };

const { PGHOST, PGDATABASE, PGUSER, PGPASSWORD, SHARD_PORTS } = process.env;
const ports = SHARD_PORTS.split(",");
const coordinator = new pg.Pool();
const shards = ports.map((port) => new pg.Pool({ port }));

await coordinator.query("CREATE EXTENSION postgres_fdw; CREATE SCHEMA shards");
for (const [i, port] of ports.entries()) {
  await coordinator.query(`
    CREATE SERVER shard${i} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '${PGHOST}', port '${port}',
      dbname '${PGDATABASE}', async_capable 'true', use_remote_estimate 'true', fetch_size '10000', batch_size '1000');
    CREATE USER MAPPING FOR CURRENT_USER SERVER shard${i} OPTIONS (user '${PGUSER}', password '${PGPASSWORD}')`);
}

const { ctx, tables } = await openTpchFiles(Number(process.argv[2]));
for (const { name, columns } of tables) {
  const create = `CREATE TABLE ${name} (${columns.map((column) => column.join(" "))})`;
  const key = PARTITION_KEYS[name];
  await coordinator.query(key ? `${create} PARTITION BY HASH (${key})` : create);
  for (const [i, shard] of key ? shards.entries() : []) {
    await shard.query(create);
    await coordinator.query(`
      CREATE FOREIGN TABLE shards.${name}${i} PARTITION OF ${name}
      FOR VALUES WITH (MODULUS ${shards.length}, REMAINDER ${i})
      SERVER shard${i} OPTIONS (schema_name 'public', table_name '${name}')`);
  }
}

await ctx.attach("cluster", postgres(coordinator), { writable: true });
for (const { name } of tables) {
  const count = await (await ctx.table(name)).writeTable(`cluster.public.${name}`);
  console.log(`Loaded ${count} rows of ${name}${name in PARTITION_KEYS ? ` onto ${shards.length} shards` : ""}`);
}
for (const server of [...shards, coordinator]) {
  await server.query("ANALYZE");
  await server.end();
}
