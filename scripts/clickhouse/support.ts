// ClickHouse in the process, with a cluster of two shards.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { type AttachOptions, SessionContext, type SessionOptions } from "../../mod.ts";
import { clickHouse } from "../../remote.ts";

// Its S3 client would otherwise ask the network for the machine's region and keys.
process.env.AWS_EC2_METADATA_DISABLED = "true";

const { drainPending, Session } = createRequire(import.meta.url)("chdb");

export type ChdbSession = InstanceType<typeof Session>;

/** The ID of the keys that the server itself has for S3. */
export const SERVER_KEY_ID = "server-id";

/** Shards that have the server's own port are run within the process. */
function configuration(port: number): string {
  const shard = `<shard><replica><host>127.0.0.1</host><port>${port}</port></replica></shard>`;
  return `<clickhouse>
    <tcp_port>${port}</tcp_port>
    <remote_servers><pair>${shard}${shard}</pair></remote_servers>
    <s3>
      <use_environment_credentials>false</use_environment_credentials>
      <region>test</region>
      <access_key_id>${SERVER_KEY_ID}</access_key_id>
      <secret_access_key>server-secret</secret_access_key>
    </s3>
  </clickhouse>`;
}

/** Runs `work` on an empty server with the cluster `pair`. `connect` opens another session of the same server. */
export async function withClickHouse<Result>(
  work: (session: ChdbSession, connect: () => ChdbSession) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "quern-clickhouse-"));
  // It listens on no port. This holds the one that it believes it has, so that it can reach no other program.
  const holder = createServer((socket) => socket.destroy());
  await new Promise<void>((resolve) => holder.listen(0, "127.0.0.1", resolve));
  writeFileSync(join(folder, "config.xml"), configuration((holder.address() as AddressInfo).port));
  const connect = () => new Session(join(folder, "data"), { connectionArgs: [`--config-file=${folder}/config.xml`] });
  const session = connect();
  try {
    return await work(session, connect);
  } finally {
    await drainPending();
    session.close();
    holder.close();
    rmSync(folder, { recursive: true });
  }
}

/** Makes `name` a `Distributed` table of the rows of `stored`, which the shards divide by the whole number `key`. */
export function distribute(session: ChdbSession, name: string, stored: string, key: string): void {
  session.query(`CREATE OR REPLACE VIEW ${name}_shard AS SELECT * FROM ${stored} WHERE ${key} % 2 = shardNum() - 1`);
  session.query(`CREATE OR REPLACE TABLE ${name} AS ${stored} ENGINE = Distributed(pair, default, ${name}_shard)`);
}

/** A context in which a bare name is a table of the server's. */
export async function attached(
  client: object,
  options?: AttachOptions,
  sessionOptions?: SessionOptions,
): Promise<SessionContext> {
  const ctx = new SessionContext(sessionOptions);
  await ctx.attach("far", clickHouse(client), options);
  await ctx.script("SET catalog.default_catalog = 'far'; SET catalog.default_schema = 'default'");
  return ctx;
}

export async function cells(ctx: SessionContext, sql: string): Promise<(string | null)[][]> {
  return (await ctx.sql(sql)).toStrings();
}

export async function planOf(ctx: SessionContext, sql: string): Promise<string> {
  return (await cells(ctx, `EXPLAIN ${sql}`))[0][1]!;
}
