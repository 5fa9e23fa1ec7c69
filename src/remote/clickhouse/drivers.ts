// One way to get a query's bytes from `@clickhouse/client` and from chdb. Neither package is imported.
import { QuernError } from "../../common/errors.ts";
import { onAbort } from "../../common/until_aborted.ts";

/** Gives the result as Arrow IPC streams, end to end. */
export type Driver = (sql: string, signal: AbortSignal) => AsyncIterable<Uint8Array>;

interface HttpClient {
  exec(request: { query: string; query_id: string; abort_signal: AbortSignal }): Promise<{
    stream: AsyncIterable<Uint8Array>;
  }>;
  command(request: { query: string }): Promise<unknown>;
}

interface ChdbSession {
  queryStream(sql: string, options: { format: string }): AsyncIterable<{ raw(): Uint8Array }>;
}

export function driverOf(client: unknown): Driver {
  const given = Object(client) as Partial<HttpClient & ChdbSession>;
  if (typeof given.queryStream === "function") return chdbDriver(client as ChdbSession);
  if (typeof given.exec === "function" && typeof given.command === "function") return httpDriver(client as HttpClient);
  throw new QuernError("config", "clickHouse takes a client of the package @clickhouse/client, or a chdb Session");
}

function httpDriver(client: HttpClient): Driver {
  return async function* (sql, signal) {
    signal.throwIfAborted();
    const id = crypto.randomUUID();
    // The server goes on with a query whose client has left. If it cannot be reached, there is no more to be done.
    let killing: Promise<unknown> | undefined;
    const kill = (): Promise<unknown> =>
      killing ??= client.command({ query: `KILL QUERY WHERE query_id = '${id}' ASYNC` }).catch(() => {});
    const stopWatching = onAbort(signal, kill);
    let isOver = false;
    try {
      yield* (await client.exec({ query: `${sql} FORMAT ArrowStream`, query_id: id, abort_signal: signal })).stream;
      isOver = true;
    } finally {
      stopWatching();
      if (!isOver) await kill();
    }
  };
}

/** A session has one stream at a time. To wait for it could be for ever, so a new query first reads it to its end. */
function chdbDriver(session: ChdbSession): Driver {
  let last: Promise<unknown> = Promise.resolve();
  let drainActive: (() => Promise<void>) | undefined;
  function inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
    const result = last.then(step);
    last = result.catch(() => {});
    return result;
  }

  return async function* (sql, signal) {
    const fetched: Promise<IteratorResult<{ raw(): Uint8Array }>>[] = [];
    const chunks = await inTurn(async () => {
      await drainActive?.();
      signal.throwIfAborted();
      // What a failed query had written is put before the next result, so that one is thrown away.
      for await (const _ of session.queryStream("SELECT 1", { format: "ArrowStream" }));
      const opened = session.queryStream(sql, { format: "ArrowStream" })[Symbol.asyncIterator]();
      drainActive = async () => {
        do fetched.push(opened.next()); while (await fetched.at(-1)!.then(({ done }) => !done, () => false));
      };
      return opened;
    });
    try {
      for (;;) {
        const { done, value } = await inTurn(() => fetched.shift() ?? chunks.next());
        if (done) return;
        yield value.raw();
      }
    } finally {
      await inTurn(async () => await chunks.return?.());
    }
  };
}
