import { QuernError } from "../../common/errors.ts";
import type { FormatName } from "../../formats/format.ts";
import { endingOf } from "../../formats/registry.ts";
import { fileMissing } from "../../fs/errors.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { displayLocation, isInline } from "../../fs/location.ts";
import { listFiles } from "./list_files.ts";

/** The format that the ending of a path tells or, failing that, the endings of the files that it stands for. */
export async function detectFormat(fileSystem: FileSystem, path: string, signal?: AbortSignal): Promise<FormatName> {
  const named = endingOf(path).format;
  if (named) return named;
  const sniffed = isInline(path) && await (await import("./sniff_format.ts")).sniffFormat(fileSystem, path, signal);
  if (sniffed) return sniffed;
  const everything = { format: "csv", fileExtension: "", ignoreSubfolders: false } as const;
  const { files } = await listFiles(fileSystem, path, everything, signal);
  const file = displayLocation(path);
  if (files.length === 0) throw fileMissing(file);
  // Notes such as README.txt lie beside data of any format.
  const endings = files.map(({ info }) => endingOf(info.path)).filter(({ extension }) => extension !== "txt");
  const formats = [...new Set(endings.flatMap(({ format }) => format ?? []))];
  if (formats.length === 1) return formats[0];
  const reason = formats.length === 0
    ? "Cannot tell the format from the name"
    : `There are ${formats.join(" and ")} files`;
  throw new QuernError("config", reason, {
    file,
    option: "format",
    hint: "Name the format, or use a glob such as *.csv.",
  });
}
