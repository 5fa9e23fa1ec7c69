// Opening what a listing found, which may lie inside a ZIP archive.
import { onDemand } from "../common/on_demand.ts";
import type { FileInfo, FileSystem, ReadableFile } from "./file_system.ts";

export const loadZip: () => Promise<typeof import("./zip/members.ts")> = onDemand(() => import("./zip/members.ts"));

export function openFile(fileSystem: FileSystem, file: FileInfo, signal?: AbortSignal): Promise<ReadableFile> {
  if (file.member === undefined) return fileSystem.open(file, signal);
  return loadZip().then(({ openMember }) => openMember(fileSystem, file, signal));
}
