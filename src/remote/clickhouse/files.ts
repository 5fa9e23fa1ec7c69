// A table over files as a call of `s3` or `url`, which is given the very files and columns that Quern found.
import type { TableFile } from "../../catalog/listing/file_set.ts";
import { QuernError } from "../../common/errors.ts";
import type { DirectAccess } from "../../fs/file_system.ts";
import type { S3Credentials } from "../../fs/mod.ts";
import { atom, called, type Fragment, listed } from "../../sql/unparser/fragment.ts";
import type { Field } from "../../types/data_type.ts";
import type { FileTable } from "../file_tables.ts";
import { objectionToFile } from "./parquet.ts";
import { clickHouseType, identifier, stringLiteral, writeValue } from "./values.ts";

/** How the engine reaches files. */
export interface FileAccess {
  readonly cluster?: string;
  /** The keys to send, by the file system that they are for. */
  readonly keys?: ReadonlyMap<DirectAccess, S3Credentials>;
}

/** With its defaults it would guess partitions, skip missing files, and fill in or bend values. */
export const FILE_SETTINGS: readonly string[] = [
  "use_hive_partitioning = 0",
  "allow_archive_path_syntax = 0",
  "glob_expansion_max_elements = 10000000",
  "http_skip_not_found_url_for_globs = 0",
  "s3_ignore_file_doesnt_exist = 0",
  "max_http_get_redirects = 10",
  "use_cache_for_count_from_files = 0",
  "date_time_overflow_behavior = 'throw'",
  "input_format_null_as_default = 0",
  "input_format_parquet_allow_missing_columns = 1",
  "input_format_parquet_case_insensitive_column_matching = 0",
  "input_format_parquet_enable_json_parsing = 0",
  "input_format_parquet_local_time_as_utc = 1",
];

/** What it takes for a pattern, even where a URL escapes it. */
const PATTERN_SYNTAX = /[*?{},|\\]|\.\./;

/** The folders of a path, from the first that may be a partition's. */
const PARTITION_FOLDERS = "[^/]*=.*/";

/** A plan is written many times while it is placed, and a table may have many files. */
const knownPatterns = new WeakMap<FileTable, string>();

function refuse(reason: string): never {
  throw new QuernError("not_implemented", reason);
}

function accessOf({ listing: { set } }: FileTable): DirectAccess {
  if (set.formatName !== "parquet") refuse("ClickHouse is given only Parquet files");
  return set.fileSystem.directAccess ?? refuse("its file system is not open to another program");
}

/** What stands in `FROM`. */
export function writeFiles(table: FileTable, { cluster, keys }: FileAccess): string {
  const access = accessOf(table);
  const fields = storedFieldsOf(table);
  // A structure cannot be empty.
  const columns = fields.map(definitionOf).join(", ") || "_none Nullable(UInt8)";
  if (table.files.length === 0) return called("null", stringLiteral(`${columns}, _path String`)).text;
  if (!knownPatterns.has(table)) {
    checkFiles(table, fields);
    knownPatterns.set(table, patternOf(table, access));
  }
  const args = [
    ...cluster === undefined ? [] : [stringLiteral(cluster)],
    stringLiteral(knownPatterns.get(table)!),
    ...access.protocol === "s3" ? signing(access, keys?.get(access)) : [],
    ...["Parquet", columns, "none"].map(stringLiteral),
  ];
  return called((access.protocol === "s3" ? "s3" : "url") + (cluster === undefined ? "" : "Cluster"), ...args).text;
}

/** A partition column has the values that Quern read from the folders' names. Undefined for any other column. */
export function writePartition(table: FileTable, position: number, alias: string): Fragment | undefined {
  const index = position - table.listing.set.storedFields.length;
  if (index < 0) return undefined;
  const { type } = table.fields[position];
  if (table.files.length === 0) return writeValue(null, type);
  const access = accessOf(table);
  const byFolders = new Map(table.files.map((file) => [partitionFoldersOf(file, access), file.partition[index]]));
  const values = listed([...byFolders.values()].map((value) => writeValue(value, type)));
  const folders = called("extract", atom(`${alias}._path`), stringLiteral(PARTITION_FOLDERS));
  return atom(`[${values}][indexOf([${listed([...byFolders.keys()].map(stringLiteral))}], ${folders.text})]`);
}

/** As they are in its column `_path`, which has a key for S3, and otherwise the path of the URL. */
function partitionFoldersOf({ info }: TableFile, access: DirectAccess): string {
  const { pathname } = new URL(access.url(info)!);
  const path = access.protocol === "s3" ? decodeURIComponent(pathname) : pathname;
  return new RegExp(PARTITION_FOLDERS, "s").exec(path)?.[0] ?? "";
}

function storedFieldsOf({ listing, local }: FileTable): Field[] {
  const fields = local.projection.flatMap((position) => listing.set.storedFields[position] ?? []);
  const hiding = fields.find(({ name }) => name === "_path" || name === "");
  return hiding ? refuse(`ClickHouse cannot read a column called "${hiding.name}"`) : fields;
}

function definitionOf({ name, type, nullable }: Field): string {
  return `${identifier(name)} ${nullable ? `Nullable(${clickHouseType(type)})` : clickHouseType(type)}`;
}

/** Those that have not been inspected yet are checked when the query runs. */
function checkFiles({ listing: { set }, files }: FileTable, fields: readonly Field[]): void {
  for (const { info } of files) {
    const summary = set.summaries.peek(info);
    if (info.member || set.summaries.fileToOpen(info) !== info) refuse("some file is within another, or is encoded");
    const objection = summary && objectionToFile(set, summary, fields);
    if (objection) refuse(objection);
  }
}

/** One URL that names all of the files, as in `https://host/sales/{a.parquet,b.parquet}`. */
function patternOf({ files }: FileTable, access: DirectAccess): string {
  const urls = files.map(({ info }) => access.url(info) ?? refuse("a URL alone does not give its files"));
  if (files.some(({ info }, i) => PATTERN_SYNTAX.test(info.path) || PATTERN_SYNTAX.test(urls[i]))) {
    refuse("ClickHouse would take some file's name for a pattern");
  }
  if (new Set(files.map(({ info }) => info.path.split("/")[2])).size > 1) refuse("its files are on several servers");
  if (new Set(urls).size < urls.length) refuse("it names a file twice");
  if (urls.length === 1) return urls[0];
  let folder = urls[0].replace(/[^/]*$/, "");
  for (const url of urls) while (!url.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, "");
  return `${folder}{${urls.map((url) => url.slice(folder.length)).join(",")}}`;
}

/** With no arguments it uses the server's own keys. */
function signing(access: DirectAccess, keys: S3Credentials | undefined): Fragment[] {
  if (!access.credentials) return [atom("NOSIGN")];
  return keys ? secretsOf(keys).map(stringLiteral) : [];
}

export function secretsOf({ accessKeyId, secretAccessKey, sessionToken }: S3Credentials): string[] {
  return [accessKeyId, secretAccessKey, ...sessionToken ? [sessionToken] : []];
}
