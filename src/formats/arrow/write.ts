// Writes an IPC file or stream, one record batch at a time.
import { compress, joinBytes } from "../../compression/mod.ts";
import * as arrow from "../../deps/arrow.ts";
import type { Field } from "../../types/data_type.ts";
import { BatchConverter } from "../../vector/arrow/batch_converter.ts";
import { withoutViews } from "../../vector/arrow/rewrite_types.ts";
import { toArrowSchema } from "../../vector/arrow/types.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import type { Batch } from "../../vector/vector.ts";
import type { BatchWriter, ByteSink } from "../format.ts";
import { NOT_COMPRESSED } from "./body.ts";
import { encodeSchema } from "./encode_schema.ts";
import { encodeTable, integer, type Slots, structs, table } from "./flat_writer.ts";
import { BODY_CODECS, encodeMessage, endOfStream, FILE_MAGIC, VERSION_5 } from "./message.ts";
import { encodeSchemaMessage } from "./schema_message.ts";
import type { ArrowConfig } from "./options.ts";

/** A stream replaces its dictionaries before each batch. A file cannot, so it has one of each, after the batches. */
export class ArrowWriter implements BatchWriter {
  readonly #sink: ByteSink;
  readonly #signal: AbortSignal | undefined;
  readonly #fields: readonly Field[];
  readonly #options: ArrowConfig;
  readonly #schema: arrow.Schema;
  /** By id: in the order in which `encodeSchema` meets them. */
  readonly #dictionaryTypes: readonly arrow.Dictionary[];
  #converter: BatchConverter;
  /** For the footer: each message's offset, header length and body length. */
  readonly #blocks: Record<"batch" | "dictionary", number[][]> = { batch: [], dictionary: [] };
  #offset: number = 0;

  constructor(sink: ByteSink, fields: readonly Field[], options: ArrowConfig, signal: AbortSignal | undefined) {
    this.#signal = signal;
    this.#sink = sink;
    this.#fields = options.viewTypes ? fields : withoutViews(fields);
    this.#options = options;
    this.#schema = toArrowSchema(this.#fields);
    this.#converter = new BatchConverter(this.#fields, this.#schema);
    this.#dictionaryTypes = this.#schema.fields.flatMap(dictionariesOf);
  }

  async write(batch: Batch): Promise<void> {
    await this.#begin();
    if (batch.length === 0) return;
    const arrays = this.#converter.convert(batch).data.children;
    if (this.#options.stream) await this.#writeDictionaries();
    await this.#writeMessage(batch.length, arrays);
  }

  async finish(): Promise<void> {
    await this.#begin();
    await this.#writeDictionaries();
    await this.#emit(endOfStream());
    if (this.#options.stream) return;
    const { batch, dictionary } = this.#blocks;
    const schema = table(encodeSchema(this.#fields));
    const footer = encodeTable([integer(2, VERSION_5), schema, structs(8, dictionary), structs(8, batch)]);
    await this.#emit(joinBytes([footer, bytesOf(Int32Array.of(footer.length)), encodeUtf8(FILE_MAGIC)]));
  }

  async #begin(): Promise<void> {
    if (this.#offset > 0) return;
    if (!this.#options.stream) await this.#emit(encodeUtf8(`${FILE_MAGIC}\0\0`));
    await this.#emit(encodeSchemaMessage(this.#fields));
  }

  /** Those within a dictionary go before it, since a reader needs them first. */
  async #writeDictionaries(): Promise<void> {
    const converter = this.#converter;
    this.#converter = new BatchConverter(this.#fields, this.#schema);
    converter.publishDictionaries();
    for (const [id, type] of [...this.#dictionaryTypes.entries()].reverse()) {
      const values = converter.valuesOf(type);
      if (values !== undefined) await this.#writeMessage(values.length, values.data, id);
    }
  }

  async #writeMessage(length: number, columns: readonly arrow.Data[], dictionaryId?: number): Promise<void> {
    const arrays = columns.flatMap(withDescendants);
    const body: Uint8Array[] = [];
    const buffers: number[][] = [];
    let bodyLength = 0;
    for (const buffer of arrays.flatMap(buffersOf)) {
      const stored = await this.#compress(bytesOf(buffer));
      const padding = -stored.length & 7;
      buffers.push([bodyLength, stored.length]);
      body.push(stored, new Uint8Array(padding));
      bodyLength += stored.length + padding;
    }
    const codec = BODY_CODECS.findIndex((name) => name === this.#options.compression?.codec);
    const batch: Slots = [
      integer(8, length),
      structs(8, arrays.map((array) => [array.length, arrow.DataType.isUnion(array.type) ? 0 : array.nullCount])),
      structs(8, buffers),
      codec < 0 ? undefined : table([integer(1, codec)]),
      structs(8, arrays.filter(isView).map((array) => [array.variadicBuffers.length])),
    ];
    const kind = dictionaryId === undefined ? "batch" : "dictionary";
    const header = encodeMessage(
      kind,
      kind === "batch" ? batch : [integer(8, dictionaryId!), table(batch)],
      bodyLength,
    );
    if (!this.#options.stream) this.#blocks[kind].push([this.#offset, header.length, bodyLength]);
    await this.#emit(joinBytes([header, ...body]));
  }

  async #compress(plain: Uint8Array): Promise<Uint8Array> {
    const { codec = "uncompressed", level } = this.#options.compression ?? {};
    if (codec === "uncompressed" || plain.length === 0) return plain;
    const packed = await compress(codec, plain, level, this.#signal);
    const shrank = packed.length < plain.length;
    return joinBytes([
      bytesOf(BigInt64Array.of(BigInt(shrank ? plain.length : NOT_COMPRESSED))),
      shrank ? packed : plain,
    ]);
  }

  async #emit(bytes: Uint8Array): Promise<void> {
    this.#offset += bytes.length;
    await this.#sink(bytes);
  }
}

function dictionariesOf({ type }: arrow.Field): arrow.Dictionary[] {
  const within = type.children?.flatMap(dictionariesOf) ?? [];
  return arrow.DataType.isDictionary(type) ? [type, ...within] : within;
}

function withDescendants(array: arrow.Data): arrow.Data[] {
  return [array, ...array.children.flatMap(withDescendants)];
}

function isView({ typeId }: arrow.Data): boolean {
  return typeId === arrow.Type.Utf8View || typeId === arrow.Type.BinaryView;
}

/** The buffers that an array's layout has, in the format's order. */
function buffersOf({ typeIds, nullBitmap, valueOffsets, values, variadicBuffers }: arrow.Data): ArrayBufferView[] {
  return [typeIds, nullBitmap, valueOffsets, values, ...variadicBuffers].filter((buffer) => buffer !== undefined);
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
