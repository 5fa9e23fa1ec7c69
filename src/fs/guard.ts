// Confines a file system to the folders and URL prefixes that a policy grants.
import { QuernError } from "../common/errors.ts";
import { isGranted, isWindows } from "../runtime/host.ts";
import { localFiles } from "../runtime/local_files.ts";
import type { FileInfo, FileSystem } from "./file_system.ts";
import { displayLocation, isWithin, localPath, resolvedInPage, schemeOf } from "./location.ts";
import { realPath } from "./real_path.ts";

/** The folders, files and URL prefixes that may be read, and those that may be written. Neither implies the other. */
export interface Grants {
  readonly read: readonly string[];
  readonly write: readonly string[];
}

/** A file system that follows redirects, and so must check each place that it is sent to. */
export interface Redirecting {
  withRedirectCheck(check: (url: string) => Promise<void>): FileSystem;
}

/** The same files, but any path that is not granted, or that leads to one, is a `permission` error. */
export function confine(unguarded: FileSystem & Partial<Redirecting>, grants: Grants): FileSystem {
  const isLocal = unguarded.recipe?.kind === "local";
  const isHttp = unguarded.recipe?.kind === "http";
  const canonical = isLocal ? realLocation : normalLocation;
  const allows = async (action: keyof Grants, path: string): Promise<boolean> => {
    const place = await canonical(path).catch(() => undefined);
    if (place === undefined) return false;
    for (const grant of grants[action]) {
      const granted = grant === ""
        ? undefined
        : await canonical(isHttp ? resolvedInPage(grant) : grant).catch(() => undefined);
      if (granted !== undefined && isWithin(place, granted)) return true;
    }
    return false;
  };
  const check = async (action: keyof Grants, path: string): Promise<void> => {
    if (await allows(action, path)) return isLocal ? checkVisible(path) : undefined;
    const reason = `The policy does not allow ${action === "read" ? "reading" : "writing"} this location`;
    throw new QuernError("permission", reason, { file: displayLocation(path), option: `policy.${action}` });
  };
  const inner = unguarded.withRedirectCheck?.((url) => check("read", url)) ?? unguarded;

  async function* list(
    folder: string,
    signal?: AbortSignal,
    enter?: (path: string) => boolean,
    isSelective?: boolean,
  ): AsyncGenerator<FileInfo> {
    await check("read", folder);
    // What a link leads to outside the grants is skipped, so that not even its name is given away.
    for await (const file of inner.list!(folder, signal, enter, isSelective)) {
      if (await allows("read", file.path)) yield file;
    }
  }
  const confined: FileSystem = {
    stat: (path, signal) => check("read", path).then(() => inner.stat(path, signal)),
    open: (file, signal) => check("read", file.path).then(() => inner.open(file, signal)),
    pipe: inner.pipe && ((path) => check("read", path).then(() => inner.pipe!(path))),
    isRemote: inner.isRemote,
    directAccess: inner.directAccess,
    list: inner.list && list,
    create: inner.create && ((path, signal) => check("write", path).then(() => inner.create!(path, signal))),
    remove: inner.remove && ((path) => check("write", path).then(() => inner.remove!(path))),
  };
  // A recipe may hold credentials, so it is kept out of what printing or serializing shows.
  const recipe = unguarded.recipe && { kind: "confined", options: { inner: unguarded.recipe, grants } };
  return Object.defineProperty(confined, "recipe", { get: () => recipe });
}

/** A URL as a server will see it; undefined if servers could disagree on where it leads. */
// deno-lint-ignore require-await -- a bad URL must be a rejection
async function normalLocation(location: string): Promise<string | undefined> {
  const scheme = schemeOf(location);
  if (scheme === "data") return location;
  let normal = location;
  if (scheme === "http" || scheme === "https") {
    const url = new URL(location);
    normal = url.origin + url.pathname;
  }
  const unescaped = normal.replace(/%(25)*2e/gi, ".").replace(/%(25)*(2f|5c)|\\/gi, "/");
  return /(^|\/)\.\.([/;]|$)/.test(unescaped) ? undefined : normal;
}

/** The real path of a local location, in a form that can be compared. */
async function realLocation(location: string): Promise<string | undefined> {
  if ((schemeOf(location) ?? "file") !== "file") return undefined;
  const real = realPath(await localFiles(), localPath(location));
  if (real === undefined) return undefined;
  return isWindows() ? `${real}/`.toLowerCase() : `${real}/`;
}

/** A link that Deno does not let Quern see could lead anywhere. */
function checkVisible(path: string): void {
  if (isGranted({ name: "read", path })) return;
  const hint = `Run Deno with --allow-read=${path}, or with a folder above it.`;
  throw new QuernError("permission", "Deno has not granted the read access that checking a policy needs", {
    file: path,
    hint,
  });
}
