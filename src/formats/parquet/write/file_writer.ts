// Writes a file a row group at a time. Only the current row group, compressed, and the metadata are held.
import { joinBytes, littleEndianBytes } from "../../../compression/codec.ts";
import type { Field } from "../../../types/data_type.ts";
import { byteSize } from "../../../vector/byte_size.ts";
import { slice } from "../../../vector/take.ts";
import { encodeUtf8 } from "../../../vector/utf8.ts";
import type { Batch } from "../../../vector/vector.ts";
import { encodeSchemaMessage } from "../../arrow/schema_message.ts";
import type { BatchWriter, ByteSink } from "../../format.ts";
import { type Leaf, leavesOf } from "../column_tree.ts";
import { ARROW_SCHEMA_KEY, MAGIC } from "../constants.ts";
import { inColumn } from "../damaged.ts";
import type { ParquetOptions } from "../options.ts";
import { columnIndex, columnMetadata, offsetIndex } from "./chunk_metadata.ts";
import { ChunkWriter } from "./chunk_writer.ts";
import { checkColumnNames, type ColumnSettings, columnSettings } from "./column_settings.ts";
import { FileSchema } from "./file_schema.ts";
import { shred } from "./shred.ts";
import { encodeStruct, type Fields, long, struct } from "./thrift_writer.ts";

/** A row group is what one thread reads, so a file should have many. */
const ROW_GROUP_ROWS = 131_072;
const ROW_GROUP_BYTES = 2 ** 27;
/** How many rows are added between checks of the byte limits, and about how many bytes where rows are large. */
const WRITE_BATCH_ROWS = 4096;
const WRITE_BATCH_BYTES = 2 ** 24;

/** Small pieces are gathered up to this size before they go to the sink. */
const SINK_BYTES = 2 ** 18;

/** A chunk that has been written. Its indexes wait for the end of the file, where readers expect them together. */
interface WrittenChunk {
  readonly metadata: Fields;
  readonly columnIndex: Uint8Array | undefined;
  readonly offsetIndex: Uint8Array;
}

export class FileWriter implements BatchWriter {
  readonly #sink: ByteSink;
  readonly #signal: AbortSignal | undefined;
  readonly #fields: readonly Field[];
  readonly #options: ParquetOptions;
  readonly #schema: FileSchema;
  readonly #leaves: readonly { readonly leaf: Leaf; readonly settings: ColumnSettings }[];
  readonly #groups: { readonly rowCount: number; readonly chunks: readonly WrittenChunk[] }[] = [];
  /** By leaf. Empty between row groups. */
  #writers: ChunkWriter[] = [];
  #groupRows: number = 0;
  readonly #unsent: Uint8Array[] = [];
  #sentBytes: number = 0;
  #position: number = 0;

  constructor(sink: ByteSink, fields: readonly Field[], options: ParquetOptions, signal?: AbortSignal) {
    this.#sink = sink;
    this.#signal = signal;
    this.#fields = fields;
    this.#options = options;
    const { columns, paths } = this.#schema = new FileSchema(fields);
    checkColumnNames(options, paths);
    this.#leaves = columns.flatMap(leavesOf)
      .map((leaf) => ({ leaf, settings: columnSettings(leaf, paths[leaf.index], options) }));
    this.#append(encodeUtf8(MAGIC));
  }

