// Sharing a thread with the program around us.
import type { Pausing } from "../common/pausing.ts";
import { builtinModule } from "./builtin_module.ts";
import { isWorkerd } from "./host.ts";

/** How long queries may keep the thread before its timers and I/O get a turn. */
const SLICE_MS = 15;

/** Once deployed, workerd's clock stands still while code runs. There a slice also ends after so many looks at it. */
const WORKERD_SLICE_CHECKS = 64;

interface Immediates {
  readonly setImmediate?: (callback: () => void) => unknown;
}

/** Taken before a test can fake it, and from its module where jsdom hides it. Deno would load its Node layer for that. */
const immediates: Immediates = "Deno" in globalThis
  ? globalThis as Immediates
  : { setImmediate: (globalThis as Immediates).setImmediate ?? builtinModule<Immediates>("timers")?.setImmediate };

const IS_WORKERD = isWorkerd();

let sliceStart: number | undefined;
let sliceChecks = 0;
let pause: Promise<void> | undefined;
let awaited: Promise<unknown> | undefined;

/** All queries share one time slice, so that many at once do not delay a timer more than one does. */
export function isSliceOver(): boolean {
  const now = performance.now();
  return now - (sliceStart ??= now) > SLICE_MS || (IS_WORKERD && ++sliceChecks > WORKERD_SLICE_CHECKS);
}

/** Ends the slice, and has the next pause last until `event`, which must not reject. So synchronous work can wait. */
export function pauseUntil(event: Promise<unknown>): void {
  sliceStart = -Infinity;
  awaited = event;
}

/** Something to await if queries have kept this thread for too long. Once `signal` is aborted, it throws. */
export function yieldToEventLoop(signal?: AbortSignal): Promise<void> | undefined {
  signal?.throwIfAborted();
  if (!isSliceOver()) return undefined;
  // In workerd a promise belongs to one request, and is never kept if that ends first.
  if (IS_WORKERD || pause === undefined) pause = (awaited?.then(nextTurn) ?? nextTurn()).then(beginSlice);
  return signal ? pause.then(() => signal.throwIfAborted()) : pause;
}

function beginSlice(): void {
  sliceStart = performance.now();
  sliceChecks = 0;
  pause = awaited = undefined;
}

/** Does the work, pausing whenever the slice is over. */
export async function withPauses<Result>(work: Pausing<Result>, signal: AbortSignal | undefined): Promise<Result> {
  try {
    for (;;) {
      const next = work.next();
      if (next.done) return next.value;
      const turn = yieldToEventLoop(signal);
      if (turn) await turn;
    }
  } finally {
    work.return(undefined as never);
  }
}

/** Resolves on a later turn of the event loop, without the minimum delay of a timer. */
function nextTurn(): Promise<void> {
  const { setImmediate } = immediates;
  return new Promise((resolve) => {
    // Its messages come before any timer, for ever. Waiting is also what moves its clock on.
    if (IS_WORKERD) return void setTimeout(resolve, 1);
    // The first may still belong to this turn, and so come before any timer.
    if (setImmediate) return void setImmediate(() => setImmediate(resolve));
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

/** A function that, when called, has `action` run once it has gone uncalled for a while. It keeps no process alive. */
export function afterIdle(milliseconds: number, action: () => void): () => void {
  let waiting = false;
  let calledSince = false;
  function wait(): void {
    waiting = true;
    calledSince = false;
    unref(setTimeout(() => {
      waiting = false;
      if (calledSince) wait();
      else action();
    }, milliseconds));
  }
  return () => {
    if (waiting) calledSince = true;
    else wait();
  };
}

function unref(timer: number | { unref?: () => unknown }): void {
  if (typeof timer === "object") timer.unref?.();
  else (globalThis as { Deno?: { unrefTimer(id: number): void } }).Deno?.unrefTimer(timer);
}
