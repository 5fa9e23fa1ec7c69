import { QuernError } from "../../common/errors.ts";
import { untilAborted } from "../../common/until_aborted.ts";
import type { BaseTable, ChunkSize, InsertRequest, RowEditor, TableSink, WriteRequest } from "../../plan/catalog.ts";
import type { Scan, ScanRequest, TableSource, WithText } from "../../plan/table_source.ts";
import { mayHold } from "../../types/condition.ts";
import { type Field, field, Int64 } from "../../types/data_type.ts";
import type { TableStatistics } from "../../types/statistics.ts";
import { CAN_SHARE_MEMORY, sharedHeap } from "../../vector/allocator.ts";
import { arraysOf } from "../../vector/byte_size.ts";
import { type Batch, numberVector, type Vector } from "../../vector/vector.ts";
import { boundsOf, statisticsOf } from "./chunk_statistics.ts";
import { appendChunks, CHUNK_SIZE, ChunkBuilder, chunkBytes, firstRows } from "./chunks.ts";
import { deleteRows, type Edited, updateRows } from "./edit_rows.ts";
import { inFormerShape } from "./former_shape.ts";

/** Rows in memory that never change. Field number `fields.length`, one past the last, gives each row's number. */
export class ChunkSource implements TableSource {
  readonly fields: readonly Field[];
  readonly chunks: readonly Batch[];
  readonly uniqueKeys: TableSource["uniqueKeys"];
  #statistics: TableStatistics | undefined;

  constructor(fields: readonly Field[], chunks: readonly Batch[], uniqueKeys?: TableSource["uniqueKeys"]) {
    this.fields = fields;
    this.chunks = chunks;
    this.uniqueKeys = uniqueKeys;
  }

  statistics(): TableStatistics {
    return this.#statistics ??= statisticsOf(this.fields, this.chunks);
  }

  scan({ projection, condition, counters }: ScanRequest): Promise<Scan> {
    const starts = firstRows(this.chunks);
    const batches: Batch[] = [];
    this.chunks.forEach(({ length, columns }, i) => {
      // Finding the bounds of a lone chunk would cost as much as filtering it.
      const wanted = this.chunks.length === 1 ||
        mayHold(
          condition,
          (column) => projection[column] < columns.length ? boundsOf(columns[projection[column]]) : {},
        );
      if (wanted) batches.push({ length, columns: projection.map((k) => columns[k] ?? rowNumbers(starts[i], length)) });
      else counters.rowsPruned += length;
    });
    return Promise.resolve({ kind: "batches", batches });
  }
}

/** Rows that came from text files, with what detection noted of them and the text of the columns that keep it. */
export class DetectedRows extends ChunkSource {
  readonly notes: NonNullable<TableSource["notes"]>;
  readonly stored: ChunkSource;

  /** `stored` has a field for each of `notes`, and then one for each text. */
  constructor(stored: ChunkSource, notes: NonNullable<TableSource["notes"]>) {
    const own = ({ length, columns }: Batch): Batch => ({ length, columns: columns.slice(0, notes.length) });
    super(stored.fields.slice(0, notes.length), stored.chunks.map(own), stored.uniqueKeys);
    this.notes = notes;
    this.stored = stored;
  }

  withText(): WithText {
    const textsBefore = (position: number): number =>
      this.notes.slice(0, position).filter((note) => note?.keepsText).length;
    return { source: this.stored, positionOf: (position) => this.fields.length + textsBefore(position) };
  }
}

/** The same, with the number of each row at `position`, between the fields and their text. */
function withNumberAt(position: number, { source, positionOf }: WithText, number: Field): WithText {
  const storedAt = (i: number): number => i === position ? source.fields.length : i - Number(i > position);
  return {
    source: {
      fields: source.fields.toSpliced(position, 0, number),
      statistics: () => ({ rowCount: source.statistics().rowCount }),
      scan: (request) => source.scan({ ...request, projection: request.projection.map(storedAt) }),
    },
    positionOf: (i) => positionOf(i) + 1,
  };
}

function rowNumbers(first: number, length: number): Vector {
  const numbers = sharedHeap.float64(length);
  for (let row = 0; row < length; row++) numbers[row] = first + row;
  return numberVector(Int64, numbers, null, first + length);
}

/** The columns that `ALTER TABLE` gives a table. */
export interface Reshaping extends Pick<TableSource, "fields" | "uniqueKeys"> {
  /** For each field, the position of the former one whose values it keeps, or null. */
  readonly origins: readonly (number | null)[];
  /** Starts a query of the new rows. Left out where every field has an origin. */
  readonly rows?: () => AsyncIterable<Batch>;
}

/** A table in memory. Each write puts a new `ChunkSource` in place of the old in one step. */
export class MemoryTable implements TableSource, TableSink, RowEditor {
  readonly fields: readonly Field[];
  readonly uniqueKeys: TableSource["uniqueKeys"];
  readonly chunkSize: ChunkSize = CHUNK_SIZE;
  #current: ChunkSource;
  /** The table that has had the rows since this one was altered. */
  #successor: { readonly table: MemoryTable; readonly origins: Reshaping["origins"] } | undefined;
  /** Settles when all the edits that were asked for have ended. */
  #lastEdit: Promise<void> = Promise.resolve();

