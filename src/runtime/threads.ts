// Worker threads, where the runtime has them.
import { builtinModule } from "./builtin_module.ts";
import { isGranted } from "./host.ts";

/** One end of a channel between threads. */
export interface Port {
  postMessage(message: unknown, transfer?: readonly ArrayBuffer[]): void;
  on(event: "message", listener: (message: never) => void): unknown;
}

/** A worker, as the thread that started it sees it. */
export interface Thread extends Port {
  on(event: "message", listener: (message: never) => void): unknown;
  on(event: "error" | "exit", listener: (cause: unknown) => void): unknown;
  /** Whether it keeps the process alive. */
  ref(): void;
  unref(): void;
  terminate(): unknown;
}

interface WorkerThreads {
  readonly Worker: new (
    script: URL,
    options: { readonly execArgv?: readonly string[]; readonly env?: unknown },
  ) => Thread;
  readonly parentPort: Port | null;
}

/** Starts a worker; undefined where there are none, or where it could not read its code without asking. */
export function startThread(script: URL): Thread | undefined {
  const threads = builtinModule<WorkerThreads>("worker_threads");
  if (threads === undefined || typeof SharedArrayBuffer !== "function") return undefined;
  if (script.protocol === "file:" && !isGranted({ name: "read", path: decodeURIComponent(script.pathname) })) {
    return undefined;
  }
  try {
    // The program's own flags, such as --eval or a preloaded module, are not meant for our workers.
    return new threads.Worker(script, { execArgv: [] });
  } catch {
    return undefined;
  }
}

/** In a worker, the channel to the thread that started it. */
export function parentPort(): Port {
  return builtinModule<WorkerThreads>("worker_threads")!.parentPort!;
}
