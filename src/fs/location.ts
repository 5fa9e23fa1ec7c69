// Paths and URLs as users write them.
import { QuernError } from "../common/errors.ts";
import { isWindows, pageUrl } from "../runtime/host.ts";

/** The schemes that need no `//`. Each is followed by enough to tell it from a file's name with a colon in it. */
const SHORT_SCHEME = /^(file(?=:\/)|data(?=:[^,]*,)|blob(?=:.*[\da-f-]{36}$)):/i;

/** How much of a `data:` URL is shown. */
const SHOWN_DATA_LENGTH = 60;

/** The scheme of a URL in lower case; undefined for a local path. */
export function schemeOf(location: string): string | undefined {
  return (/^([a-z][a-z\d+.-]+):\/\//i.exec(location) ?? SHORT_SCHEME.exec(location))?.[1].toLowerCase();
}

/** Whether a location is a `data:` or `blob:` URL, which stands for bytes and has no name. */
export function isInline(location: string): boolean {
  const scheme = schemeOf(location);
  return scheme === "data" || scheme === "blob";
}

/** In a browser, what looks like a path is a URL relative to the page, as it is for `fetch`. */
export function resolvedInPage(location: string): string {
  const page = schemeOf(location) === undefined ? pageUrl() : undefined;
  const url = page && URL.canParse(location, page) ? new URL(location, page) : undefined;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url.href : location;
}

/** The path that a local location or `file:` URL names, with `/` between folders. */
export function localPath(location: string): string {
  if (schemeOf(location) !== "file") return isWindows() ? location.replaceAll("\\", "/") : location;
  const path = location.replace(/^file:(\/\/(localhost(?=\/))?)?/i, "");
  try {
    return decodeURIComponent(isWindows() ? path.replace(/^\/(?=[a-z]:)/i, "") : path);
  } catch {
    throw new QuernError("io", "The file URL has a bad % escape", { file: location });
  }
}

/** Whether `path` is `folder` or lies under it. `/data` does not hold `/data2`; `blob:` holds all such URLs. */
export function isWithin(path: string, folder: string): boolean {
  if (isInline(path)) return path === folder || folder === `${schemeOf(path)}:`;
  return path === folder || path.startsWith(folder.endsWith("/") ? folder : `${folder}/`) || `${path}/` === folder;
}

/** A location fit to show: a URL loses its user, password and query, which may be secrets. */
export function displayLocation(location: string): string {
  const scheme = schemeOf(location);
  if (scheme === undefined) return location;
  if (scheme === "data") {
    return location.length > SHOWN_DATA_LENGTH ? `${location.slice(0, SHOWN_DATA_LENGTH)}...` : location;
  }
  const anonymous = location.replace(/\/\/[^/?#]*@/, "//");
  return scheme === "http" || scheme === "https" ? anonymous.replace(/[?#].*/s, "") : anonymous;
}
