// Hive partitions: folders named `key=value`, which give a column one value for all the files below.
import { QuernError } from "../../common/errors.ts";
import { displayLocation } from "../../fs/location.ts";
import { type DataType, type Field, UInt16, Utf8, valueType } from "../../types/data_type.ts";
import { displayValue } from "../../types/display.ts";
import { typeName } from "../../types/type_name.ts";
import type { Value } from "../../types/value.ts";
import { castValue } from "../../vector/cast/mod.ts";
import { isPartitionFolder, type ListedFile } from "./list_files.ts";

/** The type of a partition column that nothing gives one. */
export const INFERRED_PARTITION_TYPE: DataType = { kind: "dictionary", key: UInt16, value: Utf8 };

/** How Hive, Spark and others spell NULL. */
const NULL_TEXT = "__HIVE_DEFAULT_PARTITION__";

/** A partition folder's name, unescaped. */
export interface Partition {
  readonly key: string;
  readonly text: string | null;
}

export function partitionsOf({ folders }: Pick<ListedFile, "folders">): Partition[] {
  return folders.filter(isPartitionFolder).map((name) => {
    const equals = name.indexOf("=");
    const text = name.slice(equals + 1);
    return { key: unescapeName(name.slice(0, equals)), text: text === NULL_TEXT ? null : unescapeName(text) };
  });
}

/** The keys that the files lie under, which must be the same for all. */
export function inferPartitionKeys(files: readonly ListedFile[]): string[] {
  const keysOf = (file: ListedFile): string[] => partitionsOf(file).map(({ key }) => key);
  const keys = files.length === 0 ? [] : keysOf(files[0]);
  const other = files.find((file) => keysOf(file).join("/") !== keys.join("/"));
  if (other === undefined) return keys;
  const describe = (file: ListedFile): string => `${displayLocation(file.info.path)} by (${keysOf(file).join(", ")})`;
  throw new QuernError("data", `The files are partitioned differently: ${describe(files[0])}, ${describe(other)}`, {
    option: "execution.listing_table_factory_infer_partitions",
    hint: "Name the partition columns, or turn execution.listing_table_factory_infer_partitions off.",
  });
}

/**
 * A file's values for the partition columns, which its first partition folders must name in order. Undefined for a
 * file in no partition folder at all, which is no part of a partitioned table.
 */
export function partitionValues(file: ListedFile, fields: readonly Field[]): Value[] | undefined {
  if (fields.length === 0) return [];
  const partitions = partitionsOf(file);
  if (partitions.length === 0) return undefined;
  const path = displayLocation(file.info.path);
  return fields.map((field, i) => {
    if (isOf(partitions[i], field)) return parseValue(partitions[i].text, field, path);
    const [declared, found] = [fields.map(({ name }) => name), partitions.map(({ key }) => key)];
    const reason = `The table is partitioned by (${declared.join(", ")}), but the file by (${found.join(", ")})`;
    throw new QuernError("data", reason, { file: path });
  });
}

/** The values that folders give the first of the partition columns; undefined if they are not those of the table. */
export function leadingValues(folders: readonly string[], fields: readonly Field[]): Value[] | undefined {
  const partitions = partitionsOf({ folders }).slice(0, fields.length);
  if (!partitions.every((partition, i) => isOf(partition, fields[i]))) return undefined;
  try {
    return partitions.map(({ text }, i) => parseValue(text, fields[i], folders.join("/")));
  } catch {
    // It is a fault only if there is a file below, which `partitionValues` then names.
    return undefined;
  }
}

function isOf(partition: Partition | undefined, field: Field): boolean {
  return partition?.key.toLowerCase() === field.name.toLowerCase();
}

function parseValue(text: string | null, { name, type, nullable }: Field, file: string): Value {
  const stored = valueType(type);
  const isNull = text === null || (stored.kind !== "string" && (text === "" || text === "NULL"));
  const value = isNull ? null : castValue(text, Utf8, stored, { lenient: true });
  if (value !== null || (isNull && nullable)) return value;
  const reason = isNull
    ? "The partition column cannot be NULL"
    : `The partition value "${text}" is not of the type ${typeName(stored)}`;
  throw new QuernError("data", reason, { file, column: name });
}

/** Refuses a column whose values would not come back from a folder's name. */
export function checkPartitionType({ name, type }: Field): void {
  const unfit = ["binary", "fixedBinary", "list", "struct", "map", "union", "duration"];
  if (!unfit.includes(valueType(type).kind)) return;
  throw new QuernError("plan", `Cannot partition by "${name}", which has the type ${typeName(type)}`);
}

/** The name of the folder for one value of a partition column. */
export function partitionFolder({ name, type }: Field, value: Value): string {
  if (value === null) return `${escapeName(name)}=${NULL_TEXT}`;
  const text = escapeName(displayValue(value, type));
  return `${escapeName(name)}=${text === NULL_TEXT ? `%5F${text.slice(1)}` : text}`;
}

/** Escapes what a file system, a URL or a pattern would read as more than a character. */
function escapeName(text: string): string {
  return text.replace(/[\p{Cc}"#%'*/:<=>?[\\\]^{|}]|[. ]$/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x80 ? `%${code.toString(16).toUpperCase().padStart(2, "0")}` : encodeURIComponent(character);
  });
}

function unescapeName(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    // Written by something that does not escape, as in `share=100%`.
    return name;
  }
}
