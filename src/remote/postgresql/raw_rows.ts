// A statement's rows as the server sent them. Left to itself, each driver would make a string of every cell.
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { viewOf } from "../../vector/utf8.ts";
import type { PgClient, PGlite, PgSocket } from "./drivers.ts";
import {
  COMMAND_COMPLETE,
  DATA_ROW,
  ERROR_RESPONSE,
  errorIn,
  HEADER_BYTES,
  messageEnd,
  queryMessage,
} from "./messages.ts";

/** It takes the locks that PGlite's own `query` does. */
export async function rawRowsOfPGlite(database: PGlite, text: string, expectedBytes: number): Promise<Uint8Array> {
  const received = new BytesBuilder(0, expectedBytes);
  const options = { syncToFs: false, onRawData: (chunk: Uint8Array): void => received.appendBytes(chunk) };
  await database._checkReady();
  await database._runExclusiveTransaction(() =>
    database.runExclusive(() => database.execProtocolRawStream(queryMessage(text), options))
  );
  const messages = received.data.subarray(0, received.size);
  const error = errorIn(messages);
  if (error) throw error;
  return messages;
}

export function rawRowsOfPg(client: PgClient, text: string, expectedBytes: number): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const tap = new RowTap(client.connection.stream, expectedBytes);
    const query = new client.constructor.Query(text, (error) => {
      tap.giveUp();
      if (error) reject(error);
      else resolve(tap.messages);
    });
    const submit = query.submit.bind(query);
    query.submit = (connection) => {
      tap.attach();
      return submit(connection);
    };
    query.handleRowDescription = () => tap.beginRows();
    client.query(query);
  });
}

/** Stands between a socket and pg's parser for one statement. It keeps the rows, and passes all else on. */
class RowTap {
  readonly #socket: PgSocket;
  readonly #received: BytesBuilder;
  #parsers: ((chunk: Uint8Array) => void)[] = [];
  #state: "waiting" | "rows" | "failed" = "waiting";
  /** Where the first message that has not been looked at starts. */
  #at: number = 0;

  constructor(socket: PgSocket, expectedBytes: number) {
    this.#socket = socket;
    this.#received = new BytesBuilder(0, expectedBytes);
  }

  get messages(): Uint8Array {
    return this.#received.data.subarray(0, this.#at);
  }

  attach(): void {
    this.#parsers = this.#socket.listeners("data");
    this.#socket.on("data", this.#onData);
    for (const parser of this.#parsers) this.#socket.off("data", parser);
  }

  beginRows(): void {
    if (this.#state === "waiting") this.#state = "rows";
  }

  /** Stops waiting for rows. Those that have begun are still followed to their end. */
  giveUp(): void {
    if (this.#state === "waiting") this.#state = "failed";
  }

  readonly #onData = (chunk: Uint8Array): void => {
    // The parser may be midway through a notification. Fed a byte at a time, it shows just where the rows begin.
    let used = 0;
    while (this.#state === "waiting" && used < chunk.length) this.#passOn(chunk.subarray(used, ++used));
    if (this.#state === "failed") return this.#detach(chunk.subarray(used));
    this.#received.appendBytes(chunk, used);
    // The parser needs Node's `Buffer`, which not every runtime has by that name.
    const Buffer = chunk.constructor as Uint8ArrayConstructor;
    const { data, size } = this.#received;
    const view = viewOf(data);
    while (this.#at + HEADER_BYTES <= size) {
      const start = this.#at;
      const kind = data[start];
      const isLast = kind === COMMAND_COMPLETE || kind === ERROR_RESPONSE;
      if (isLast) return this.#detach(Buffer.from(data.subarray(start, size)));
      const end = messageEnd(view, start);
      if (end > size) return;
      if (kind !== DATA_ROW) this.#passOn(Buffer.from(data.subarray(start, end)));
      this.#at = end;
    }
  };

  #passOn(bytes: Uint8Array): void {
    for (const parser of this.#parsers) parser(bytes);
  }

  #detach(rest: Uint8Array): void {
    for (const parser of this.#parsers) this.#socket.on("data", parser);
    this.#socket.off("data", this.#onData);
    this.#passOn(rest);
  }
}
