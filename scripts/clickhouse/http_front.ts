// An HTTP server in front of chdb, which speaks enough of ClickHouse's protocol for `@clickhouse/client`.
import { writeFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { createRequire } from "node:module";
import { buffer } from "node:stream/consumers";
import { serving } from "../../tests/fs/support.ts";
import type { ChdbSession } from "./support.ts";

const { createClient } = createRequire(import.meta.url)("@clickhouse/client");

export const PASSWORD = "s3cret";

export class HttpFront {
  client: ReturnType<typeof createClient>;
  /** The statements that have come. */
  queries: { readonly id: string; readonly text: string }[] = [];
  /** The IDs of those that have not ended. As on a server, a query outlives its connection until it is killed. */
  readonly running: Set<string> = new Set();
  /** Sends a block of a result. A test can spoil it, or drop the connection. */
  deliver: (bytes: Uint8Array, response: ServerResponse) => Promise<unknown> | unknown = send;
  readonly #connect: () => ChdbSession;
  readonly #sessions: Map<string, ChdbSession> = new Map();

  constructor(connect: () => ChdbSession) {
    this.#connect = connect;
  }

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const parameters = new URL(request.url!, "http://front").searchParams;
    const [id, sessionId] = [parameters.get("query_id")!, parameters.get("session_id")];
    const body = await buffer(request);
    const text = parameters.get("query") ?? body.toString();
    this.queries.push({ id, text });
    const killed = /^KILL QUERY WHERE query_id = '(.*)'/.exec(text)?.[1];
    if (killed) return void response.end(String(this.running.delete(killed)));

    const session = this.#sessions.get(sessionId!) ?? this.#connect();
    if (sessionId) this.#sessions.set(sessionId, session);
    this.running.add(id);
    try {
      if (parameters.has("max_query_size")) session.query(`SET max_query_size = ${parameters.get("max_query_size")}`);
      const [, select, format = parameters.get("default_format")] = /^(SELECT .*?)(?:\sFORMAT (\w+))?$/s.exec(text) ??
        [];
      if (!select) await session.queryAsync(parameters.has("query") ? withInputAsFile(session, text, body) : text);
      for await (const chunk of select ? session.queryStream(select, { format }) : []) {
        if (!this.running.has(id)) break;
        await this.deliver(chunk.raw(), response);
      }
      response.end();
    } catch (error) {
      if (!response.headersSent) response.writeHead(500);
      response.end((error as Error).message);
    } finally {
      this.running.delete(id);
      if (!sessionId) session.close();
    }
  }

  async close(): Promise<void> {
    await this.client.close();
    this.running.clear();
    for (const session of this.#sessions.values()) session.close();
  }
}

export function send(bytes: Uint8Array, response: ServerResponse): Promise<unknown> {
  return new Promise((resolve) => {
    if (response.destroyed) return resolve(undefined);
    const done = () => resolve(response.off("close", done));
    response.once("close", done).write(bytes, done);
  });
}

/** chdb has no `input`, which reads a request's body. */
function withInputAsFile(session: ChdbSession, text: string, body: Uint8Array): string {
  const path = `${session.path}/body`;
  writeFileSync(path, body);
  return text.replace(
    /input\((.*)\) FORMAT (\w+)$/,
    (_, structure, format) => `file('${path}', ${format}, ${structure})`,
  );
}

export function withHttpFront(connect: () => ChdbSession, work: (front: HttpFront) => Promise<void>): Promise<void> {
  const front = new HttpFront(connect);
  return serving((request, response) => void front.handle(request, response), async (url) => {
    front.client = createClient({ url, password: PASSWORD, log: { level: 127 } });
    await work(front).finally(() => front.close());
  });
}
