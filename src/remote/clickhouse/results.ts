// The rows of a query, from the Arrow streams that ClickHouse sends.
import { QuernError } from "../../common/errors.ts";
import { joinBytes } from "../../compression/codec.ts";
import { type BatchMessage, readBody } from "../../formats/arrow/body.ts";
import { damaged } from "../../formats/arrow/damage.ts";
import { decodeArray } from "../../formats/arrow/decode_array.ts";
import { decodeSchema, type StoredField } from "../../formats/arrow/decode_schema.ts";
import { decodeMessage, headerRange, PREFIX_BYTES } from "../../formats/arrow/message.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { type DataType, type Field, valueType } from "../../types/data_type.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { castKernel } from "../../vector/cast/mod.ts";
import { decodeUtf8 } from "../../vector/utf8.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { SETTINGS } from "./dialect.ts";
import { type Driver, failure } from "./drivers.ts";
import { clickHouseType } from "./values.ts";

/** A String may hold any bytes, so it comes as binary and is checked here. */
const FORMAT_SETTINGS: readonly string[] = [
  "output_format_arrow_string_as_string = 0",
  "output_format_arrow_low_cardinality_as_dictionary = 0",
  "output_format_arrow_compression_method = 'none'",
];

/** Lists of keys, values and partitions may be long. */
const SIZE_SETTINGS: readonly string[] = ["max_ast_elements = 10000000", "max_expanded_ast_elements = 10000000"];

const TICKS_OF = { s: "Second", ms: "Milli", us: "Micro", ns: "Nano" } as const;

const MAX_MESSAGE_BYTES = 2000;

export async function* readResults(
  driver: Driver,
  sql: string,
  fields: readonly Field[],
  signal: AbortSignal,
  moreSettings: readonly string[],
): AsyncGenerator<Batch> {
  const items = fields.map(({ type }, i) => `${encodingOf(`c${i + 1}`, valueType(type))} AS r${i + 1}`);
  const settings = [...SETTINGS, ...FORMAT_SETTINGS, ...SIZE_SETTINGS, ...moreSettings].join(", ");
  const chunks = driver.query(`SELECT ${items.join(", ") || "1"} FROM (${sql}) SETTINGS ${settings}`, signal);
  const reader = new ByteReader(chunks[Symbol.asyncIterator]());
  try {
    for await (const { length, columns } of arrowBatches(reader)) {
      yield { length, columns: fields.map((field, i) => decodeColumn(columns[i], field)) };
    }
  } finally {
    await reader.close();
  }
}

/** Dates and times go as counts, since the Arrow types that it gives them vary with its version. */
function encodingOf(column: string, type: DataType): string {
  if (type.kind === "date") return `toInt32(toDate32(${column}))`;
  const typed = `CAST(${column} AS ${clickHouseType(type)})`;
  return type.kind === "timestamp" ? `toUnixTimestamp64${TICKS_OF[type.unit]}(${typed})` : typed;
}

function decodeColumn(column: Vector, field: Field): Vector {
  const type = valueType(field.type);
  if (type.kind === "date" || type.kind === "timestamp") return { ...column, type };
  try {
    return withScratch(heap, () => castKernel(column.type, type)(column));
  } catch (error) {
    if (!(error instanceof QuernError)) throw error;
    throw new QuernError("data", `ClickHouse gave a value that has no form here. ${error.reason}`, {
      column: field.name,
    });
  }
}

async function* arrowBatches(reader: ByteReader): AsyncGenerator<Batch> {
  let fields: StoredField[] | undefined;
  while (fields !== undefined || await reader.has(1)) {
    const prefix = await reader.peek(PREFIX_BYTES);
    // A server that fails after it has begun to answer goes on with the error's text.
    if (headerRange(prefix).start !== PREFIX_BYTES) throw failure(await reader.restAsText());
    const { end } = headerRange(prefix);
    const head = await reader.take(end);
    if (end === PREFIX_BYTES) {
      fields = undefined;
      continue;
    }
    const { kind, header, version, bodyLength } = decodeMessage(head);
    const bytes = await reader.take(bodyLength);
    if (kind === "schema") fields = decodeSchema(header);
    else if (kind !== "batch" || fields === undefined) damaged("a message is not a record batch");
    else yield await decodeBatch({ header, version, block: { offset: 0, headerLength: 0, bodyLength } }, bytes, fields);
  }
}

async function decodeBatch(message: BatchMessage, bytes: Uint8Array, fields: readonly StoredField[]): Promise<Batch> {
  const file: ReadableFile = {
    path: "",
    version: "",
    size: bytes.length,
    read(offset, length, target = new Uint8Array(length)) {
      target.set(bytes.subarray(offset, offset + length));
      return Promise.resolve(target);
    },
    close: () => Promise.resolve(),
  };
  const body = await readBody(file, message, fields, [...fields.keys()], {
    bytesRead: 0,
    bytesPruned: 0,
    rowsPruned: 0,
  });
  const decode = (field: StoredField, i: number): Vector =>
    decodeArray(body, body.columns[i], field, () => damaged("a column has a dictionary"));
  return { length: body.length, columns: withScratch(heap, () => fields.map(decode)) };
}

/** Cuts chunks of any length into the pieces that are asked for. */
class ByteReader {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #held: Uint8Array = new Uint8Array(0);

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  /** Waits for this many bytes, or for the end. */
  async has(count: number): Promise<boolean> {
    const pieces = [this.#held];
    let size = this.#held.length;
    while (size < count) {
      const { done, value } = await this.#chunks.next().catch((error) => Promise.reject(failure(error)));
      if (done) break;
      pieces.push(value);
      size += value.length;
    }
    if (pieces.length > 1) this.#held = joinBytes(pieces);
    return size >= count;
  }

  async peek(count: number): Promise<Uint8Array> {
    if (await this.has(count)) return this.#held.subarray(0, count);
    throw new QuernError("io", "The connection to ClickHouse ended before the result did");
  }

  async take(count: number): Promise<Uint8Array> {
    const bytes = await this.peek(count);
    this.#held = this.#held.subarray(count);
    return bytes;
  }

  async restAsText(): Promise<string> {
    await this.has(MAX_MESSAGE_BYTES).catch(() => {});
    return decodeUtf8(this.#held.subarray(0, MAX_MESSAGE_BYTES)).trim();
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
