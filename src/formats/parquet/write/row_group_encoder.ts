// Encodes rows as row groups, on any thread. Only the current one is held, compressed.
import { yieldToEventLoop } from "../../../runtime/event_loop.ts";
import type { Field } from "../../../types/data_type.ts";
import { BytesBuilder } from "../../../vector/bytes_builder.ts";
import { modestBatches } from "../../../vector/expanded_size.ts";
import { slice } from "../../../vector/take.ts";
import { withTemporaries } from "../../../vector/temporaries.ts";
import type { Batch } from "../../../vector/vector.ts";
import { coalesce } from "../../buffered_sink.ts";
import type { Segment, SegmentEncoder } from "../../format.ts";
import { type ColumnNode, leavesOf } from "../column_tree.ts";
import { inColumn } from "../damaged.ts";
import { type ParquetOptions, rowGroupRows } from "../options.ts";
import { type ChunkSummary, summarize } from "./chunk_metadata.ts";
import { ChunkWriter, type EncodedChunk, type EncodedPage } from "./chunk_writer.ts";
import { checkColumnNames, columnSettings } from "./column_settings.ts";
import { FileSchema } from "./file_schema.ts";
import { shred } from "./shred.ts";

const ROW_GROUP_BYTES = 2 ** 27;
/** How many rows are added between checks of the byte limits. */
const WRITE_BATCH_ROWS = 4096;
/** Fewer are where they would take more than this for each leaf, within the two bounds. */
const LEAF_BATCH_BYTES = 2 ** 17;
const MIN_BATCH_BYTES = 2 ** 22;
const MAX_BATCH_BYTES = 2 ** 26;

/** Its bytes are the chunks in order, and then their Bloom filters. */
type RowGroup = Segment<readonly ChunkSummary[]>;

export class RowGroupEncoder implements SegmentEncoder<readonly ChunkSummary[]> {
  readonly #fields: readonly Field[];
  readonly #options: ParquetOptions;
  readonly #signal: AbortSignal | undefined;
  readonly #columns: readonly ColumnNode[];
  /** By leaf. */
  readonly #writers: readonly ChunkWriter[];
  #rowCount: number = 0;

  constructor(fields: readonly Field[], options: ParquetOptions, signal?: AbortSignal) {
    const { columns, paths } = new FileSchema(fields);
    checkColumnNames(options, paths);
    const workspace = { body: new BytesBuilder(0), spareTables: [] };
    this.#fields = fields;
    this.#options = options;
    this.#signal = signal;
    this.#columns = columns;
    this.#writers = columns.flatMap(leavesOf)
      .map((leaf) => new ChunkWriter(leaf, columnSettings(leaf, paths[leaf.index], options), workspace, signal));
  }

  async *add(batch: Batch): AsyncGenerator<RowGroup> {
    const { maxRowGroupBytes = ROW_GROUP_BYTES, writeBatchSize = WRITE_BATCH_ROWS } = this.#options;
    const maxRows = rowGroupRows(this.#options);
    const batchBytes = Math.min(MAX_BATCH_BYTES, Math.max(MIN_BATCH_BYTES, LEAF_BATCH_BYTES * this.#writers.length));
    for (const rows of modestBatches(batch, writeBatchSize, batchBytes)) {
      for (let start = 0; start < rows.length;) {
        const most = Math.min(rows.length - start, maxRows - this.#rowCount);
        const count = this.#writers.reduce((least, writer) => Math.min(least, writer.room), most);
        await this.#addRows(rows, start, start += count);
        for (const writer of this.#writers) if (writer.isPageFull) await writer.endPage();
        const size = this.#writers.reduce((sum, writer) => sum + writer.size, 0);
        if (this.#rowCount === maxRows || size >= maxRowGroupBytes) yield* this.flush();
      }
    }
  }

  async *flush(): AsyncGenerator<RowGroup> {
    const length = this.#rowCount;
    if (length === 0) return;
    const chunks: EncodedChunk[] = [];
    for (const writer of this.#writers) chunks.push(await writer.endChunk());
    const pages = chunks.flatMap<EncodedPage>(({ dictionary, pages }) => dictionary ? [dictionary, ...pages] : pages);
    const bloomFilters = chunks.flatMap(({ bloomFilter }) => bloomFilter ? [bloomFilter] : []);
    this.#rowCount = 0;
    const bytes = coalesce([...pages.map((page) => page.bytes), ...bloomFilters]);
    yield { length, bytes, detail: chunks.map(summarize) };
  }

  async #addRows({ columns }: Batch, start: number, end: number): Promise<void> {
    let leaf = 0;
    for (const [i, node] of this.#columns.entries()) {
      const pause = yieldToEventLoop(this.#signal);
      if (pause) await pause;
      try {
        withTemporaries(() => {
          for (const shreds of shred(node, slice(columns[i], start, end))) {
            this.#writers[leaf++].add(shreds, end - start);
          }
        });
      } catch (error) {
        throw inColumn(error, this.#fields[i].name);
      }
    }
    this.#rowCount += end - start;
  }
}
