import { untilAborted } from "./until_aborted.ts";

/** The items of a source that may stall. If the signal is aborted meanwhile, it throws the signal's reason at once. */
export async function* abortable<Item>(
  source: Iterable<Item> | AsyncIterable<Item>,
  signal: AbortSignal,
): AsyncGenerator<Item> {
  const iterator = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  try {
    for (;;) {
      const next = await untilAborted(Promise.resolve(iterator.next()), signal);
      if (next.done) return;
      yield next.value;
    }
  } finally {
    // A generator closes only once its pending step has ended, which may be never.
    const closing = Promise.resolve(iterator.return?.());
    await untilAborted(closing, signal).catch((error) => signal.aborted || Promise.reject(error));
  }
}
