// The functions that give rows about files, not from them: `glob`, `read_text`, `parquet_metadata` and their kin.
import { textFields } from "../../catalog/information_schema/system_table.ts";
import { listFiles } from "../../catalog/listing/list_files.ts";
import { QuernError } from "../../common/errors.ts";
import { MAX_VALUE_BYTES } from "../../common/meter.ts";
import { formatBytes } from "../../exec/memory/pool.ts";
import type { FormatName } from "../../formats/format.ts";
import type { FooterTableName } from "../../formats/parquet/footer_tables.ts";
import { fileMissing } from "../../fs/errors.ts";
import type { FileInfo, FileSystem, ReadableFile } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/location.ts";
import { openFile } from "../../fs/open_file.ts";
import { buildAlias, buildScan, UNNAMED_TABLE } from "../../plan/builder/relation.ts";
import type { Plan } from "../../plan/plan.ts";
import type { ScanRequest } from "../../plan/table_source.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import { Binary, type DataType, type Field, field, Int64, Utf8 } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { vectorOf } from "../../vector/values.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Execution } from "../execution.ts";

/** A table with some rows for each file. Its first column is the file's path. */
export interface FileDescriber {
  readonly fields: readonly Field[];
  /** Set where the files are of one format, and there must be some. */
  readonly format?: FormatName;
  /** The rows without the path, some at a time. Left out, there is one, and the file is not opened. */
  rowsOf?(file: ReadableFile, request: ScanRequest): AsyncIterable<Value[][]>;
}

export const GLOB: FileDescriber = { fields: textFields("file") };

export const READ_BLOB: FileDescriber = contentsAs(Binary, (bytes) => bytes);

export const READ_TEXT: FileDescriber = contentsAs(Utf8, (bytes) => {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    throw new QuernError("data", "The file is not UTF-8", { hint: "Read it with read_blob." });
  }
});

function contentsAs(type: DataType, decode: (bytes: Uint8Array) => Value): FileDescriber {
  const fields = [field("filename", Utf8, false), field("content", type), field("size", Int64, false)];
  return {
    fields,
    async *rowsOf(file, { projection }) {
      if (!projection.some((position) => fields[position].name === "content")) return yield [[null, file.size]];
      if (file.size > MAX_VALUE_BYTES) {
        throw new QuernError("resources", `The file is too large for one value of ${formatBytes(MAX_VALUE_BYTES)}`);
      }
      yield [[decode(await file.read(0, file.size)), file.size]];
    },
  };
}

export async function parquetDescriber(name: FooterTableName): Promise<FileDescriber> {
  const { fields, rowsOf } = (await import("../../formats/parquet/footer_tables.ts")).FOOTER_TABLES[name];
  return {
    fields: [...textFields("file_name"), ...fields],
    format: "parquet",
    async *rowsOf(file) {
      yield await rowsOf(file);
    },
  };
}

/** The files are listed anew for each scan, and read one at a time. */
export async function describeFiles(
  { session, grants }: Execution,
  name: string,
  paths: readonly string[],
  describer: FileDescriber,
): Promise<Plan> {
  const { fields, format } = describer;
  const locations = await Promise.all(paths.map((path) => session.fileSystems.resolve(path, grants)));

  async function* batches(request: ScanRequest): AsyncGenerator<Batch> {
    const { projection, signal } = request;
    const selection = { format: format ?? "csv", fileExtension: format ? undefined : "", ignoreSubfolders: true };
    for (const { fileSystem, path } of locations) {
      const { files } = await listFiles(fileSystem, path, selection, signal);
      if (format && files.length === 0) throw fileMissing(displayLocation(path));
      for (const { info } of files) {
        for await (const rows of describeFile(fileSystem, info, describer, request)) {
          const columns = projection.map((i) => vectorOf(fields[i].type, rows.map((row) => row[i])));
          if (rows.length > 0) yield { length: rows.length, columns };
          await yieldToEventLoop(signal);
        }
      }
    }
  }
  const scan = buildScan(UNNAMED_TABLE, {
    fields,
    statistics: () => ({}),
    scan: (request) => Promise.resolve({ kind: "stream", batches: batches(request) }),
  });
  return buildAlias(scan, name);
}

async function* describeFile(
  fileSystem: FileSystem,
  info: FileInfo,
  { rowsOf }: FileDescriber,
  request: ScanRequest,
): AsyncGenerator<Value[][]> {
  const { signal } = request;
  const path = displayLocation(info.path);
  if (rowsOf === undefined) return yield [[path]];
  const file = await openFile(fileSystem, info, signal);
  try {
    for await (const rows of rowsOf(file, request)) yield rows.map((row) => [path, ...row]);
  } catch (error) {
    throw error instanceof QuernError && error !== signal.reason ? error.with({ file: path }) : error;
  } finally {
    await file.close();
  }
}
