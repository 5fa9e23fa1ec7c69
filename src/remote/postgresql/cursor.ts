// The rows of a query, a batch at a time.
import type { Field } from "../../types/data_type.ts";
import { byteSize } from "../../vector/byte_size.ts";
import type { Batch } from "../../vector/vector.ts";
import { type Connector, uniqueName } from "./connection.ts";
import { decodeColumn, encodingOf } from "./transfer.ts";

/** The first fetch is small, to learn how large the rows are. */
const FIRST_ROWS = 64;
const MAX_ROWS = 8192;
const FETCH_BYTES = 4 * 2 ** 20;

export async function* readCursor(
  connect: Connector,
  sql: string,
  fields: readonly Field[],
  signal: AbortSignal,
): AsyncGenerator<Batch> {
  const names = fields.map((_, i) => `c${i + 1}`);
  const texts = fields.map(({ type }, i) => `CAST(${encodingOf(names[i], type)} AS TEXT)`);
  const cursor = uniqueName();
  const connection = await connect("read", signal);
  let cleanup: string | undefined;
  try {
    // Only a held cursor outlives its statement without a transaction. The server then keeps all of its rows.
    const hold = connection.isExclusive ? "" : " WITH HOLD";
    await connection.run(`DECLARE ${cursor} NO SCROLL CURSOR${hold} FOR SELECT ${texts.join(", ")} FROM (${sql}) AS q`);
    cleanup = `CLOSE ${cursor}`;
    for (let wanted = FIRST_ROWS;;) {
      const rows = await connection.run(`FETCH ${wanted} FROM ${cursor}`);
      const columns = fields.map((field, i) => decodeColumn(rows.map((row) => row[i]), field));
      const batch = { length: rows.length, columns };
      yield batch;
      if (rows.length < wanted) return;
      wanted = Math.min(MAX_ROWS, 8 * wanted, Math.ceil(FETCH_BYTES * wanted / byteSize(batch)));
    }
  } finally {
    await connection.release(cleanup);
  }
}
