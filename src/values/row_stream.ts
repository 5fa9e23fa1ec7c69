// Rows and batches that a program produces as a query reads them.
import { QuernError } from "../common/errors.ts";
import type * as arrow from "../deps/arrow.ts";
import type { Field } from "../types/data_type.ts";
import type { Value } from "../types/value.ts";
import { heap, withScratch } from "../vector/allocator.ts";
import { fromArrowBatch } from "../vector/arrow/from_arrow.ts";
import { fromArrowField } from "../vector/arrow/types.ts";
import { castKernel } from "../vector/cast/mod.ts";
import { copyVector } from "../vector/concat.ts";
import { nullsOf } from "../vector/take.ts";
import { vectorOf } from "../vector/values.ts";
import type { Batch } from "../vector/vector.ts";
import { badValue } from "./column_collector.ts";
import { describeKind, isRecord, memberOf, type ValueWriter, valueWriter } from "./from_js.ts";
import { isRecordBatch, notRow } from "./sources.ts";

/** Rows as objects, one by one or an array at a time, or apache-arrow batches. Columns are matched by name. */
export type RowSource<Row = object> =
  | Iterable<Row | readonly Row[] | arrow.RecordBatch>
  | AsyncIterable<Row | readonly Row[] | arrow.RecordBatch>;

/** Refuses what `for await` could not read. */
export function checkRowSource<Source extends RowSource<unknown>>(source: Source): Source {
  const isObject = typeof source === "object" && source !== null;
  if (isObject && (Symbol.iterator in source || Symbol.asyncIterator in source)) return source;
  throw new QuernError("config", `Rows must come as an iterable or an async iterable, not as ${describeKind(source)}`);
}

/** The `fields` of a source. Batches start small and double, so that a `LIMIT` need not wait for a slow source. */
export async function* batchesFrom(
  source: RowSource,
  fields: readonly Field[],
  batchSize: number,
): AsyncGenerator<Batch> {
  const pending = new PendingRows(fields);
  let wanted = 1;
  for await (const item of checkRowSource(source)) {
    if (isRecordBatch(item)) {
      if (pending.length > 0) yield pending.take();
      yield withScratch(heap, () => conformed(item, fields));
      continue;
    }
    const isPage = Array.isArray(item);
    for (const row of isPage ? item : [item]) {
      pending.add(row);
      if (pending.length < wanted) continue;
      yield pending.take();
      wanted = Math.min(2 * wanted, batchSize);
    }
    // The next page may cost a request that the query turns out not to need.
    if (isPage && pending.length > 0) yield pending.take();
  }
  if (pending.length > 0) yield pending.take();
}

/** A source that gives no row for this long has fallen idle. */
const LULL_MS = 2;

/** The same rows, and an empty page whenever the source falls idle, so that those that have come need not wait. */
export async function* withLulls(source: RowSource): AsyncGenerator<object> {
  if (!(Symbol.asyncIterator in source)) return yield* source;
  const iterator = source[Symbol.asyncIterator]();
  // One timer serves all the rows that come before it fires.
  let timer: ReturnType<typeof setTimeout> | undefined;
  let wake: (lull: undefined) => void;
  let pending: Promise<IteratorResult<object>> | undefined;
  try {
    for (;;) {
      const asked = pending = Promise.resolve(iterator.next());
      timer ??= setTimeout(() => wake(timer = undefined), LULL_MS);
      let next = await new Promise<IteratorResult<object> | undefined>((resolve, reject) => {
        wake = resolve;
        asked.then(resolve, reject);
      });
      if (next === undefined) yield [];
      next ??= await asked;
      pending = undefined;
      if (next.done) return;
      yield next.value;
    }
  } finally {
    clearTimeout(timer);
    // A generator closes only once its pending step has ended, which may be never.
    const closing = Promise.resolve(iterator.return?.());
    if (pending) closing.catch(() => {});
    else await closing;
  }
}

class PendingRows {
  length: number = 0;
  readonly #fields: readonly Field[];
  readonly #writers: readonly ValueWriter[];
  #columns: Value[][];
  #rowsTaken: number = 0;

  constructor(fields: readonly Field[]) {
    this.#fields = fields;
    this.#writers = fields.map(({ type }) => valueWriter(type));
    this.#columns = fields.map(() => []);
  }

  add(row: unknown): void {
    if (!isRecord(row)) throw notRow(row, this.#rowsTaken + this.length);
    this.#fields.forEach(({ name, nullable }, i) => {
      try {
        const value = this.#writers[i](memberOf(row, name));
        if (value === null && !nullable) throw forbiddenNull(name);
        this.#columns[i].push(value);
      } catch (error) {
        throw badValue(error, name, this.#rowsTaken + this.length);
      }
    });
    this.length++;
  }

  take(): Batch {
    const batch = { length: this.length, columns: this.#fields.map(({ type }, i) => vectorOf(type, this.#columns[i])) };
    this.#rowsTaken += this.length;
    this.length = 0;
    this.#columns = this.#fields.map(() => []);
    return batch;
  }
}

/** A copy, since the source may fill the same buffers again. */
function conformed(batch: arrow.RecordBatch, fields: readonly Field[]): Batch {
  const given = batch.schema.fields.map(fromArrowField);
  const { length, columns } = fromArrowBatch(batch);
  return {
    length,
    columns: fields.map(({ name, type, nullable }) => {
      const position = given.findIndex((field) => field.name === name);
      if (position < 0) throw new QuernError("data", `A batch lacks the column "${name}"`);
      if (!nullable && nullsOf(columns[position])?.includes(1)) throw forbiddenNull(name);
      return copyVector(castKernel(given[position].type, type)(columns[position]));
    }),
  };
}

function forbiddenNull(column: string): QuernError {
  return new QuernError("data", `The column "${column}" cannot be NULL`);
}
