// ClickHouse in the process, and an HTTP server in front of it for `@clickhouse/client`.
import { Buffer } from "node:buffer";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

const require = createRequire(import.meta.url);

export const { Session } = require("chdb");

/** `deliver` can spoil a result on its way. `queries` are those that have come. */
export async function startHttpFront(session: InstanceType<typeof Session>) {
  const front = { queries: [] as string[], deliver: (bytes: Uint8Array): Uint8Array => bytes };
  const server = createServer(async (request, response) => {
    const query = await text(request);
    front.queries.push(query);
    if (query.startsWith("KILL")) return response.end();
    try {
      const chunks = [];
      for await (const chunk of session.queryStream(query, { format: "ArrowStream" })) chunks.push(chunk.raw());
      response.end(front.deliver(Buffer.concat(chunks)));
    } catch (error) {
      response.writeHead(500).end((error as Error).message);
    }
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const client = require("@clickhouse/client").createClient({ url, password: "s3cret", log: { level: 127 } });
  async function close(): Promise<void> {
    await client.close();
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  }
  return Object.assign(front, { client, close });
}
