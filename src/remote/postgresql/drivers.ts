// The parts of `pg` and PGlite that are used. Neither package is imported.

/** What is read in this form is cast to text, so that no parser of the client's has a say. */
export type Row = readonly (string | null)[];

export interface PGlite {
  query(text: string, values: readonly string[], options: { rowMode: "array" }): Promise<{ rows: Row[] }>;
  execProtocolRawStream(
    message: Uint8Array,
    options: { syncToFs: boolean; onRawData(chunk: Uint8Array): void },
  ): Promise<void>;
  runExclusive(work: () => Promise<void>): Promise<void>;
  _runExclusiveTransaction(work: () => Promise<void>): Promise<void>;
  _checkReady(): Promise<void>;
  execProtocol: unknown;
}

export interface PgClient {
  query(config: { text: string; values: readonly string[]; rowMode: "array" }): Promise<{ rows: Row[] }>;
  query(query: PgQuery): void;
  readonly constructor: { Query: new (text: string, onEnd: (error: unknown) => void) => PgQuery };
  on(event: "error", listener: (error: unknown) => void): void;
  off(event: "error", listener: (error: unknown) => void): void;
  readonly host: string;
  readonly port: number;
  /** Null until it has connected. */
  readonly processID: number | null;
  readonly secretKey: number | null;
  readonly connection: PgConnection;
  /** Later versions warn of `activeQuery`, and have this instead. */
  _getActiveQuery?(): { text?: string } | null;
  readonly activeQuery?: { text?: string } | null;
}

export interface PgPool {
  connect(): Promise<PgClient & { release(destroy: boolean): void }>;
  readonly totalCount: number;
  readonly options: { readonly max: number };
}

interface PgQuery {
  submit(connection: PgConnection): unknown;
  handleRowDescription(): void;
}

export interface PgSocket {
  listeners(event: "data"): ((chunk: Uint8Array) => void)[];
  on(event: "data", listener: (chunk: Uint8Array) => void): void;
  off(event: "data", listener: (chunk: Uint8Array) => void): void;
}

interface PgConnection {
  readonly stream: PgSocket;
  connect(portOrPath: number | string, host?: string): void;
  cancel(processID: number | null, secretKey: number | null): void;
  on(event: "connect" | "error" | "end", listener: () => void): void;
}

/** Asks the server to stop a statement, if it is the one that the client is running. It takes a socket of its own. */
export function cancelStatement(client: PgClient, text: string): Promise<void> {
  const active = client._getActiveQuery ? client._getActiveQuery() : client.activeQuery;
  if (active?.text !== text) return Promise.resolve();
  const { host, port, processID, secretKey } = client;
  const connection = new (client.connection.constructor as new () => PgConnection)();
  return new Promise((resolve) => {
    connection.on("connect", () => connection.cancel(processID, secretKey));
    connection.on("error", resolve);
    connection.on("end", resolve);
    if (host.startsWith("/")) connection.connect(`${host}/.s.PGSQL.${port}`);
    else connection.connect(port, host);
  });
}
