// RETURNING. Its columns are computed with the changes, and before any is made, so a failure in them changes nothing.
import { ChunkBuilder } from "../../catalog/memory/chunks.ts";
import { ChunkSource } from "../../catalog/memory/memory_table.ts";
import { buildScan, UNNAMED_TABLE } from "../../plan/builder/relation.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Field } from "../../types/data_type.ts";
import { flatten, takeBatch } from "../../vector/take.ts";
import type { Batch, NumberVector } from "../../vector/vector.ts";
import type { WriteRequest } from "../../plan/catalog.ts";

/** The rows of a statement's query, kept whole: first the columns of its changes, and then those that it returns. */
export class ChangedRows {
  readonly #fields: readonly Field[];
  readonly #changeCount: number;
  #chunks: readonly Batch[] = [];

  /** The last `returnedCount` of the `fields` are returned. */
  constructor(fields: readonly Field[], returnedCount: number) {
    this.#fields = fields;
    this.#changeCount = fields.length - returnedCount;
  }

  /** Reads the rows, and gives a query of the changes. */
  async keep(batches: AsyncIterable<Batch>, { reserve }: WriteRequest): Promise<Plan> {
    const builder = new ChunkBuilder(reserve);
    for await (const batch of batches) builder.add(batch);
    this.#chunks = builder.finish();
    return this.#columns(0, this.#changeCount);
  }

  /** A query of the statement's result. */
  returned(): Plan {
    return this.#columns(this.#changeCount, this.#fields.length);
  }

  #columns(start: number, end: number): Plan {
    const fields = this.#fields.slice(start, end).map(({ name, type, nullable }) => ({ name, type, nullable }));
    const chunks = this.#chunks.map(({ length, columns }) => ({ length, columns: columns.slice(start, end) }));
    return buildScan(UNNAMED_TABLE, new ChunkSource(fields, chunks));
  }
}

/** The first change to each row, whose number is the first column. A join may find a row many times. */
export async function* oncePerRow(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  let seen = new Uint8Array(0);
  for await (const batch of batches) {
    const numbers = (flatten(batch.columns[0]) as NumberVector).values;
    const kept = new Int32Array(batch.length);
    let count = 0;
    for (let i = 0; i < batch.length; i++) {
      if (numbers[i] >= seen.length) {
        const grown = new Uint8Array(2 * (numbers[i] + 1));
        grown.set(seen);
        seen = grown;
      }
      if (seen[numbers[i]] === 0) kept[count++] = i;
      seen[numbers[i]] = 1;
    }
    if (count > 0) yield count === batch.length ? batch : takeBatch(batch, kept.subarray(0, count));
  }
}
