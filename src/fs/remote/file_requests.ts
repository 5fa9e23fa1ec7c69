// Requests about one file, over HTTP or S3, and what the headers of their replies say of it.
import type { QuernError } from "../../common/errors.ts";
import type { Reply } from "./request.ts";

/** Makes requests about one file. */
export interface FileRequests {
  readonly signal: AbortSignal | undefined;
  send<Result>(
    method: "HEAD" | "GET",
    headers: Readonly<Record<string, string>>,
    handle: (reply: Reply) => Promise<Result> | Result,
  ): Promise<Result>;
  /** The error for a reply that is not a success. */
  refusal(reply: Reply): Promise<QuernError> | QuernError;
}

/** Offsets must count the file's own bytes, not those of a compressed transfer. */
export const AS_STORED = { "accept-encoding": "identity" };

/** Begins the version of a file that can be fetched only whole. */
export const WHOLE = "whole ";

export function isGone({ status }: Reply): boolean {
  return status === 404 || status === 410;
}

/** The version that an ETag stands for. */
export function tagVersion(tag: string | null | undefined): string | undefined {
  return tag ? `etag ${tag.replace(/^W\/|"/g, "")}` : undefined;
}

/** The version of a reply's file. If the server gives no way to tell that it has changed, it is new each time. */
export function versionOf({ headers }: Reply): string {
  return tagVersion(headers.get("etag")) ?? modifiedVersion(headers) ?? unknownVersion();
}

export function unknownVersion(): string {
  return `unknown ${crypto.randomUUID()}`;
}

/** Whether a reply shows that its file is no longer at a version. */
export function contradicts({ headers }: Reply, version: string): boolean {
  const known = version.startsWith(WHOLE) ? version.slice(WHOLE.length) : version;
  const [kind] = known.split(" ");
  const current = kind === "modified" ? modifiedVersion(headers) : tagVersion(headers.get("etag"));
  return current !== undefined && current.startsWith(kind) && current !== known;
}

function modifiedVersion(headers: Headers): string | undefined {
  return headers.has("last-modified") ? `modified ${headers.get("last-modified")}` : undefined;
}

export function statedLength({ headers }: Reply): number | undefined {
  const length = headers.get("content-length") ?? "";
  return /^\d{1,15}$/.test(length) ? Number(length) : undefined;
}

export function contentRange({ headers }: Reply): { start?: number; total?: number } {
  const [, start, total] = /^bytes (?:(\d+)-\d+|\*)\/(\d+)?/.exec(headers.get("content-range") ?? "") ?? [];
  return { start: start ? Number(start) : undefined, total: total ? Number(total) : undefined };
}
