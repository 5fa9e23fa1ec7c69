// A file's footer as tables, with the columns that DuckDB gives them. Field numbers are those of parquet.thrift.
import { DEFAULT_SETTINGS } from "../../common/settings.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { Binary, Bool, type DataType, type Field, field, Int64, Utf8 } from "../../types/data_type.ts";
import { displayValue, hexText } from "../../types/display.ts";
import type { Value } from "../../types/value.ts";
import { type Leaf, leavesOf } from "./column_tree.ts";
import {
  CODECS,
  CONVERTED_TYPES,
  ENCODINGS,
  LOGICAL_TYPES,
  PHYSICAL_TYPES,
  REPETITIONS,
  TIME_UNITS,
} from "./constants.ts";
import { readStoredFooter, type StoredFooter } from "./footer.ts";
import { parquetOptions } from "./options.ts";
import { readSchema } from "./schema.ts";
import { decodeStatistic } from "./statistics.ts";
import type { ThriftStruct } from "./thrift.ts";

export type FooterTableName = "chunks" | "schema" | "file" | "keyValues";

export interface FooterTable {
  readonly fields: readonly Field[];
  rowsOf(file: ReadableFile): Promise<Value[][]>;
}

/** A column's name, its type, and its value for the part of the footer that a row describes. */
type FooterColumn<Part> = readonly [name: string, type: DataType, valueOf: (part: Part) => Value | undefined];

function footerTable<Part>(
  partsOf: (footer: StoredFooter, file: ReadableFile) => readonly Part[],
  columns: readonly FooterColumn<Part>[],
): FooterTable {
  return {
    fields: columns.map(([name, type]) => field(name, type)),
    rowsOf: async (file) =>
      partsOf(await readStoredFooter(file), file).map((part) => columns.map(([, , valueOf]) => valueOf(part) ?? null)),
  };
}

interface ChunkPart {
  readonly group: ThriftStruct;
  readonly groupIndex: number;
  readonly chunk: ThriftStruct;
  readonly metadata: ThriftStruct | undefined;
  readonly statistics: ThriftStruct | undefined;
  readonly index: number;
  readonly leaf: Leaf | undefined;
}

function chunksOf({ struct }: StoredFooter): ChunkPart[] {
  const columns = readSchema(struct.structs(2), undefined, parquetOptions({}, DEFAULT_SETTINGS));
  const leaves = columns.flatMap(({ node }) => leavesOf(node));
  return struct.structs(4).flatMap((group, groupIndex) =>
    group.structs(1).map((chunk, index) => {
      const metadata = chunk.struct(3);
      return { group, groupIndex, chunk, metadata, statistics: metadata?.struct(12), index, leaf: leaves[index] };
    })
  );
}

/** A bound as text. Bytes that are no value of the column are shown in hexadecimal. */
function boundAt(id: number): (part: ChunkPart) => string | undefined {
  return ({ statistics, leaf }) => {
    const bytes = statistics?.bytes(id);
    if (bytes === undefined) return undefined;
    const value = leaf && decodeStatistic(leaf, bytes);
    return value === undefined ? hexText(bytes) : displayValue(value, leaf!.type);
  };
}

function pathOf({ metadata }: ChunkPart): string | undefined {
  return metadata?.list(3).map((name) => name instanceof Uint8Array ? new TextDecoder().decode(name) : "").join(", ");
}

function compressedBytes(group: ThriftStruct): number {
  return group.number(6) ?? group.structs(1).reduce((sum, chunk) => sum + (chunk.struct(3)?.number(7) ?? 0), 0);
}

