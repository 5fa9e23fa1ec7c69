/** All that waits for one signal. */
class Watchers extends Set<() => void> {
  handleEvent(): void {
    for (const action of this) action();
  }
}

const watchersBySignal = new WeakMap<AbortSignal, Watchers>();

/**
 * Has `action` called when the signal is aborted, until the function that it returns is called. All actions share one
 * listener, since Node warns of a leak when a signal has more than ten.
 */
export function onAbort(signal: AbortSignal, action: () => void): () => void {
  const watchers = watchersBySignal.get(signal) ?? new Watchers();
  watchersBySignal.set(signal, watchers);
  if (watchers.add(action).size === 1) signal.addEventListener("abort", watchers);
  return () => {
    if (watchers.delete(action) && watchers.size === 0) signal.removeEventListener("abort", watchers);
  };
}

/** Waits for work that cannot itself be stopped. If the signal is aborted first, it throws the signal's reason. */
export function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason);
    if (signal.aborted) stop();
    work.then(resolve, reject).finally(onAbort(signal, stop));
  });
}
