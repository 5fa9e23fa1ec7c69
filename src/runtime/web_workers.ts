// Web Workers, in the shape of the threads of other runtimes.
import { messageOf } from "../common/errors.ts";
import type { Port, Thread } from "./threads.ts";

/** The places that may hold a worker's code, the likeliest first. Each is worked out only when it is tried. */
export type WebScripts = readonly (() => URL | Promise<URL>)[];

interface WebScope extends EventTarget {
  readonly crossOriginIsolated?: boolean;
  postMessage(message: unknown, transfer: readonly Transferable[]): void;
}

const scope = globalThis as unknown as WebScope;

/** Why Web Workers cannot share a query here, as far as that shows without starting one. */
export function whyNoWebThreads(): string | undefined {
  if (typeof Worker !== "function") return "this runtime has no workers";
  if (scope.crossOriginIsolated && typeof SharedArrayBuffer === "function") return undefined;
  return "the page is not cross-origin isolated, which takes the headers " +
    "Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp";
}

/** Starts a worker from the first script that runs, which must begin by sending a message. What is sent to it waits. */
export function startWebWorker(scripts: WebScripts): Thread {
  const listeners = new Map<string, (value: never) => void>();
  const emit = (event: string, value: unknown): void => listeners.get(event)?.(value as never);
  const started = firstToStart(scripts).then(({ worker, greeting }) => {
    worker.onmessage = ({ data }) => emit("message", data);
    worker.onmessageerror = () => end("error", new Error("its message could not be read"));
    worker.onerror = (event) => {
      event.preventDefault();
      end("error", new Error(event.message));
    };
    emit("message", greeting);
    return worker;
  });
  started.catch((error) => emit("error", error));

  /** An uncaught error does not end a Web Worker, and its end sends no event. */
  function end(event: "error" | "exit", cause: unknown): void {
    started.then((worker) => worker.terminate(), () => {});
    emit(event, cause);
  }

  return {
    postMessage(message, transfer = []) {
      started.then((worker) => worker.postMessage(message, [...transfer])).catch((error) => end("error", error));
    },
    on: (event: string, listener: (value: never) => void) => listeners.set(event, listener),
    // No worker keeps a page open.
    ref() {},
    unref() {},
    terminate: () => end("exit", 1),
  };
}

/** In a Web Worker, the channel to the thread that started it. */
export function webParentPort(): Port {
  return {
    postMessage: (message, transfer = []) => scope.postMessage(message, transfer),
    on: (event, listener) => scope.addEventListener(event, (sent) => listener((sent as MessageEvent<never>).data)),
  };
}

interface Started {
  readonly worker: Worker;
  readonly greeting: unknown;
}

async function firstToStart(scripts: WebScripts): Promise<Started> {
  const reasons: string[] = [];
  for (const script of scripts) {
    try {
      return await start(await script());
    } catch (error) {
      reasons.push(messageOf(error));
    }
  }
  throw new Error(reasons.join(", and "));
}

/** The directives that can forbid a worker. */
const WORKER_DIRECTIVE = /^(worker|child)-src$/;

async function start(script: URL): Promise<Started> {
  let isForbidden = false;
  const onViolation = (event: unknown): void => {
    const { effectiveDirective, disposition } = event as Record<string, string>;
    isForbidden ||= disposition === "enforce" && WORKER_DIRECTIVE.test(effectiveDirective);
  };
  scope.addEventListener("securitypolicyviolation", onViolation);
  try {
    const worker = new Worker(script, { type: "module", name: "quern" });
    const event = await new Promise<MessageEvent | ErrorEvent>((resolve) => {
      worker.onmessage = resolve;
      worker.onerror = (failure) => {
        failure.preventDefault();
        resolve(failure);
      };
    });
    if ("data" in event) return { worker, greeting: event.data };
    worker.terminate();
    // A script that could not be loaded gives an event that tells nothing.
    const reason = event.message ? `the worker failed as it started (${event.message})` : await whyNotLoaded(script);
    const place = script.protocol === "blob:" ? "a blob: URL" : script;
    throw new Error(isForbidden ? `the content security policy forbids a worker from ${place}` : reason);
  } finally {
    scope.removeEventListener("securitypolicyviolation", onViolation);
  }
}

async function whyNotLoaded(script: URL): Promise<string> {
  // A violation of the policy may be reported after the failure that it caused.
  await new Promise((resolve) => setTimeout(resolve));
  if (script.protocol === "blob:") return "the worker could not be loaded from a blob: URL";
  const reply = await fetch(script, { method: "HEAD" }).catch(() => undefined);
  if (reply === undefined) return `the worker file ${script} could not be fetched`;
  // Many servers answer any unknown path with the app's page.
  if (!reply.ok || !reply.headers.get("content-type")?.includes("script")) {
    return `the worker file ${script} was not found`;
  }
  return scope.crossOriginIsolated && !reply.headers.has("cross-origin-embedder-policy")
    ? `the worker file ${script} is served without the header Cross-Origin-Embedder-Policy`
    : `the worker file ${script} or one of its imports could not be loaded`;
}
