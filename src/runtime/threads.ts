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
  readonly Worker: new (script: URL, options: { readonly execArgv: readonly string[] }) => Thread;
  readonly parentPort: Port | null;
}

/** Starts a worker; undefined where there are none, or where its code is missing or cannot be read without asking. */
export function startThread(script: URL): Thread | undefined {
  if (typeof SharedArrayBuffer !== "function") return undefined;
  try {
    const threads = isReadable(script) ? builtinModule<WorkerThreads>("worker_threads") : undefined;
    if (threads === undefined) return undefined;
    // The program's own flags, such as --eval or a preloaded module, are not meant for our workers.
    const worker = new threads.Worker(script, { execArgv: [] });
    const port = sealed(worker);
    return {
      postMessage: port.postMessage,
      on: (event: "message" | "error" | "exit", listener: (value: never) => void) =>
        event === "message" ? port.on(event, listener) : worker.on(event, listener as (cause: unknown) => void),
      ref: () => worker.ref(),
      unref: () => worker.unref(),
      terminate: () => worker.terminate(),
    };
  } catch {
    return undefined;
  }
}

/** In a worker, the channel to the thread that started it. */
export function parentPort(): Port {
  return sealed(builtinModule<WorkerThreads>("worker_threads")!.parentPort!);
}

function isReadable(script: URL): boolean {
  if (script.protocol !== "file:") return true;
  return isGranted({ name: "read", path: decodeURIComponent(script.pathname) }) &&
    builtinModule<{ existsSync(path: URL): boolean }>("fs")?.existsSync(script) === true;
}

/**
 * Puts each message in a Map. Deno visits every key of a message that it receives, each index of a typed array too,
 * which takes half a second for a few megabytes; but it does not look inside a Map.
 */
function sealed(port: Port): Port {
  return {
    postMessage: (message, transfer) => port.postMessage(new Map([[0, message]]), transfer),
    on: (event, listener) => port.on(event, (envelope: Map<0, never>) => listener(envelope.get(0)!)),
  };
}
