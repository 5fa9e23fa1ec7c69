// One way to run statements on a pool, a single client and PGlite.
import { type ErrorKind, messageOf, QuernError } from "../../common/errors.ts";
import { onAbort, untilAborted } from "../../common/until_aborted.ts";
import { cancelStatement, type PgClient, type PGlite, type PgPool, type Row } from "./drivers.ts";
import { rawRowsOfPg, rawRowsOfPGlite } from "./raw_rows.ts";

/** Each is cancelled if the signal is aborted. */
interface Statements {
  run(text: string, values?: readonly string[]): Promise<Row[]>;
  /** Messages of the wire protocol, among which are the statement's rows. */
  rawRows(text: string, expectedBytes: number): Promise<Uint8Array>;
}

/** The use of a connection for one read or write. */
export interface Connection extends Statements {
  /** Whether it is ours alone, in a transaction. If not, others' statements may come between ours, so we begin none. */
  readonly isExclusive: boolean;
  /** Makes what was written last. */
  commit(): Promise<void>;
  /** Gives it back, and never throws. `cleanup` removes what would otherwise be left on a shared connection. */
  release(cleanup?: string): Promise<void>;
}

export type Connector = (purpose: "read" | "write", signal?: AbortSignal) => Promise<Connection>;

type Runner = (signal: AbortSignal) => Statements;

const ROWS_AS_ARRAYS = { rowMode: "array" } as const;

/** By default the server plans a cursor for its first tenth of the rows. */
const BEGIN_READING = "BEGIN READ ONLY; SET LOCAL cursor_tuple_fraction = 1";

const NEVER: AbortSignal = new AbortController().signal;

/** By the start of the SQLSTATE. An error without one comes from the network. */
const ERROR_KINDS: readonly (readonly [RegExp, ErrorKind])[] = [
  [/^(08|57P)/, "io"],
  [/^(28|42501|25006)/, "permission"],
  [/^(53|54)/, "resources"],
];

export function connectorOf(client: unknown): Connector {
  const given = Object(client) as Partial<PGlite & PgPool & PgClient>;
  if (typeof given.execProtocolRawStream === "function") return sharing(pgliteRunner(client as PGlite));
  if (given.execProtocol) throw new QuernError("config", "This PGlite is too old: it lacks execProtocolRawStream");
  if (typeof given.connect === "function" && given.totalCount !== undefined) return pooling(client as PgPool);
  if (typeof given.query === "function" && given.connection !== undefined) return sharing(pgRunner(client as PgClient));
  throw new QuernError("config", "postgres takes a Pool or a Client of the package pg, or a PGlite database");
}

/** A name for a cursor or a temporary table that nothing else on the connection has. */
export function uniqueName(): string {
  return `quern_${crypto.getRandomValues(new Uint32Array(3)).join("_")}`;
}

/** The driver's error is not kept as the cause, since it may hold the client and so the password. */
function fail(error: unknown): never {
  const { code, severity } = Object(error) as { code?: string; severity?: string };
  if (severity === undefined || code === undefined) {
    throw new QuernError("io", `The connection to PostgreSQL failed: ${messageOf(error) || code}`);
  }
  const kind = ERROR_KINDS.find(([start]) => start.test(code))?.[1] ?? "execution";
  throw new QuernError(kind, `PostgreSQL failed: ${messageOf(error)} (SQLSTATE ${code})`);
}

function pgliteRunner(database: PGlite): Runner {
  const start = async <Result>(signal: AbortSignal, statement: () => Promise<Result>): Promise<Result> => {
    signal.throwIfAborted();
    return await statement().catch(fail);
  };
  return (signal) => ({
    run: async (text, values = []) => (await start(signal, () => database.query(text, values, ROWS_AS_ARRAYS))).rows,
    rawRows: (text, expectedBytes) => start(signal, () => rawRowsOfPGlite(database, text, expectedBytes)),
  });
}

/** The last statement of ours on each client. */
const lastStatements = new WeakMap<PgClient, Promise<unknown>>();

function pgRunner(client: PgClient): Runner {
  /** Statements take turns, so that a request to cancel one cannot reach the next. */
  function start<Result>(text: string, signal: AbortSignal, statement: () => Promise<Result>): Promise<Result> {
    const earlier = lastStatements.get(client) ?? Promise.resolve();
    const result = earlier.then(() => cancellably(client, text, signal, statement));
    lastStatements.set(client, result.then(() => {}, () => {}));
    return result;
  }
  return (signal) => ({
    run: async (text, values = []) =>
      (await start(text, signal, () => client.query({ text, values, ...ROWS_AS_ARRAYS }))).rows,
    rawRows: (text, expectedBytes) => start(text, signal, () => rawRowsOfPg(client, text, expectedBytes)),
  });
}

async function cancellably<Result>(
  client: PgClient,
  text: string,
  signal: AbortSignal,
  statement: () => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  if (client.connection === undefined) throw new QuernError("config", "Use pg's own Pool, and not that of pg.native");
  // It would queue the statement for ever.
  if (client.processID === null) throw new QuernError("config", "The pg Client is not connected: await connect()");
  let cancelling: Promise<void> | undefined;
  const stopWatching = onAbort(signal, () => cancelling = cancelStatement(client, text));
  try {
    return await statement().catch(fail);
  } finally {
    stopWatching();
    await cancelling;
  }
}

function sharing(runner: Runner): Connector {
  return (_, signal = NEVER) =>
    Promise.resolve({
      isExclusive: false,
      ...runner(signal),
      commit: () => Promise.resolve(),
      async release(cleanup) {
        // It fails only if the connection is lost or its owner's transaction has failed, and either cleans up too.
        if (cleanup) await runner(NEVER).run(cleanup).catch(() => {});
      },
    });
}

/** A write may read the same database through a second connection, so writes take turns and never hold them all. */
function pooling(pool: PgPool): Connector {
  let lastWrite: Promise<unknown> = Promise.resolve();
  return async (purpose, signal = NEVER) => {
    if (purpose === "read") return await transaction(pool, BEGIN_READING, signal, () => {});
    if (pool.options.max < 2) throw new QuernError("config", "Writing needs a pool of at least two connections");
    const earlier = lastWrite;
    let endTurn!: () => void;
    lastWrite = Promise.all([earlier, new Promise<void>((resolve) => endTurn = resolve)]).then(() => {});
    try {
      await untilAborted(earlier, signal);
      return await transaction(pool, "BEGIN", signal, endTurn);
    } catch (error) {
      endTurn();
      throw error;
    }
  };
}

async function transaction(pool: PgPool, begin: string, signal: AbortSignal, onEnd: () => void): Promise<Connection> {
  const connecting = pool.connect().catch(fail);
  const client = await untilAborted(connecting, signal).catch((error) => {
    connecting.then((late) => late.release(false), () => {});
    throw error;
  });
  // Unheard, the loss of the connection would end the process. The next statement reports it.
  const ignore = (): void => {};
  client.on("error", ignore);
  const runner = pgRunner(client);
  let isOpen = true;
  const connection: Connection = {
    isExclusive: true,
    ...runner(signal),
    async commit() {
      await connection.run("COMMIT");
      isOpen = false;
    },
    async release() {
      const isBroken = isOpen && await runner(NEVER).run("ROLLBACK").then(() => false, () => true);
      if (!isBroken) client.off("error", ignore);
      client.release(isBroken);
      onEnd();
    },
  };
  try {
    await connection.run(begin);
    return connection;
  } catch (error) {
    await connection.release();
    throw error;
  }
}
