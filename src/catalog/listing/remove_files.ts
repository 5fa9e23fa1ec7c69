// Removing files, and knowing which are left.
import { QuernError } from "../../common/errors.ts";
import { mapConcurrently } from "../../common/map_concurrently.ts";
import type { FileSystem } from "../../fs/file_system.ts";
import { displayLocation } from "../../fs/location.ts";
import { MAX_OPEN_FILES } from "./summaries.ts";

const MAX_NAMED_FILES = 10;

/** A file that could not be removed, and why. */
export interface RemainingFile {
  readonly path: string;
  readonly error: unknown;
  /** Whether its removal was refused, or it has been seen since. If not, it may be gone after all. */
  readonly isConfirmed: boolean;
}

/** Tries to remove every file, whatever becomes of the others. Gives those that are not known to be gone. */
export async function removeFiles(fileSystem: FileSystem, paths: readonly string[]): Promise<RemainingFile[]> {
  const remaining = await mapConcurrently(paths, MAX_OPEN_FILES, async (path): Promise<RemainingFile[]> => {
    try {
      await fileSystem.remove!(path);
      return [];
    } catch (error) {
      if (error instanceof QuernError && error.kind === "permission") return [{ path, error, isConfirmed: true }];
      // It may be only the reply that was lost.
      return fileSystem.stat(path).then(
        (file) => file ? [{ path, error, isConfirmed: true }] : [],
        () => [{ path, error, isConfirmed: false }],
      );
    }
  });
  return remaining.flat();
}

/** The first few paths, for a message. */
export function nameFiles(files: readonly RemainingFile[]): string {
  const named = files.slice(0, MAX_NAMED_FILES).map(({ path }) => displayLocation(path)).join(", ");
  return files.length > MAX_NAMED_FILES ? `${named} and ${files.length - MAX_NAMED_FILES} more` : named;
}
