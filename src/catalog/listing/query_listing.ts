// A table's files as one query sees them.
import type { Settings } from "../../common/settings.ts";
import { currentFiles, type FileSet, type TableFile } from "./file_set.ts";
import { byPath, EVERY_FOLDER, type FolderTest } from "./list_files.ts";

/**
 * Lists the folders that a query's scans want. What the first scan found in a folder holds for the others, so that a
 * self-join sees the same files on both sides.
 */
export class QueryListing {
  readonly #set: FileSet;
  readonly #tests: FolderTest[] = [];
  /** For each of the table's locations, the files that have passed any of the tests. */
  #found: Promise<TableFile[][]> | undefined;

  constructor(set: FileSet) {
    this.#set = set;
  }

  async files(isWanted: FolderTest, settings: Settings, signal: AbortSignal): Promise<TableFile[]> {
    if (!this.#tests.includes(EVERY_FOLDER)) this.#found = this.#extended(isWanted, settings, signal);
    return await this.filesListed(isWanted);
  }

  /** What `files` gave for the same test, with nothing listed again. */
  async filesListed(isWanted: FolderTest): Promise<TableFile[]> {
    return (await this.#found!).flat().filter(({ folders }) => isWanted(folders));
  }

  async #extended(isWanted: FolderTest, settings: Settings, signal: AbortSignal): Promise<TableFile[][]> {
    const earlierTests = [...this.#tests];
    this.#tests.push(isWanted);
    const earlier = await this.#found;
    const isNew = ({ folders }: TableFile): boolean => isWanted(folders) && !earlierTests.some((test) => test(folders));
    const listed = await currentFiles(this.#set, settings, signal, isWanted);
    return listed.map((files, i) => files.filter(isNew).concat(earlier?.[i] ?? []).sort(byPath));
  }
}
