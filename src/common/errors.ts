import { isInstance } from "./realms.ts";
/** What went wrong, broadly. A program may branch on it; messages may be reworded. */
export type ErrorKind =
  | "parse"
  | "plan"
  | "execution"
  | "data"
  | "io"
  | "permission"
  | "resources"
  | "config"
  | "not_implemented"
  | "internal";

/** A range of SQL text, in UTF-16 offsets. `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Where an error happened and what would help. */
export interface ErrorDetails {
  /** The place in `sql`. */
  readonly span?: Span;
  /** The text that `span` points into. */
  readonly sql?: string;
  /** The name that was probably meant. */
  readonly suggestion?: string;
  /** A sentence on the way forward. */
  readonly hint?: string;
  /** The path or URL of the file at fault. */
  readonly file?: string;
  /** The line of a text file, from 1. */
  readonly line?: number;
  /** The row of a file, from 1. */
  readonly row?: number;
  /** The column of a file, by name or position. */
  readonly column?: string | number;
  /** The option or setting that would get past the error. */
  readonly option?: string;
  /** Finds the line by reading the file again, for a reader that began midway. Call it before the file closes. */
  readonly locate?: () => Promise<ErrorDetails>;
  /** The error underneath. */
  readonly cause?: unknown;
}

/**
 * Everything that Quern throws. The message holds the reason, the place and any advice; each is a field too.
 *
 * @example Tell what went wrong, and where
 * ```ts
 * import assert from "node:assert/strict";
 * import { QuernError, SessionContext } from "quern";
 *
 * const error = await new SessionContext().query("SELECT valeu FROM range(3)").catch((thrown) => thrown);
 * assert.ok(error instanceof QuernError);
 * assert.deepEqual([error.kind, error.line, error.column, error.suggestion], ["plan", 1, 8, "value"]);
 * ```
 */
export class QuernError extends Error {
  /** Node prints an error under the name of its class, which a bundler may change. */
  static override readonly name: string = "QuernError";
  /** Always `QuernError`. */
  override readonly name: string = "QuernError";
  /** What went wrong, broadly. */
  readonly kind: ErrorKind;
  /** The message without place or advice. */
  readonly reason: string;
  /** The details that the error was made with. */
  readonly details: ErrorDetails;
  /** The line of the SQL text or file, from 1. */
  readonly line?: number;
  /** The column of the SQL text, from 1, or the column of the file. */
  readonly column?: string | number;
  /** The line of SQL with carets under the place. */
  readonly excerpt?: string;
  /** The name that was probably meant. */
  readonly suggestion?: string;
  /** The file at fault. */
  readonly file?: string;
  /** The row of that file, from 1. */
  readonly row?: number;
  /** The option or setting that would get past the error. */
  readonly option?: string;

  /**
   * Makes an error whose message holds the reason, the place and the advice.
   *
   * @param kind What went wrong, broadly.
   * @param reason A sentence that says what failed.
   * @param details Where it happened and what would help.
   */
  constructor(kind: ErrorKind, reason: string, details: ErrorDetails = {}) {
    const place = details.span && details.sql !== undefined ? locate(details.sql, details.span) : undefined;
    super(describe(reason, details, place), details.cause === undefined ? undefined : { cause: details.cause });
    this.kind = kind;
    this.reason = reason;
    this.details = details;
    this.line = place?.line ?? details.line;
    this.column = place?.column ?? details.column;
    this.excerpt = place?.excerpt;
    this.suggestion = details.suggestion;
    this.file = details.file;
    this.row = details.row;
    this.option = details.option;
    // The fields repeat the message, so keep them out of what a console prints.
    for (const field of Object.keys(this)) Object.defineProperty(this, field, { enumerable: field === "kind" });
  }

  /**
   * Adds details. What the error already knows is more precise, and wins.
   *
   * @param details Where it happened and what would help.
   * @returns A copy that has both.
   */
  with(details: ErrorDetails): QuernError {
    const known = Object.entries(this.details).filter(([, value]) => value !== undefined);
    return new QuernError(this.kind, this.reason, { ...details, ...Object.fromEntries(known) });
  }
}

/** Adds `details` to a `QuernError`; anything else is a fault of ours, and becomes an internal error. */
export function asQuernError(error: unknown, details: ErrorDetails = {}): QuernError {
  if (error instanceof QuernError) return Object.keys(details).length === 0 ? error : error.with(details);
  return new QuernError("internal", messageOf(error), { ...details, cause: error });
}

/** The error with the place filled in that its `locate` finds, if it has one. */
export async function located(error: unknown): Promise<unknown> {
  if (!(error instanceof QuernError) || error.details.locate === undefined) return error;
  const { locate, ...details } = error.details;
  return new QuernError(error.kind, error.reason, { ...details, ...await locate().catch(() => ({})) });
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  return isInstance(error, Error) ? error.message : String(error);
}

/** Ends a `switch` that the compiler has proved exhaustive. */
export function unreachable(value: never): never {
  throw new QuernError("internal", `Unexpected ${String((value as { kind?: unknown })?.kind ?? value)}`);
}

interface Place {
  readonly line: number;
  readonly column: number;
  readonly excerpt: string;
}

/** How many characters an excerpt shows on each side of the place. */
const EXCERPT_REACH = 60;

function locate(sql: string, span: Span): Place {
  const start = Math.min(span.start, sql.length);
  const lines = sql.slice(0, start).split("\n");
  const before = [...lines[lines.length - 1]];
  const after = sql.slice(start, start + 2 * EXCERPT_REACH).split(/\r?\n/)[0];
  const lead = before.length > EXCERPT_REACH ? ["…", ...before.slice(-EXCERPT_REACH)] : before;
  const carets = "^".repeat(Math.max(1, [...after.slice(0, span.end - start)].length));
  const shown = (lead.join("") + after).replace(/\p{Cc}/gu, " ");
  return {
    line: lines.length,
    column: before.length + 1,
    excerpt: `  ${shown}\n  ${" ".repeat(lead.length)}${carets}`,
  };
}

function describe(reason: string, details: ErrorDetails, place: Place | undefined): string {
  const question = details.suggestion === undefined ? undefined : `Did you mean "${details.suggestion}"?`;
  if (place) {
    const heading = `${reason} (line ${place.line}, column ${place.column})`;
    return [heading, question ? `${place.excerpt} ${question}` : place.excerpt, details.hint].filter(Boolean).join(
      "\n",
    );
  }
  const where = [
    details.file,
    details.line !== undefined && `line ${details.line}`,
    details.row !== undefined && `row ${details.row}`,
    details.column !== undefined && `column ${JSON.stringify(details.column)}`,
  ].filter(Boolean);
  const heading = where.length > 0 ? `${reason} (${where.join(", ")})` : reason;
  return [heading, question, details.hint].filter(Boolean).join("\n");
}