  /** `chunks` come from a `ChunkBuilder`. */
  constructor(fields: readonly Field[], chunks: readonly Batch[] = [], uniqueKeys?: TableSource["uniqueKeys"]) {
    this.fields = fields;
    this.uniqueKeys = uniqueKeys;
    this.#current = new ChunkSource(fields, chunks, uniqueKeys);
  }

  get numbered(): TableSource {
    const fields = [...this.fields, field("row number", Int64, false)];
    const withText = (): WithText | undefined => {
      const text = this.withText();
      return text && withNumberAt(this.fields.length, text, fields.at(-1)!);
    };
    return {
      fields,
      notes: this.notes,
      withText,
      statistics: () => this.statistics(),
      scan: (request) => this.scan(request),
    };
  }

  /** These rows, with their last fields set aside as the text of those that keep it. */
  withNotes(notes: NonNullable<TableSource["notes"]>): MemoryTable {
    const rows = new DetectedRows(this.#current, notes);
    const table = new MemoryTable(rows.fields, [], this.uniqueKeys);
    table.#current = rows;
    return table;
  }

  get notes(): TableSource["notes"] {
    return this.snapshot().notes;
  }

  withText(): WithText | undefined {
    return this.snapshot().withText?.();
  }

  /** The table as a catalog holds it. */
  entry(): BaseTable {
    return { kind: "table", source: this, sink: this, editor: this };
  }

  statistics(): TableStatistics {
    return this.snapshot().statistics();
  }

  /** The memory that its rows take now. */
  byteSize(): number {
    return this.#stored.chunks.reduce((sum, chunk) => sum + chunkBytes(chunk), 0);
  }

  /** The rows, with any text that they keep. */
  get #stored(): ChunkSource {
    return this.#current instanceof DetectedRows ? this.#current.stored : this.#current;
  }

  get isAltered(): boolean {
    return this.#successor !== undefined;
  }

  snapshot(): TableSource {
    if (this.#successor === undefined) return this.#current;
    return inFormerShape(this.#successor.table.snapshot(), this.fields, this.#successor.origins);
  }

  scan(request: ScanRequest): Promise<Scan> {
    return this.snapshot().scan(request);
  }

  async insert(batches: AsyncIterable<Batch>, request: InsertRequest): Promise<void> {
    if (request.overwrite) {
      await this.#edit(request, async () => ({ chunks: await collectChunks(batches, request), rowCount: 0 }));
      return;
    }
    // The rows to append do not depend on other writes, so many statements can gather theirs at once.
    const added = await collectChunks(batches, request);
    await this.#edit(request, (chunks) => ({ chunks: appendChunks(chunks, added), rowCount: 0 }));
  }

  update(fields: readonly number[], find: () => AsyncIterable<Batch>, request: WriteRequest): Promise<number> {
    return this.#edit(request, async (chunks) => {
      return updateRows(chunks, fields, await collectChunks(find(), request), request);
    });
  }

  delete(find: () => AsyncIterable<Batch>, request: WriteRequest): Promise<number> {
    return this.#edit(request, async (chunks) => {
      return deleteRows(chunks, await collectChunks(find(), request), request.signal);
    });
  }

  /** Moves the rows to a table of another shape, unless `adopt` throws. This one then reads them from there. */
  reshape(
    { fields, uniqueKeys, origins, rows }: Reshaping,
    request: WriteRequest,
    adopt: (altered: MemoryTable, chunks: readonly Batch[]) => Promise<void>,
  ): Promise<void> {
    return this.#inTurn(request, async () => {
      const chunks = rows
        ? await collectChunks(rows(), request)
        : this.#current.chunks.map(({ length, columns }) => ({ length, columns: origins.map((i) => columns[i!]) }));
      const table = new MemoryTable(fields, chunks, uniqueKeys);
      await adopt(table, chunks);
      this.#successor = { table, origins };
      this.#current = new ChunkSource(this.fields, []);
    });
  }

  #edit(request: WriteRequest, change: (chunks: readonly Batch[]) => Edited | Promise<Edited>): Promise<number> {
    const { signal } = request;
    return this.#inTurn(request, async () => {
      const { chunks, rowCount } = await change(this.#stored.chunks);
      signal.throwIfAborted();
      const stored = new ChunkSource(this.#stored.fields, chunks, this.uniqueKeys);
      this.#current = this.#current instanceof DetectedRows ? new DetectedRows(stored, this.#current.notes) : stored;
      return rowCount;
    });
  }

  /** Edits take turns, so that each starts from what the last one left. */
  #inTurn<Result>({ signal }: WriteRequest, work: () => Promise<Result>): Promise<Result> {
    const previous = this.#lastEdit;
    const edit = untilAborted(previous, signal).then(() => {
      if (this.#successor === undefined) return work();
      throw new QuernError("execution", "The table was altered while the statement ran", { hint: "Run it again." });
    });
    this.#lastEdit = Promise.allSettled([previous, edit]).then(() => {});
    return edit;
  }
}

async function collectChunks(batches: AsyncIterable<Batch>, { reserve }: WriteRequest): Promise<Batch[]> {
  const builder = new ChunkBuilder(reserve);
  for await (const batch of batches) {
    if (isInSharedMemory(batch)) builder.adopt(batch);
    else builder.add(batch);
  }
  return builder.finish();
}

function isInSharedMemory({ columns }: Batch): boolean {
  return CAN_SHARE_MEMORY && columns.flatMap(arraysOf).some(({ buffer }) => buffer instanceof SharedArrayBuffer);
}
