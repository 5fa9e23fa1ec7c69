// One HTTP exchange, tried again with back-off until it succeeds or cannot.
import { messageOf, QuernError } from "../../common/errors.ts";
import { onAbort } from "../../common/until_aborted.ts";
import { joinBytes } from "../../compression/codec.ts";
import { displayLocation } from "../location.ts";
import type { RequestOptions } from "./options.ts";

/** A response whose body has not been read yet. */
export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  /** Reads the body, which may not be longer than `limit`. */
  bytes(limit: number): Promise<Uint8Array>;
}

/** Makes the request afresh, for each try. */
export type Send = (signal: AbortSignal) => Promise<Response>;

/** Thrown while handling a reply, to have the exchange tried again. */
export class TransientFailure extends Error {}

const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
const MAX_DELAY_MS = 20_000;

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
    let delay = retryDelayMs * 2 ** retries * (0.75 + Math.random() / 2);
    try {
      const reply = await attempt.start(send);
      if (!TRANSIENT_STATUSES.includes(reply.status)) return await handle(reply);
      delay = Math.max(delay, 1000 * Number(reply.headers.get("retry-after")) || 0);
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
    await pause(Math.min(delay, MAX_DELAY_MS), signal);
  }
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
    return { status: response.status, headers: response.headers, bytes: (limit) => this.#read(limit) };
  }

  async end(): Promise<void> {
    clearTimeout(this.#timer);
    this.#stopWatching?.();
    await this.#body?.cancel().catch(() => {});
  }

  async #read(limit: number): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    for (let size = 0, chunk; (chunk = (await this.#body?.read())?.value);) {
      size += chunk.length;
      if (size > limit) throw new QuernError("io", `The server sent more than the ${limit} bytes that were allowed`);
      chunks.push(chunk);
      this.#restartTimer();
    }
    const { buffer, byteOffset, length } = joinBytes(chunks);
    return new Uint8Array(buffer, byteOffset, length);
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
