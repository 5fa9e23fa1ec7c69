// Places row groups in a file, and ends it with the indexes and the footer. Only the metadata is held.
import { littleEndianBytes } from "../../../compression/codec.ts";
import type { Field } from "../../../types/data_type.ts";
import { encodeUtf8 } from "../../../vector/utf8.ts";
import { encodeSchemaMessage } from "../../arrow/schema_message.ts";
import { BufferedSink } from "../../buffered_sink.ts";
import type { BatchWriter, ByteSink, Segment } from "../../format.ts";
import { type SegmentPlacer, segmentWriter } from "../../segments.ts";
import { leavesOf } from "../column_tree.ts";
import { ARROW_SCHEMA_KEY, MAGIC } from "../constants.ts";
import type { ParquetOptions } from "../options.ts";
import { type ChunkSummary, offsetIndex, placedMetadata } from "./chunk_metadata.ts";
import { FileSchema } from "./file_schema.ts";
import { RowGroupEncoder } from "./row_group_encoder.ts";
import { encodeStruct, type Fields, long, struct } from "./thrift_writer.ts";

export async function parquetWriter(
  sink: ByteSink,
  fields: readonly Field[],
  options: ParquetOptions,
  signal?: AbortSignal,
): Promise<BatchWriter> {
  const encoder = new RowGroupEncoder(fields, options, signal);
  const out = new BufferedSink(sink);
  await out.write(encodeUtf8(MAGIC));
  return segmentWriter(encoder, signal, new FileWriter(out, fields, options));
}

/** A chunk that has been written. Its indexes wait for the end of the file, where readers expect them together. */
interface WrittenChunk {
  readonly metadata: Fields;
  readonly columnIndex: Uint8Array | undefined;
  readonly offsetIndex: Uint8Array;
}

class FileWriter implements SegmentPlacer<readonly ChunkSummary[]> {
  readonly #out: BufferedSink;
  readonly #fields: readonly Field[];
  readonly #options: ParquetOptions;
  readonly #groups: { readonly rowCount: number; readonly chunks: readonly WrittenChunk[] }[] = [];

  constructor(out: BufferedSink, fields: readonly Field[], options: ParquetOptions) {
    this.#out = out;
    this.#fields = fields;
    this.#options = options;
  }

  async append({ length, bytes, detail }: Segment<readonly ChunkSummary[]>): Promise<void> {
    let offset = this.#out.position;
    let bloomOffset = detail.reduce((end, chunk) => end + chunk.size, offset);
    const chunks: WrittenChunk[] = [];
    for (const chunk of detail) {
      const metadata = placedMetadata(chunk, offset, bloomOffset);
      chunks.push({ metadata, columnIndex: chunk.columnIndex, offsetIndex: offsetIndex(chunk, offset) });
      offset += chunk.size;
      bloomOffset += chunk.bloomFilterSize ?? 0;
    }
    this.#groups.push({ rowCount: length, chunks });
    await this.#writeEach(bytes);
  }

  async finish(): Promise<void> {
    const chunks = this.#groups.flatMap((group) => group.chunks);
    const columnIndexes = await this.#writeEach(chunks.map((chunk) => chunk.columnIndex));
    const offsetIndexes = await this.#writeEach(chunks.map((chunk) => chunk.offsetIndex));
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
    await this.#writeEach([footer, littleEndianBytes(footer.length, 4), encodeUtf8(MAGIC)]);
    await this.#out.flush();
  }

  #footer(columnChunks: readonly unknown[]): Uint8Array {
    const { writerVersion, createdBy = "quern", skipArrowMetadata } = this.#options;
    const metadata = new Map(this.#options.metadata);
    if (!skipArrowMetadata) metadata.set(ARROW_SCHEMA_KEY, base64(encodeSchemaMessage(this.#fields)));
    const { columns, elements } = new FileSchema(this.#fields);
    const leaves = columns.flatMap(leavesOf);
    const width = leaves.length;
    const rowGroups = this.#groups.map(({ rowCount, chunks }, i) =>
      struct({
        1: columnChunks.slice(i * width, (i + 1) * width),
        2: chunks.reduce((sum, chunk) => sum + (chunk.metadata[6] as bigint), 0n),
        3: long(rowCount),
      })
    );
    return encodeStruct({
      1: writerVersion === "2.0" ? 2 : 1,
      2: elements,
      3: long(this.#groups.reduce((sum, group) => sum + group.rowCount, 0)),
      4: rowGroups,
      5: metadata.size === 0 ? undefined : [...metadata].map(([key, value]) => struct({ 1: key, 2: value })),
      6: createdBy,
      7: leaves.map(() => struct({ 1: {} })), // Each column's statistics are in the order of its type.
    });
  }

  /** Returns where each piece is. */
  async #writeEach(pieces: readonly (Uint8Array | undefined)[]): Promise<(number | undefined)[]> {
    const offsets: (number | undefined)[] = [];
    for (const piece of pieces) {
      offsets.push(piece && this.#out.position);
      if (piece) await this.#out.write(piece);
    }
    return offsets;
  }
}

function base64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