  async write(batch: Batch): Promise<void> {
    const { maxRowGroupSize = ROW_GROUP_ROWS, maxRowGroupBytes = ROW_GROUP_BYTES } = this.#options;
    const { writeBatchSize = WRITE_BATCH_ROWS } = this.#options;
    const step = Math.min(writeBatchSize, Math.ceil((batch.length * WRITE_BATCH_BYTES) / (1 + byteSize(batch))));
    for (let start = 0; start < batch.length;) {
      if (this.#groupRows === 0) {
        this.#writers = this.#leaves.map(({ leaf, settings }) => new ChunkWriter(leaf, settings, this.#signal));
      }
      const most = Math.min(batch.length - start, maxRowGroupSize - this.#groupRows, step);
      const count = this.#writers.reduce((least, writer) => Math.min(least, writer.room), most);
      this.#addRows(batch, start, start += count);
      for (const writer of this.#writers) if (writer.isPageFull) await writer.endPage();
      const size = this.#writers.reduce((sum, writer) => sum + writer.size, 0);
      if (this.#groupRows === maxRowGroupSize || size >= maxRowGroupBytes) await this.#endRowGroup();
    }
  }

  async finish(): Promise<void> {
    if (this.#groupRows > 0) await this.#endRowGroup();
    const chunks = this.#groups.flatMap((group) => group.chunks);
    const columnIndexes = chunks.map((chunk) => chunk.columnIndex && this.#append(chunk.columnIndex));
    const offsetIndexes = chunks.map((chunk) => this.#append(chunk.offsetIndex));
    const columnChunks = chunks.map((chunk, i) =>
      struct({
        2: 0n,
        3: struct(chunk.metadata),
        4: long(offsetIndexes[i]),
        5: chunk.offsetIndex.length,
        6: long(columnIndexes[i]),
        7: chunk.columnIndex?.length,
      })
    );
    const footer = this.#footer(columnChunks);
    for (const bytes of [footer, littleEndianBytes(footer.length, 4), encodeUtf8(MAGIC)]) this.#append(bytes);
    await this.#send(0);
  }

  #addRows({ columns }: Batch, start: number, end: number): void {
    let leaf = 0;
    for (const [i, node] of this.#schema.columns.entries()) {
      try {
        for (const shreds of shred(node, slice(columns[i], start, end))) this.#writers[leaf++].add(shreds, end - start);
      } catch (error) {
        throw inColumn(error, this.#fields[i].name);
      }
    }
    this.#groupRows += end - start;
  }

  async #endRowGroup(): Promise<void> {
    const encoded = [];
    for (const writer of this.#writers.splice(0)) {
      const chunk = await writer.finish();
      encoded.push({ chunk, offset: this.#position });
      for (const page of chunk.dictionary ? [chunk.dictionary, ...chunk.pages] : chunk.pages) {
        this.#append(page.bytes);
        await this.#send(SINK_BYTES);
      }
    }
    const chunks = encoded.map(({ chunk, offset }) => ({
      metadata: {
        ...columnMetadata(chunk, offset),
        14: chunk.bloomFilter && long(this.#append(chunk.bloomFilter)),
        15: chunk.bloomFilter?.length,
      },
      columnIndex: columnIndex(chunk),
      offsetIndex: offsetIndex(chunk, offset),
    }));
    this.#groups.push({ rowCount: this.#groupRows, chunks });
    this.#groupRows = 0;
  }

  #footer(columnChunks: readonly unknown[]): Uint8Array {
    const { writerVersion, createdBy = "quern", skipArrowMetadata } = this.#options;
    const metadata = new Map(this.#options.metadata);
    if (!skipArrowMetadata) metadata.set(ARROW_SCHEMA_KEY, base64(encodeSchemaMessage(this.#fields)));
    const width = this.#leaves.length;
    const rowGroups = this.#groups.map(({ rowCount, chunks }, i) =>
      struct({
        1: columnChunks.slice(i * width, (i + 1) * width),
        2: chunks.reduce((sum, chunk) => sum + (chunk.metadata[6] as bigint), 0n),
        3: long(rowCount),
      })
    );
    return encodeStruct({
      1: writerVersion === "2.0" ? 2 : 1,
      2: this.#schema.elements,
      3: long(this.#groups.reduce((sum, group) => sum + group.rowCount, 0)),
      4: rowGroups,
      5: metadata.size === 0 ? undefined : [...metadata].map(([key, value]) => struct({ 1: key, 2: value })),
      6: createdBy,
      7: this.#leaves.map(() => struct({ 1: {} })), // Each column's statistics are in the order of its type.
    });
  }

  /** Returns where the bytes will be. */
  #append(bytes: Uint8Array): number {
    this.#unsent.push(bytes);
    return (this.#position += bytes.length) - bytes.length;
  }

  async #send(leastBytes: number): Promise<void> {
    if (this.#position - this.#sentBytes < leastBytes) return;
    this.#sentBytes = this.#position;
    await this.#sink(joinBytes(this.#unsent.splice(0)));
  }
}

function base64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
