// Drives the Parquet format directly, on files held in memory.
import { DEFAULT_SETTINGS } from "../../../src/common/settings.ts";
import type { RawOptions } from "../../../src/formats/format.ts";
import { format } from "../../../src/formats/parquet/mod.ts";
import { MemoryFileSystem } from "../../../src/fs/mod.ts";
import { joinBytes } from "../../../src/compression/codec.ts";
import { ALWAYS, type Condition } from "../../../src/types/condition.ts";
import { type DataType, type Field, field } from "../../../src/types/data_type.ts";
import type { Exact, Interval, Value } from "../../../src/types/value.ts";
import { valuesOf, vectorOf } from "../../../src/vector/values.ts";
import type { Vector } from "../../../src/vector/vector.ts";
import { type Random, SAMPLE_TYPES, sampleValues } from "../../support/sample_values.ts";

export const STORABLE_TYPES = SAMPLE_TYPES.filter((type) => type.kind !== "union");

/** Sample values, with seconds and intervals cut to the milliseconds that Parquet holds. */
export function storableValues(random: Random, type: DataType, length: number): Value[] {
  const values = sampleValues(random, type, length);
  if (type.kind === "timestamp" && type.unit === "s") {
    return (values as (Exact | null)[]).map((value) => value && Number(BigInt(value) % 10n ** 15n));
  }
  if (type.kind !== "interval" || type.unit !== "monthDayNano") return values;
  return (values as (Interval | null)[]).map((value, row) => value && [value[0], value[1], row * 1e6]);
}

export function fieldsOf(types: readonly DataType[]): Field[] {
  return types.map((type, i) => field(`c${i}`, type));
}

export async function writeVectors(fields: readonly Field[], columns: readonly Vector[], options: RawOptions = {}) {
  const pieces: Uint8Array[] = [];
  const sink = (bytes: Uint8Array) => Promise.resolve(void pieces.push(bytes.slice()));
  const writer = await format.writer(sink, fields, format.options(options, DEFAULT_SETTINGS));
  await writer.write({ length: columns[0].length, columns });
  await writer.finish();
  return joinBytes(pieces);
}

export function write(types: readonly DataType[], columns: readonly (readonly Value[])[], options: RawOptions = {}) {
  return writeVectors(fieldsOf(types), columns.map((values, i) => vectorOf(types[i], values)), options);
}

export interface Reading {
  readonly options?: RawOptions;
  readonly condition?: Condition;
  readonly batchSize?: number;
  /** The rows to ask of a batch whose first row is the `first` that the scan returns. */
  readonly choose?: (length: number, first: number) => Int32Array | null | undefined;
}

/** Opens bytes as a local file would be opened, or a Blob as a remote one. */
export async function scan(contents: Uint8Array | Blob, reading: Reading = {}) {
  const fileSystem = new MemoryFileSystem({ "t.parquet": contents });
  const file = await fileSystem.open((await fileSystem.stat("t.parquet"))!);
  const summary = await format.inspect(file, format.options(reading.options ?? {}, DEFAULT_SETTINGS));
  const { fields } = summary;
  const { condition = ALWAYS, batchSize = 8192 } = reading;
  const request = { columns: fields.map((_, i) => i), fields, condition, batchSize };
  const counters = { bytesRead: 0, bytesPruned: 0, rowsPruned: 0 };
  const splits = structuredClone(await format.split(summary, request, () => Promise.resolve(file), counters));
  async function* batches() {
    for (const split of splits) yield* format.read(file, split, request, counters);
  }
  return { summary, fields, counters, splits, batches };
}

export async function read(contents: Uint8Array | Blob, reading: Reading = {}) {
  const opened = await scan(contents, reading);
  const columns: Value[][] = opened.fields.map(() => []);
  let first = 0;
  for await (const batch of opened.batches()) {
    const rows = reading.choose ? reading.choose(batch.length, first) : null;
    first += batch.length;
    if (rows === undefined) continue;
    const vectors = columns.map((_, i) => batch.column(i, rows));
    vectors.forEach((vector, i) => valuesOf(vector).forEach((value) => columns[i].push(value)));
  }
  return { ...opened, columns };
}

/** Options that between them reach every encoding, page version and codec, and cut pages at odd places. */
export const LAYOUTS: readonly RawOptions[] = [
  {},
  { dictionary_enabled: true, data_page_row_count_limit: 37, max_row_group_size: 150, compression: "uncompressed" },
  { dictionary_enabled: true, dictionary_page_size_limit: 90, data_page_row_count_limit: 9, compression: "lz4" },
  { encoding: "plain", writer_version: "2.0", data_pagesize_limit: 200, write_batch_size: 11, compression: "lz4_raw" },
  { encoding: "delta_binary_packed", compression: "gzip(1)", bloom_filter_enabled: true },
  { encoding: "delta_length_byte_array", writer_version: "2.0", compression: "zstd" },
  { encoding: "delta_byte_array", data_page_row_count_limit: 130, statistics_enabled: "none" },
  { encoding: "byte_stream_split", compression: "brotli(1)" },
  { encoding: "rle", writer_version: "2.0" },
];
