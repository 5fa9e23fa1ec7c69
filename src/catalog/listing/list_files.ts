// Finding the files that a path, folder, glob or URL stands for.
import type { FormatName } from "../../formats/format.ts";
import { endingOf, isArchive } from "../../formats/registry.ts";
import type { FileInfo, FileSystem } from "../../fs/file_system.ts";
import { loadZip } from "../../fs/open_file.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import { Glob, splitGlob } from "./glob.ts";

/** A file of a table. */
export interface ListedFile {
  readonly info: FileInfo;
  /** The names of the folders between the table's location and the file. */
  readonly folders: readonly string[];
}

/** What was found at a location. A folder that is empty cannot be told from one that is not there. */
export interface Listing {
  readonly kind: "file" | "folder" | "glob" | "nothing";
  /** In the order of their paths. */
  readonly files: readonly ListedFile[];
}

/** Tells whether wanted files may lie below these folders, which are named from the table's location down. */
export type FolderTest = (folders: readonly string[]) => boolean;

export const EVERY_FOLDER: FolderTest = () => true;

/** Which of a folder's files belong to a table. */
export interface FileSelection {
  readonly format: FormatName;
  /** What their names must end with. Without it, all files belong but those whose ending says otherwise. */
  readonly fileExtension?: string;
  /** Whether subfolders that are not partitions are left out. */
  readonly ignoreSubfolders: boolean;
  /** The folders that fail it need not be entered. */
  readonly isWanted?: FolderTest;
}

/** Endings of the notes and checksums that lie beside data. */
const COMPANION_EXTENSIONS: ReadonlySet<string> = new Set(
  ["avsc", "crc", "html", "md", "md5", "pdf", "py", "sh", "sha256", "sql", "tmp", "xml", "yaml", "yml"],
);

const NOTE_NAME = /^(readme|license|notice)(\.txt)?$/i;

/** Lists a location. A ZIP archive stands for the files in it, and a path may lead on through one. */
export async function listFiles(
  fileSystem: FileSystem,
  path: string,
  selection: FileSelection,
  signal?: AbortSignal,
): Promise<Listing> {
  const [, outer, pattern] = /^([^?]*?\.zip)\/(.*)$/is.exec(path) ?? [];
  const found = outer === undefined ? undefined : await fileSystem.stat(outer, signal).catch(() => undefined);
  const stored: Listing = found?.size
    ? { kind: "file", files: [{ info: found, folders: [] }] }
    : await listStored(fileSystem, path, selection, signal);
  if (!stored.files.some(({ info }) => isArchive(info.path))) return stored;

  const takes = memberRule(found?.size ? pattern : "", selection);
  const files: ListedFile[][] = [];
  for (const file of stored.files) {
    files.push(isArchive(file.info.path) ? await membersOf(fileSystem, file, takes, signal) : [file]);
  }
  return { kind: stored.kind === "file" ? "glob" : stored.kind, files: files.flat().sort(byPath) };
}

/** Takes the files that a path inside an archive names: as a glob, or as a folder with all its subfolders. */
function memberRule(pattern: string, selection: FileSelection): Rules["takes"] {
  const folder = pattern.split("/").filter((name) => name !== "");
  const inFolder = folderRules({ ...selection, ignoreSubfolders: false });
  const matching = pattern === "" ? undefined : globRules(new Glob(pattern), { ...selection, ignoreSubfolders: true });
  return (folders, name) =>
    matching?.takes(folders, name) ||
    (folder.every((part, i) => folders[i] === part) && inFolder.takes(folders.slice(folder.length), name));
}

async function membersOf(
  fileSystem: FileSystem,
  archive: ListedFile,
  takes: Rules["takes"],
  signal?: AbortSignal,
): Promise<ListedFile[]> {
  const members = await (await loadZip()).listMembers(fileSystem, archive.info, signal);
  return members.flatMap((info) => {
    const folders = info.member!.entry.name.split("/");
    const name = folders.pop()!;
    const isWanted = info.size > 0 && !isArchive(name) && takes(folders, name);
    return isWanted ? [{ info, folders: [...archive.folders, ...folders] }] : [];
  });
}

