// One way to run statements on `@clickhouse/client` and on chdb. Neither package is imported.
import { messageOf, QuernError } from "../../common/errors.ts";
import { onAbort, untilAborted } from "../../common/until_aborted.ts";
import { fromRecipe } from "../../fs/mod.ts";
import { called } from "../../sql/unparser/fragment.ts";
import { stringLiteral } from "./values.ts";

/** What is run for its effect. Those with one `session` see each other's temporary tables. */
export interface Command {
  /** With `rows`, it ends in `FROM`, and the driver adds the table that holds them. */
  readonly sql: string;
  readonly rows?: { readonly structure: string; readonly arrowStream: Uint8Array };
  readonly session?: string;
}

export interface Driver {
  /** Gives the result as Arrow IPC streams, end to end. */
  query(sql: string, signal: AbortSignal): AsyncIterable<Uint8Array>;
  command(command: Command, signal: AbortSignal): Promise<void>;
}

interface HttpRequest {
  readonly query: string;
  readonly values?: Uint8Array;
  readonly session_id?: string;
  readonly clickhouse_settings: Readonly<Record<string, number | undefined>>;
}

interface HttpClient {
  exec(request: HttpRequest & { query_id: string; abort_signal: AbortSignal }): Promise<{
    stream: AsyncIterable<Uint8Array>;
  }>;
  command(request: { query: string }): Promise<unknown>;
}

interface ChdbSession {
  /** The folder of its data. */
  readonly path: string;
  queryAsync(sql: string): Promise<unknown>;
  queryStream(sql: string, options: { format: string }): AsyncIterable<{ raw(): Uint8Array }>;
}

/** The most bytes of SQL that it takes by default. It parses a query before it sees that query's own settings. */
const DEFAULT_QUERY_BYTES = 262_144;

/** How long a server keeps an idle session: the most that it allows by default. */
const SESSION_SECONDS = 3600;

/** All that use one session must take turns. */
const chdbDrivers = new WeakMap<object, Driver>();

export function driverOf(client: unknown): Driver {
  const given = Object(client) as Partial<HttpClient & ChdbSession>;
  if (typeof given.queryStream === "function") {
    if (!chdbDrivers.has(given)) chdbDrivers.set(given, new ChdbDriver(client as ChdbSession));
    return chdbDrivers.get(given)!;
  }
  if (typeof given.exec === "function" && typeof given.command === "function") {
    return new HttpDriver(client as HttpClient);
  }
  throw new QuernError("config", "clickHouse takes a client of the package @clickhouse/client, or a chdb Session");
}

/** The driver's error is not kept as the cause, since it may hold the request and so the password. */
export function failure(error: unknown): QuernError {
  const isFromServer = typeof error === "string" || "type" in Object(error) || /DB::Exception/.test(messageOf(error));
  return new QuernError(isFromServer ? "execution" : "io", `ClickHouse failed: ${messageOf(error)}`);
}

/** The `max_query_size` that the text needs, if the default may be too small. A UTF-16 unit is at most three bytes. */
function sizeNeededBy(sql: string): number | undefined {
  return 3 * sql.length > DEFAULT_QUERY_BYTES ? 3 * sql.length : undefined;
}

class HttpDriver implements Driver {
  readonly #client: HttpClient;

  constructor(client: HttpClient) {
    this.#client = client;
  }

  query(sql: string, signal: AbortSignal): AsyncIterable<Uint8Array> {
    const query = `${sql} FORMAT ArrowStream`;
    return this.#send({ query, clickhouse_settings: { max_query_size: sizeNeededBy(query) } }, signal);
  }

