// `INSERT` into a table over files: new files in its folder.
import { QuernError } from "../../common/errors.ts";
import { onDemand } from "../../common/on_demand.ts";
import { displayLocation, type FileSystems } from "../../fs/mod.ts";
import type { FieldOrder, InsertRequest, NewRows, TableSink } from "../../plan/catalog.ts";
import { currentFiles, type FileSet, listAll } from "./file_set.ts";

const loadWriter = onDemand(() => import("./write_files.ts"));

/** Takes rows sorted by partition, and within each by `order`. */
export function folderSink(
  set: FileSet,
  fileSystems: Pick<FileSystems, "resolve">,
  order: readonly FieldOrder[] = [],
): TableSink {
  const partitionBy = set.partitionFields.map((_, i) => set.storedFields.length + i);
  return {
    order: [...partitionBy.map((field) => ({ field, descending: false, nullsFirst: false })), ...order],

    async insert(rows: NewRows, request: InsertRequest): Promise<void> {
      const { settings, signal } = request;
      const location = await writableFolder(set, request);
      const { fileSystem, path } = await fileSystems.resolve(location, request.grants);
      if (request.overwrite && !fileSystem.remove) {
        throw new QuernError("io", "This file system cannot remove files", { file: displayLocation(path) });
      }
      const replaced = request.overwrite ? (await currentFiles(set, settings, signal)).flat() : [];
      const archive = replaced.find(({ info }) => info.member)?.info.member?.archive;
      if (archive) {
        throw new QuernError("plan", "Rows inside a ZIP archive cannot be overwritten", {
          file: displayLocation(archive.path),
        });
      }
      const encoding = {
        format: set.formatName,
        options: set.options,
        fields: [...set.storedFields, ...set.partitionFields],
        partitionBy,
        keepPartitionColumns: false,
      };
      const target = {
        fileSystem,
        path,
        singleFile: false,
        encoding,
        extension: set.fileExtension,
        writesEmptyFile: false,
        replaces: replaced.map(({ info }) => info.path),
      };
      const { writeFiles } = await loadWriter();
      await writeFiles(target, rows.forFiles(encoding), signal);
    },
  };
}

async function writableFolder(set: FileSet, { settings, signal }: InsertRequest): Promise<string> {
  const [{ location, path, kind }, ...others] = set.locations;
  const kindNow = kind === "nothing" ? (await listAll(set, [path], settings, signal))[0].kind : kind;
  if (others.length === 0 && kindNow === "folder") return location;
  throw new QuernError("plan", "Rows can be inserted only into a table over one folder", {
    file: displayLocation(path),
    hint: 'To name a folder that has no files yet, end its path with "/".',
  });
}
