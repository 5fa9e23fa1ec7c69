// Worker threads in Deno, Bun and Node.
import { builtinModule } from "./builtin_module.ts";
import { isGranted } from "./host.ts";

/** One end of a channel between threads. */
export interface Port {
  postMessage(message: unknown, transfer?: readonly Transferable[]): void;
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

/** A module's file, or a script. */
export type WorkerScript = URL | { readonly code: string };

interface WorkerOptions {
  readonly execArgv: readonly string[];
  readonly eval: boolean;
  readonly resourceLimits: { readonly maxYoungGenerationSizeMb: number };
}

/** Deno would let a worker's young objects take 96 MB, though the data is in typed arrays and few of them survive. */
const YOUNG_GENERATION_MB = 24;

interface WorkerThreads {
  readonly Worker: new (script: URL | string, options: WorkerOptions) => Thread;
  readonly parentPort: Port | null;
}

/** Why Deno, Bun or Node cannot start a worker, as far as that shows without trying. */
export function whyNoThreads(): string | undefined {
  if (typeof SharedArrayBuffer !== "function") return "this runtime has no SharedArrayBuffer";
  const isSameRealm = typeof structuredClone === "function" &&
    [Uint8Array, Int32Array].every((Class) => structuredClone(new Class(0)) instanceof Class);
  return isSameRealm ? undefined : "the global typed arrays are not the runtime's own, as in jsdom or a vm context";
}

export function whyUnreadable(script: URL): string | undefined {
  if (script.protocol !== "file:") return undefined;
  const path = decodeURIComponent(script.pathname);
  if (!isGranted({ name: "read", path })) return `Deno has not granted read access to the worker file ${path}`;
  const exists = builtinModule<{ existsSync(path: URL): boolean }>("fs")?.existsSync(script);
  return exists === false ? `the worker file ${path} was not found` : undefined;
}

/** Starts a worker in Deno, Bun or Node. */
export function startThread(script: WorkerScript): Thread {
  const threads = builtinModule<WorkerThreads>("worker_threads");
  if (threads === undefined) throw new Error("this runtime has no workers");
  const worker = new threads.Worker("code" in script ? script.code : script, {
    // The program's own flags, such as --eval or a preloaded module, are not meant for our workers.
    execArgv: [],
    eval: "code" in script,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
  const port = sealed(worker);
  return {
    postMessage: port.postMessage,
    on: (event: "message" | "error" | "exit", listener: (value: never) => void) =>
      event === "message" ? port.on(event, listener) : worker.on(event, listener as (cause: unknown) => void),
    ref: () => worker.ref(),
    unref: () => worker.unref(),
    terminate: () => worker.terminate(),
  };
}

/** In a worker, the channel to the thread that started it. */
export function parentPort(): Port {
  return sealed(builtinModule<WorkerThreads>("worker_threads")!.parentPort!);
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
