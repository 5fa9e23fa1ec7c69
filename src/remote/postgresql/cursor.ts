// The rows of a query, a batch at a time.
import type { Field } from "../../types/data_type.ts";
import type { Batch } from "../../vector/vector.ts";
import { type Connector, uniqueName } from "./connection.ts";
import { decodeRows, wireType } from "./decode.ts";
import { DATA_ROW, messagesOfKind } from "./messages.ts";

/** The first fetch is small, to learn how large the rows are. */
const FIRST_ROWS = 64;
const MAX_ROWS = 8192;
const FETCH_BYTES = 4 * 2 ** 20;

/** Rows are given room for being this much larger than the last. */
const HEADROOM = 1.125;

export async function* readCursor(
  connect: Connector,
  sql: string,
  fields: readonly Field[],
  signal: AbortSignal,
): AsyncGenerator<Batch> {
  const items = fields.map(({ type }, i) => `CAST(c${i + 1} AS ${wireType(type)})`);
  const cursor = uniqueName();
  const reading = new AbortController();
  const connection = await connect("read", AbortSignal.any([signal, reading.signal]));
  const fetch = (rows: number, rowBytes: number): Promise<Uint8Array> => {
    const result = connection.rawRows(`FETCH ${rows} FROM ${cursor}`, Math.ceil(rows * rowBytes * HEADROOM));
    // It may fail before it is awaited, or never be.
    result.catch(() => {});
    return result;
  };
  let cleanup: string | undefined;
  try {
    // Only a held cursor outlives its statement without a transaction. The server then keeps all of its rows.
    const hold = connection.isExclusive ? "" : " WITH HOLD";
    const query = `SELECT ${items.join(", ")} FROM (${sql}) AS q`;
    await connection.run(`DECLARE ${cursor} BINARY NO SCROLL CURSOR${hold} FOR ${query}`);
    cleanup = `CLOSE ${cursor}`;
    let wanted = FIRST_ROWS;
    for (let next: Promise<Uint8Array> | undefined = fetch(wanted, 0); next;) {
      const messages: Uint8Array = await next;
      const rowStarts = messagesOfKind(messages, DATA_ROW);
      const hasMore: boolean = rowStarts.length === wanted;
      const rowBytes = messages.length / wanted;
      wanted = Math.min(MAX_ROWS, 8 * wanted, Math.ceil(FETCH_BYTES / rowBytes));
      // The server works on the next rows while these are used.
      next = hasMore ? fetch(wanted, rowBytes) : undefined;
      yield decodeRows(messages, rowStarts, fields);
    }
  } finally {
    // On a shared connection, a cancelled fetch would fail its owner's transaction.
    if (connection.isExclusive) reading.abort();
    await connection.release(cleanup);
  }
}
