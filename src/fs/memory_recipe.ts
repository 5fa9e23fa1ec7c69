// Files in memory, on their way to a browser's workers.
import type { FileInfo, FileSystem, FileSystemRecipe } from "./file_system.ts";
import { nameOf, openStored, statStored, type StoredFile } from "./memory.ts";

/** A recipe that is enough for reading `files`, and whose posting copies no contents. */
export function postableRecipe(recipe: FileSystemRecipe, files: readonly FileInfo[]): FileSystemRecipe {
  if (recipe.kind === "confined") {
    const options = recipe.options as { readonly inner: FileSystemRecipe };
    return { ...recipe, options: { ...options, inner: postableRecipe(options.inner, files) } };
  }
  if (recipe.kind !== "memory") return recipe;
  const stored = recipe.options as Map<string, StoredFile>;
  const posted = new Map<string, StoredFile>();
  for (const file of files) {
    const name = nameOf((file.member?.archive ?? file).path);
    if (!stored.has(name)) continue;
    const shared = inSharedMemory(stored.get(name)!);
    stored.set(name, shared);
    posted.set(name, shared);
  }
  return { kind: "memory", options: posted };
}

/** A Blob is posted by reference already. */
function inSharedMemory(file: StoredFile): StoredFile {
  if (!(file.contents instanceof Uint8Array) || file.contents.buffer instanceof SharedArrayBuffer) return file;
  const contents = new Uint8Array(new SharedArrayBuffer(file.size));
  contents.set(file.contents);
  return { ...file, contents };
}

/** A worker's view of the files of a recipe. */
export function postedFiles(files: ReadonlyMap<string, StoredFile>): FileSystem {
  return {
    stat: (path) => Promise.resolve(statStored(files, path)),
    open: (file, signal) => Promise.resolve(openStored(files, file, signal)),
  };
}
