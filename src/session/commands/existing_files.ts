import { listFiles } from "../../catalog/listing/list_files.ts";
import type { WriteTarget } from "../../catalog/listing/write_files.ts";
import { QuernError } from "../../common/errors.ts";
import { endingOf } from "../../formats/registry.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/location.ts";
import type { Copy } from "../../plan/command.ts";

/** The files that a `COPY` to a folder takes the place of: only those of its format, there or in partitions. */
export async function existingFiles(
  fileSystem: FileSystem,
  path: string,
  { format, singleFile, existing = "append" }: Copy,
  signal: AbortSignal,
): Promise<Pick<WriteTarget, "replaces" | "keepsOtherPartitions">> {
  if (singleFile || existing === "append") return {};
  const folder = path.replace(/\/?$/, "/");
  const { kind, files } = await listFiles(fileSystem, folder, { format, ignoreSubfolders: true }, signal);
  const own = files.filter(({ info }) => kind === "folder" && !info.member && endingOf(info.path).format === format);
  if (own.length === 0) return {};
  const file = displayLocation(path);
  if (existing === "refuse") {
    const hint = "Add APPEND, OVERWRITE or OVERWRITE_OR_IGNORE.";
    throw new QuernError("io", `The folder already has ${format} files`, { file, hint });
  }
  if (!fileSystem.remove) throw new QuernError("io", "This file system cannot remove files", { file });
  return { replaces: own.map(({ info }) => info.path), keepsOtherPartitions: existing === "replacePartitions" };
}
