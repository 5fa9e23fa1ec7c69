// Loading a table. The rows gather in a temporary table and one statement moves them, so that it is all or nothing even
// on a connection where we can begin no transaction.
import type { InsertRequest } from "../../plan/catalog.ts";
import { POSTGRESQL } from "../../sql/unparser/postgresql/mod.ts";
import { modestPieces } from "../../vector/expanded_size.ts";
import type { Batch } from "../../vector/vector.ts";
import type { TableDefinition } from "../engine.ts";
import { type PostgresColumn, qualifiedName } from "./catalog.ts";
import { type Connector, uniqueName } from "./connection.ts";
import { encodeColumn } from "./encode.ts";

export async function insertRows(
  connect: Connector,
  table: TableDefinition,
  columns: readonly PostgresColumn[],
  rows: AsyncIterable<Batch>,
  { overwrite, signal }: InsertRequest,
): Promise<void> {
  const staging = `pg_temp.${uniqueName()}`;
  const names = columns.map(({ name }) => POSTGRESQL.identifier(name));
  const arrays = columns.map((_, i) => `CAST(CAST($${i + 1} AS TEXT) AS TEXT[])`);
  const values = columns.map(({ baseType }, i) => `CAST(${names[i]} AS ${baseType})`);
  const target = qualifiedName(table);
  const move = `INSERT INTO ${target} (${names.join(", ")}) SELECT ${values.join(", ")} FROM ${staging}`;
  // Counting the old rows makes them go first, so that a new row may have the key of one.
  const replace = `WITH gone AS (DELETE FROM ${target} RETURNING 1) ${move} WHERE (SELECT count(*) FROM gone) >= 0`;

  const connection = await connect("write", signal);
  try {
    const definitions = names.map((name) => `${name} TEXT`).join(", ");
    await connection.run(`CREATE TABLE ${staging} (${definitions})${connection.isExclusive ? " ON COMMIT DROP" : ""}`);
    const stage = `INSERT INTO ${staging} SELECT * FROM unnest(${arrays.join(", ")})`;
    for await (const whole of rows) {
      for (const { batch } of modestPieces(whole)) await connection.run(stage, batch.columns.map(encodeColumn));
    }
    await connection.run(overwrite ? replace : move);
    await connection.commit();
  } finally {
    await connection.release(`DROP TABLE IF EXISTS ${staging}`);
  }
}
