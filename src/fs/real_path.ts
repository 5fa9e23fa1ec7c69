// Following symbolic links as the system does, for paths that need not exist yet.
import { isGranted, isWindows, workingFolder } from "../runtime/host.ts";
import { isMissing, type LocalFiles, type LocalStats } from "../runtime/local_files.ts";
import { localPath } from "./location.ts";

/** The most symbolic links that one path may pass through. */
const MAX_LINKS = 40;

/** The absolute path that `path` leads to, with no link or `..` in it; undefined if that cannot be known. */
export function realPath(files: LocalFiles, path: string): string | undefined {
  const start = rootOf(path) ?? workingFolder();
  if (start === undefined) return undefined;
  let real = localPath(start).replace(/\/$/, "");
  const pending = path.slice(rootOf(path)?.length).split("/").reverse();
  const unseen = new Set<string>();
  for (let name, links = 0; (name = pending.pop()) !== undefined;) {
    if (name === "" || name === ".") continue;
    if (name === "..") {
      // The way back out of a folder that was not seen is unknown, and writing would make that folder.
      if (unseen.has(real)) return undefined;
      real = real.replace(/\/[^/]*$/, "");
      continue;
    }
    const stats = lookAt(files, `${real}/${name}`);
    if (!stats?.isSymbolicLink()) {
      real += `/${name}`;
      if (stats === undefined) unseen.add(real);
      continue;
    }
    if (++links > MAX_LINKS) return undefined;
    const target = localPath(files.readlinkSync(`${real}/${name}`));
    real = rootOf(target)?.replace(/\/$/, "") ?? real;
    pending.push(...target.slice(rootOf(target)?.length).split("/").reverse());
  }
  return real;
}

function rootOf(path: string): string | undefined {
  return (isWindows() ? /^([a-z]:\/?|\/\/?)/i : /^\//).exec(path)?.[0];
}

/** Undefined where nothing is, and where Deno would prompt: for the folders above those that it has granted. */
export function lookAt(files: LocalFiles, path: string): LocalStats | undefined {
  if (!isGranted({ name: "read", path })) return undefined;
  try {
    return files.lstatSync(path);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}