/** A file that has the very name is taken first, though the name looks like a pattern. */
async function listStored(
  fileSystem: FileSystem,
  path: string,
  selection: FileSelection,
  signal?: AbortSignal,
): Promise<Listing> {
  // Where there are no folders, as on a web server, a final slash is part of a file's name.
  const info = path.endsWith("/") && fileSystem.list ? undefined : await fileSystem.stat(path, signal);
  let hasUnwanted = false;
  const ifWanted = (rules: Rules): Rules => ({
    ...rules,
    enters(folders: readonly string[]): boolean {
      if (!rules.enters(folders)) return false;
      const isWanted = selection.isWanted?.(folders) ?? true;
      hasUnwanted ||= !isWanted;
      return isWanted;
    },
  });
  // Some clients mark a folder with an empty object of its name.
  const mayBeFolder = fileSystem.list && !info?.size;
  const files = mayBeFolder ? await walk(fileSystem, path, ifWanted(folderRules(selection)), signal) : [];
  if (files.length > 0 || hasUnwanted) return { kind: "folder", files };
  if (info) return { kind: "file", files: [{ info, folders: [] }] };
  if (!fileSystem.list) return { kind: "nothing", files };

  const split = splitGlob(path);
  if (!split) return { kind: path.endsWith("/") ? "folder" : "nothing", files };
  const rules = ifWanted(globRules(new Glob(split.pattern), selection));
  return { kind: "glob", files: await walk(fileSystem, split.folder, rules, signal) };
}

export function byPath(a: ListedFile, b: ListedFile): number {
  return a.info.path < b.info.path ? -1 : 1;
}

/** Both take the names below the folder that is being listed. */
interface Rules {
  /** Whether most folders are likely not to be entered. */
  readonly isSelective: boolean;
  enters(folders: readonly string[]): boolean;
  takes(folders: readonly string[], name: string): boolean;
}

async function walk(fileSystem: FileSystem, folder: string, rules: Rules, signal?: AbortSignal): Promise<ListedFile[]> {
  const namesBelow = (path: string): string[] => path.slice(folder.length).split("/").filter((name) => name !== "");
  const files: ListedFile[] = [];
  const enter = (subfolder: string): boolean => rules.enters(namesBelow(subfolder));
  for await (const info of fileSystem.list!(folder, signal, enter, rules.isSelective)) {
    await yieldToEventLoop(signal);
    const folders = namesBelow(info.path);
    const name = folders.pop();
    // Jobs leave empty files as markers, and for tasks that had no rows.
    if (name !== undefined && info.size > 0 && rules.takes(folders, name)) files.push({ info, folders });
  }
  return files.sort(byPath);
}

function folderRules({ format, fileExtension, ignoreSubfolders }: FileSelection): Rules {
  const enters = (folders: readonly string[]): boolean =>
    folders.every((name) => isPartitionFolder(name) || (!ignoreSubfolders && !isHidden(name)));
  const hasEnding = (name: string): boolean => {
    if (fileExtension !== undefined) return name.endsWith(fileExtension);
    if (NOTE_NAME.test(name)) return false;
    const ending = endingOf(name);
    return ending.format === undefined ? !COMPANION_EXTENSIONS.has(ending.extension) : ending.format === format;
  };
  return {
    isSelective: false,
    enters,
    takes: (folders, name) => enters(folders) && !isHidden(name) && hasEnding(name),
  };
}

/** As in DataFusion, a pattern looks through the partition folders and, with `ignoreSubfolders` off, through all. */
function globRules(glob: Glob, { fileExtension = "", ignoreSubfolders }: FileSelection): Rules {
  const spelledOut = new Set(glob.pattern.split("/").map((name) => name[0]));
  const isSkipped = (name: string): boolean => isHidden(name) && !spelledOut.has(name[0]);
  const isVisible = (folders: readonly string[]): boolean =>
    folders.every((name) => isPartitionFolder(name) || !isSkipped(name));
  const opaque = (folders: readonly string[]): string[] =>
    ignoreSubfolders ? folders.filter((name) => !isPartitionFolder(name)) : [];
  // A pattern that names a partition folder cannot match a path without them.
  const namesPartitions = /=.*\//s.test(glob.pattern.replace(/\{[^{}]*\}|\[[^\]]{0,256}\]/g, ""));
  return {
    isSelective: !glob.pattern.startsWith("**"),
    enters: (folders) =>
      isVisible(folders) && (glob.mayMatchBelow(folders) || (!namesPartitions && glob.mayMatchBelow(opaque(folders)))),
    takes: (folders, name) =>
      isVisible(folders) && !isSkipped(name) && name.endsWith(fileExtension) &&
      (glob.matches([...folders, name]) || glob.matches([...opaque(folders), name])),
  };
}

/** Excel keeps a lock file, `~$name`, beside a workbook that is open. */
function isHidden(name: string): boolean {
  return /^([._]|~\$)/.test(name);
}

/** Whether a folder is named `key=value`. */
export function isPartitionFolder(name: string): boolean {
  return name.indexOf("=") > 0;
}