  async command({ sql, rows, session }: Command, signal: AbortSignal): Promise<void> {
    const query = rows ? `${sql} input(${stringLiteral(rows.structure).text}) FORMAT ArrowStream` : sql;
    // Otherwise a long statement may be answered with 200 before it has failed.
    const settings = { wait_end_of_query: 1, session_timeout: session === undefined ? undefined : SESSION_SECONDS };
    const request = { query, values: rows?.arrowStream, session_id: session, clickhouse_settings: settings };
    for await (const _ of this.#send(request, signal));
  }

  async *#send(request: HttpRequest, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    signal.throwIfAborted();
    const id = crypto.randomUUID();
    // The server goes on with a query whose client has left. If it cannot be reached, there is no more to be done.
    let killing: Promise<unknown> | undefined;
    const kill = (): Promise<unknown> =>
      killing ??= this.#client.command({ query: `KILL QUERY WHERE query_id = '${id}' ASYNC` }).catch(() => {});
    const stopWatching = onAbort(signal, kill);
    let isOver = false;
    try {
      yield* (await this.#client.exec({ ...request, query_id: id, abort_signal: signal })).stream;
      isOver = true;
    } finally {
      stopWatching();
      if (!isOver) await kill();
    }
  }
}

/** A session has one stream at a time. To wait for it could be for ever, so a new statement first reads it to its end. */
class ChdbDriver implements Driver {
  readonly #session: ChdbSession;
  #last: Promise<unknown> = Promise.resolve();
  #drainActive: (() => Promise<void>) | undefined;

  constructor(session: ChdbSession) {
    this.#session = session;
  }

  async *query(sql: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    const fetched: Promise<IteratorResult<{ raw(): Uint8Array }>>[] = [];
    const opening = this.#inTurn(async () => {
      await this.#makeReady(sql, signal);
      // What a failed query had written is put before the next result, so that one is thrown away.
      for await (const _ of this.#session.queryStream("SELECT 1", { format: "ArrowStream" }));
      const opened = this.#session.queryStream(sql, { format: "ArrowStream" })[Symbol.asyncIterator]();
      // A stream that has not been asked for a block cannot be closed.
      fetched.push(opened.next());
      this.#drainActive = async () => {
        do fetched.push(opened.next()); while (await fetched.at(-1)!.then(({ done }) => !done, () => false));
      };
      await fetched[0].catch(() => {});
      return opened;
    });
    try {
      const chunks = await untilAborted(opening, signal);
      for (;;) {
        const { done, value } = await untilAborted(this.#inTurn(() => fetched.shift() ?? chunks.next()), signal);
        if (done) return;
        yield value.raw();
      }
    } finally {
      // It cannot be interrupted within a block. An abort does not wait for that, though the next statement must.
      const closing = this.#inTurn(async () => await (await opening).return?.()).catch(() => {});
      if (!signal.aborted) await closing;
    }
  }

  async command({ sql, rows }: Command, signal: AbortSignal): Promise<void> {
    if (!rows) return await this.#execute(sql, signal);
    // Its own bulk insert takes only text formats.
    const files = await fromRecipe({ kind: "local" });
    const path = `${this.#session.path}/quern_${crypto.randomUUID()}.arrows`;
    const file = await files.create!(path, signal);
    try {
      await file.write(rows.arrowStream);
      await file.commit();
    } catch (error) {
      await file.abort();
      throw error;
    }
    const table = called("file", ...[path, "ArrowStream", rows.structure].map(stringLiteral));
    await this.#execute(`${sql} ${table.text}`, signal).finally(() => files.remove!(path));
  }

  #execute(sql: string, signal: AbortSignal): Promise<void> {
    return this.#inTurn(async () => {
      await this.#makeReady(sql, signal);
      await this.#session.queryAsync(sql);
    });
  }

  async #makeReady(sql: string, signal: AbortSignal): Promise<void> {
    await this.#drainActive?.();
    signal.throwIfAborted();
    const size = sizeNeededBy(sql);
    if (size !== undefined) await this.#session.queryAsync(`SET max_query_size = ${size}`);
  }

  #inTurn<Result>(step: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(step);
    this.#last = result.catch(() => {});
    return result;
  }
}
