// Reading named pipes and standard input as their bytes come, in a way that can be given up at any time.
import { untilAborted } from "../common/until_aborted.ts";
import { explainFileError } from "./local_files.ts";

export const STANDARD_INPUT = "/dev/stdin";

const CHUNK_BYTES = 2 ** 16;

/** The wait between two looks at an empty pipe doubles up to this. */
const LONGEST_WAIT_MS = 16;

/** Not a literal, so that a bundler for browsers does not follow it. */
const MODULE = ["node", "fs"].join(":");

/** The bytes of a pipe, until its writer closes it. */
export async function* readPipe(path: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    yield* path === STANDARD_INPUT ? readStandardInput(signal) : readNamedPipe(path, signal);
  } catch (error) {
    throw signal.aborted ? signal.reason : explainFileError(error, "read", path);
  }
}

/** It polls, because a read that waits cannot be cancelled, and would keep the process alive. */
async function* readNamedPipe(path: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const fs: typeof import("node:fs") = await import(/* @vite-ignore */ /* webpackIgnore: true */ MODULE);
  const descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  const buffer = new Uint8Array(CHUNK_BYTES);

  /** Undefined if a writer has nothing to give yet, and 0 if there is no writer. */
  function read(): number | undefined {
    try {
      return fs.readSync(descriptor, buffer, 0, buffer.length, null);
    } catch (error) {
      const { code, name } = error as { code?: string; name?: string };
      if (code === "EAGAIN" || name === "WouldBlock") return undefined;
      throw error;
    }
  }

  try {
    // A named pipe may wait for its first writer. One that the process inherited has had its own.
    for (let hadWriter = path.startsWith("/dev/fd/"), wait = 0;;) {
      signal.throwIfAborted();
      const count = read();
      if (count === 0 && hadWriter) return;
      hadWriter ||= count !== 0;
      if (count) yield buffer.slice(0, count);
      else await new Promise((resolve) => setTimeout(resolve, wait));
      wait = count ? 0 : Math.min(LONGEST_WAIT_MS, 2 * wait || 1);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Standard input may be a socket or a terminal, which cannot be opened by its path. It is left open for others. */
async function* readStandardInput(signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const { stdin } = (globalThis as unknown as { process: NodeJS.Process }).process;
  while (!stdin.readableEnded && !stdin.destroyed) {
    const listeners: Record<string, (value?: never) => void> = {};
    const arrival = new Promise<Uint8Array | undefined>((resolve, reject) => {
      listeners.data = (chunk) => {
        stdin.pause();
        resolve(chunk);
      };
      listeners.end = resolve;
      listeners.error = reject;
    });
    for (const [event, listener] of Object.entries(listeners)) stdin.on(event, listener);
    stdin.resume();
    const chunk = await untilAborted(arrival, signal).finally(() => {
      for (const [event, listener] of Object.entries(listeners)) stdin.off(event, listener);
      // A pause within a listener leaves it reading ahead, which would keep the process alive.
      stdin.resume().pause();
    });
    if (chunk === undefined) return;
    yield chunk;
  }
}
