// The formats by name and by file ending. Each one's code is loaded on first use.
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import { foldName } from "../common/option_types.ts";
import { CODECS, FILE_CODECS } from "../compression/codecs.ts";
import type { FileFormat, FormatName, RawOptions } from "./format.ts";

interface FormatEntry {
  /** Whether its values are text, which it parses straight to whatever type the table has. */
  readonly textual: boolean;
  readonly endings: readonly string[];
  load(): Promise<{ readonly format: FileFormat }>;
}

// The specifiers are spelled out, so that bundlers can follow them.
const FORMATS: Readonly<Record<FormatName, FormatEntry>> = {
  csv: { textual: true, endings: ["csv", "tsv", "psv", "tbl", "txt"], load: () => import("./csv/mod.ts") },
  json: { textual: true, endings: ["json", "jsonl", "ndjson", "geojson"], load: () => import("./json/mod.ts") },
  parquet: { textual: false, endings: ["parquet", "parq", "pq"], load: () => import("./parquet/mod.ts") },
  avro: { textual: false, endings: ["avro"], load: () => import("./avro/mod.ts") },
  arrow: { textual: false, endings: ["arrow", "arrows", "feather", "ipc"], load: () => import("./arrow/mod.ts") },
  excel: { textual: false, endings: ["xlsx", "xlsm", "xls"], load: () => import("./excel/mod.ts") },
};

const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

const loaded = new Map<FormatName, FileFormat>();

export async function loadFormat(name: FormatName): Promise<FileFormat> {
  if (!loaded.has(name)) loaded.set(name, (await FORMATS[name].load()).format);
  return loaded.get(name)!;
}

/** Whether a format's values are text, which it parses straight to whatever type the table has. */
export function isTextual(name: FormatName): boolean {
  return FORMATS[name].textual;
}

/** The format that a user's word, such as `PARQUET`, means. */
export function formatNamed(word: string): FormatName {
  const name = String(word).toLowerCase();
  if (name === "ndjson" || name === "jsonl") return "json";
  if (name === "xlsx") return "excel";
  if (Object.hasOwn(FORMATS, name)) return name as FormatName;
  throw new QuernError("config", `There is no file format "${word}"`, {
    suggestion: closestName(name, FORMAT_NAMES),
    hint: `The formats are ${FORMAT_NAMES.join(", ")}.`,
  });
}

/** What the end of a file's name says of its contents. */
export interface FileEnding {
  /** In lower case and without the dot, as `csv` of `a.CSV.gz`. Empty when there is none. */
  readonly extension: string;
  readonly format?: FormatName;
  readonly compression?: string;
}

/** Reads the ending of a path or URL. */
export function endingOf(location: string): FileEnding {
  const endings = fileNameOf(location).toLowerCase().split(".").slice(1);
  const compression = FILE_CODECS.find((codec) => CODECS[codec].endings!.includes(endings.at(-1) ?? ""));
  const extension = endings.at(compression ? -2 : -1) ?? "";
  return { extension, format: FORMAT_NAMES.find((format) => FORMATS[format].endings.includes(extension)), compression };
}

/** Whether a path or URL names a ZIP archive, which is read like a folder. */
export function isArchive(location: string): boolean {
  return endingOf(location).extension === "zip";
}

/** The options for writing a file with that ending: those that were given, and what the ending says of the rest. */
export function withImpliedOptions(format: FormatName, ending: FileEnding, given: RawOptions): RawOptions {
  const names = Object.keys(given).filter((name) => given[name] !== undefined).map(foldName);
  const lacks = (...spellings: string[]): boolean => !spellings.some((name) => names.includes(foldName(name)));
  const options = { ...given };
  if (isTextual(format) && lacks("compression", "fileCompressionType")) options.compression = ending.compression;
  if (format === "csv" && ending.extension === "tsv" && lacks("delimiter", "separator")) options.delimiter = "\t";
  return options;
}

/** A `data:` URL has no name, so the last word of its media type stands for an ending, as in `application/x-ndjson`. */
function fileNameOf(location: string): string {
  const mediaType = /^data:([^;,]*)[^,]*,/i.exec(location)?.[1];
  if (mediaType !== undefined) return mediaType.replace(/\W/g, ".");
  const path = /^https?:/i.test(location) ? location.split(/[?#]/)[0] : location;
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}
