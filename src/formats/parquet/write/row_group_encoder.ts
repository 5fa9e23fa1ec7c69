// Encodes rows as row groups, on any thread. Only the current one is held, compressed.
import type { Field } from "../../../types/data_type.ts";
import { byteSize } from "../../../vector/byte_size.ts";
import { BytesBuilder } from "../../../vector/bytes_builder.ts";
import { slice } from "../../../vector/take.ts";
import { withTemporaries } from "../../../vector/temporaries.ts";
import type { Batch } from "../../../vector/vector.ts";
import { BufferedSink } from "../../buffered_sink.ts";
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
/** How many rows are added between checks of the byte limits, and about how many bytes where rows are large. */
const WRITE_BATCH_ROWS = 4096;
const WRITE_BATCH_BYTES = 2 ** 24;

/** Its bytes are the chunks in order, and then their Bloom filters. */
type RowGroup = Segment<readonly ChunkSummary[]>;

export class RowGroupEncoder implements SegmentEncoder<readonly ChunkSummary[]> {
  readonly #fields: readonly Field[];
  readonly #options: ParquetOptions;
  readonly #columns: readonly ColumnNode[];
  /** By leaf. */
  readonly #writers: readonly ChunkWriter[];
  #rowCount: number = 0;

  constructor(fields: readonly Field[], options: ParquetOptions, signal?: AbortSignal) {
    const { columns, paths } = new FileSchema(fields);
    checkColumnNames(options, paths);
    const body = new BytesBuilder(0);
    this.#fields = fields;
    this.#options = options;
    this.#columns = columns;
    this.#writers = columns.flatMap(leavesOf)
      .map((leaf) => new ChunkWriter(leaf, columnSettings(leaf, paths[leaf.index], options), body, signal));
  }

  async *add(batch: Batch): AsyncGenerator<RowGroup> {
    const { maxRowGroupBytes = ROW_GROUP_BYTES, writeBatchSize = WRITE_BATCH_ROWS } = this.#options;
    const maxRows = rowGroupRows(this.#options);
    const step = Math.min(writeBatchSize, Math.ceil((batch.length * WRITE_BATCH_BYTES) / (1 + byteSize(batch))));
    for (let start = 0; start < batch.length;) {
      const most = Math.min(batch.length - start, maxRows - this.#rowCount, step);
      const count = this.#writers.reduce((least, writer) => Math.min(least, writer.room), most);
      this.#addRows(batch, start, start += count);
      for (const writer of this.#writers) if (writer.isPageFull) await writer.endPage();
      const size = this.#writers.reduce((sum, writer) => sum + writer.size, 0);
      if (this.#rowCount === maxRows || size >= maxRowGroupBytes) yield* this.flush();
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
    const bytes: Uint8Array[] = [];
    const out = new BufferedSink((piece) => Promise.resolve(void bytes.push(piece)));
    for (const piece of [...pages.flatMap((page) => page.pieces), ...bloomFilters]) await out.write(piece);
    await out.flush();
    yield { length, bytes, detail: chunks.map(summarize) };
  }

  #addRows({ columns }: Batch, start: number, end: number): void {
    let leaf = 0;
    for (const [i, node] of this.#columns.entries()) {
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