const CHUNKS = footerTable(chunksOf, [
  ["row_group_id", Int64, ({ groupIndex }) => groupIndex],
  ["row_group_num_rows", Int64, ({ group }) => group.number(3)],
  ["row_group_num_columns", Int64, ({ group }) => group.list(1).length],
  ["row_group_bytes", Int64, ({ group }) => group.number(2)],
  ["column_id", Int64, ({ index }) => index],
  ["file_offset", Int64, ({ chunk }) => chunk.number(2)],
  ["num_values", Int64, ({ metadata }) => metadata?.number(5)],
  ["path_in_schema", Utf8, pathOf],
  ["type", Utf8, ({ metadata }) => PHYSICAL_TYPES[metadata?.number(1) ?? -1]],
  ["stats_min", Utf8, (part) => boundAt(2)(part) ?? boundAt(6)(part)],
  ["stats_max", Utf8, (part) => boundAt(1)(part) ?? boundAt(5)(part)],
  ["stats_null_count", Int64, ({ statistics }) => statistics?.number(3)],
  ["stats_distinct_count", Int64, ({ statistics }) => statistics?.number(4)],
  ["stats_min_value", Utf8, boundAt(6)],
  ["stats_max_value", Utf8, boundAt(5)],
  ["compression", Utf8, ({ metadata }) => CODECS[metadata?.number(4) ?? -1]?.replace("_hadoop", "").toUpperCase()],
  ["encodings", Utf8, ({ metadata }) => metadata?.list(2).map((code) => ENCODINGS[Number(code)] ?? code).join(", ")],
  ["index_page_offset", Int64, ({ metadata }) => metadata?.number(10)],
  ["dictionary_page_offset", Int64, ({ metadata }) => metadata?.number(11)],
  ["data_page_offset", Int64, ({ metadata }) => metadata?.number(9)],
  ["total_compressed_size", Int64, ({ metadata }) => metadata?.number(7)],
  ["total_uncompressed_size", Int64, ({ metadata }) => metadata?.number(6)],
  ["bloom_filter_offset", Int64, ({ metadata }) => metadata?.number(14)],
  ["bloom_filter_length", Int64, ({ metadata }) => metadata?.number(15)],
  ["min_is_exact", Bool, ({ statistics }) => statistics?.boolean(8)],
  ["max_is_exact", Bool, ({ statistics }) => statistics?.boolean(7)],
  ["row_group_compressed_bytes", Int64, ({ group }) => compressedBytes(group)],
]);

/** The member of the LogicalType union that is set, with its parameters. */
function describeLogicalType(union: ThriftStruct | undefined): string | undefined {
  const [name, id] = Object.entries(LOGICAL_TYPES).find(([, id]) => union?.struct(id)) ?? [];
  const member = id && union!.struct(id);
  if (!member) return undefined;
  if (name === "DECIMAL") return `DECIMAL(${member.number(2)}, ${member.number(1)})`;
  if (name === "INTEGER") return `INTEGER(${member.number(1)}, ${member.boolean(2) ? "signed" : "unsigned"})`;
  if (name !== "TIME" && name !== "TIMESTAMP") return name;
  const unit = TIME_UNITS.find((_, i) => member.struct(2)?.struct(i + 1));
  return `${name}(${unit}, ${member.boolean(1) ? "UTC" : "local"})`;
}

const SCHEMA = footerTable(({ struct }) => struct.structs(2).map((element, index) => ({ element, index })), [
  ["name", Utf8, ({ element }) => element.text(4)],
  ["type", Utf8, ({ element }) => PHYSICAL_TYPES[element.number(1) ?? -1]],
  ["type_length", Int64, ({ element }) => element.number(2)],
  ["repetition_type", Utf8, ({ element }) => REPETITIONS[element.number(3) ?? -1]],
  ["num_children", Int64, ({ element }) => element.number(5)],
  ["converted_type", Utf8, ({ element }) => CONVERTED_TYPES[element.number(6) ?? -1]],
  ["scale", Int64, ({ element }) => element.number(7)],
  ["precision", Int64, ({ element }) => element.number(8)],
  ["field_id", Int64, ({ element }) => element.number(9)],
  ["logical_type", Utf8, ({ element }) => describeLogicalType(element.struct(10))],
  ["column_id", Int64, ({ index }) => index],
]);

const FILE = footerTable((footer, { size }) => [{ ...footer, size }], [
  ["created_by", Utf8, ({ struct }) => struct.text(6)],
  ["num_rows", Int64, ({ struct }) => struct.number(3)],
  ["num_row_groups", Int64, ({ struct }) => struct.list(4).length],
  ["format_version", Int64, ({ struct }) => struct.number(1)],
  ["file_size_bytes", Int64, ({ size }) => size],
  ["footer_size", Int64, ({ length }) => length],
]);

const KEY_VALUES = footerTable(({ struct }) => struct.structs(5), [
  ["key", Binary, (entry) => entry.bytes(1)],
  ["value", Binary, (entry) => entry.bytes(2)],
]);

export const FOOTER_TABLES: Readonly<Record<FooterTableName, FooterTable>> = {
  chunks: CHUNKS,
  schema: SCHEMA,
  file: FILE,
  keyValues: KEY_VALUES,
};
