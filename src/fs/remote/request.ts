// One HTTP exchange, tried again with back-off until it succeeds or cannot.
import { messageOf, QuernError } from "../../common/errors.ts";
import { onAbort } from "../../common/until_aborted.ts";
import { joinBytes } from "../../compression/codec.ts";
import { hasLocalFiles } from "../../runtime/host.ts";
import { displayLocation } from "../location.ts";
import type { RequestOptions } from "./options.ts";

/** A response whose body has not been read yet. */
export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  /** Whether a browser shows only some of the headers, as it does for another origin. Content-Encoding may be missing. */
  readonly hidesHeaders: boolean;
  /** Reads the body, which may not be longer than `limit`. */
  bytes(limit: number): Promise<Uint8Array>;
}

/** Makes the request afresh, for each try. */
export type Send = (signal: AbortSignal) => Promise<Response>;

/** Thrown while handling a reply, to have the exchange tried again. */
export class TransientFailure extends Error {}

const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
const MAX_BACKOFF_MS = 20_000;
const MAX_RETRY_AFTER_MS = 60_000;

/** Sends, and gives the reply to `handle`. A failure in reading the body is tried again too. `file` is for errors. */
export async function exchange<Result>(
  { file, options, signal }: { file: string; options: RequestOptions; signal: AbortSignal | undefined },
  send: Send,
  handle: (reply: Reply) => Promise<Result> | Result,
): Promise<Result> {
  const { maxRetries = 4, retryDelayMs = 100, timeoutMs = 60_000 } = options;
  for (let retries = 0;; retries++) {
    signal?.throwIfAborted();
    const attempt = new Attempt(timeoutMs, signal);
    let delay = Math.min(MAX_BACKOFF_MS, retryDelayMs * 2 ** retries * (0.75 + Math.random() / 2));
    try {
      const reply = await attempt.start(send);
      delay = Math.max(delay, Math.min(MAX_RETRY_AFTER_MS, retryAfterMs(reply.headers)));
      if (!TRANSIENT_STATUSES.includes(reply.status)) return await handle(reply);
      throw new TransientFailure(`the server answered ${reply.status}`);
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof QuernError) throw error.with({ file: displayLocation(file) });
      const lacking = /Requires net access to "([^"]*)"/.exec(messageOf(error))?.[1];
      if (lacking !== undefined) {
        const details = { file: displayLocation(file), hint: `Run Deno with --allow-net=${lacking}.` };
        throw new QuernError("permission", "Deno has not granted network access", details);
      }
      if (retries >= maxRetries) {
        const why = attempt.timedOut ? `no answer came in ${timeoutMs} ms` : describeFailure(error);
        const tries = retries === 0 ? "" : ` after ${retries + 1} tries`;
        throw new QuernError("io", `The request failed${tries}: ${why}`, { file: displayLocation(file) });
      }
    } finally {
      await attempt.end();
    }
    await pause(delay, signal);
  }
}

/** `Retry-After` is a number of seconds or a date. A date is by the server's clock, which may differ from ours. */
function retryAfterMs(headers: Headers): number {
  const value = headers.get("retry-after") ?? "";
  if (/^[\d.]*$/.test(value)) return 1000 * Number(value) || 0;
  return Date.parse(value) - (serverTime(headers) ?? Date.now()) || 0;
}

/** When a reply was made, by the server's clock, to the second. */
export function serverTime(headers: Headers): number | undefined {
  return Date.parse(headers.get("date") ?? "") || undefined;
}

type FetchOptions = RequestInit & { readonly headers: Readonly<Record<string, string>> };

/** As `fetch`. Where the headers ask for the bytes as stored, it keeps the runtime from changing them, if it can. */
export function fetchStored(url: URL, init: FetchOptions): Promise<Response> {
  if (!hasLocalFiles()) return fetchInBrowser(url, init);
  // Deno goes by the header, and Bun by this option of its own.
  const decoding = { decompress: init.headers["accept-encoding"] !== "identity" };
  return fetch(url, { ...init, ...decoding });
}

/** Chromium fails a request for a range of an encoded file as if the network had. The reply is then the whole file. */
async function fetchInBrowser(url: URL, init: FetchOptions): Promise<Response> {
  // The cache would cut ranges from a compressed copy, or answer with an old listing.
  const send = (headers: FetchOptions["headers"]): Promise<Response> =>
    fetch(url, { ...init, headers, cache: "no-store" });
  const { range, ...withoutRange } = init.headers;
  if (range === undefined) return send(init.headers);
  const part = await send(init.headers).catch(() => undefined);
  if (part) return part;
  const whole = await send(withoutRange);
  // It may have been the network after all.
  const retried = await send(init.headers).catch(() => undefined);
  if (retried) await whole.body?.cancel();
  return retried ?? whole;
}

/** Joins chunks that may not come to more than `limit` bytes. */
export async function collectBytes(chunks: AsyncIterable<Uint8Array>, limit: number): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > limit) throw new QuernError("io", `The server sent more than the ${limit} bytes that were allowed`);
    pieces.push(chunk);
  }
  const { buffer, byteOffset, length } = joinBytes(pieces);
  return new Uint8Array(buffer, byteOffset, length);
}

/** The error for a status that trying again will not change. */
export function refusal(status: number, detail: string = ""): QuernError {
  const kind = status === 401 || status === 403 ? "permission" : "io";
  return new QuernError(kind, `The server answered ${status} ${detail}`.trim());
}

/** A runtime's own message may quote the URL or a header, secrets and all, so only a code is taken from it. */
function describeFailure(error: unknown): string {
  if (error instanceof TransientFailure) return error.message;
  const { code, cause } = (error ?? {}) as { code?: unknown; cause?: { code?: unknown } };
  const known = [cause?.code, code].find((candidate) => typeof candidate === "string");
  return known === undefined ? "the connection failed" : `the connection failed (${known})`;
}

/** One try. It is given up when the server falls silent, or the caller's signal fires. */
class Attempt {
  timedOut: boolean = false;
  readonly #controller: AbortController = new AbortController();
  readonly #timeoutMs: number;
  readonly #stopWatching: (() => void) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #body: ReadableStreamDefaultReader<Uint8Array> | undefined;

  constructor(timeoutMs: number, signal: AbortSignal | undefined) {
    this.#timeoutMs = timeoutMs;
    this.#stopWatching = signal && onAbort(signal, () => this.#controller.abort());
  }

  async start(send: Send): Promise<Reply> {
    this.#restartTimer();
    const response = await send(this.#controller.signal);
    this.#body = response.body?.getReader();
    const { status, headers, type } = response;
    return { status, headers, hidesHeaders: type === "cors", bytes: (limit) => collectBytes(this.#chunks(), limit) };
  }

  async end(): Promise<void> {
    clearTimeout(this.#timer);
    this.#stopWatching?.();
    await this.#body?.cancel().catch(() => {});
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    for (let chunk; (chunk = (await this.#body?.read())?.value);) {
      this.#restartTimer();
      yield chunk;
    }
  }

  #restartTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.timedOut = true;
      this.#controller.abort();
    }, this.#timeoutMs);
  }
}

function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      stopWatching?.();
      resolve();
    };
    const timer = setTimeout(wake, signal?.aborted ? 0 : ms);
    const stopWatching = signal && onAbort(signal, wake);
  });
}
