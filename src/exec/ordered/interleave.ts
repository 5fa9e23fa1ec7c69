import { onAbort } from "../../common/until_aborted.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Pipelines } from "../pipeline/pipeline.ts";
import type { Query } from "../query.ts";

/** The batches of several inputs as they come, so that one without end does not keep the others waiting. */
export async function* interleaved(
  query: Query,
  inputs: readonly ((query: Query) => Pipelines)[],
): AsyncGenerator<Batch> {
  const { signal } = query.thread;
  signal.throwIfAborted();
  // An input that is waiting for rows can be closed only once that wait is over.
  const stop = new AbortController();
  const unwatch = onAbort(signal, () => stop.abort(signal.reason));
  const stoppable = query.until(stop.signal);
  const streams = inputs.map((start) => stoppable.stream(start(stoppable)));
  const arrived: { stream: AsyncGenerator<Batch>; next: Promise<IteratorResult<Batch>> }[] = [];
  let wake = (): void => {};

  function ask(stream: AsyncGenerator<Batch>): void {
    const next = stream.next();
    const arrive = (): void => {
      arrived.push({ stream, next });
      wake();
    };
    next.then(arrive, arrive);
  }

  try {
    streams.forEach(ask);
    for (let open = streams.length; open > 0;) {
      if (arrived.length === 0) await new Promise<void>((resolve) => wake = resolve);
      const { stream, next } = arrived.shift()!;
      const { done, value } = await next;
      if (done) {
        open--;
        continue;
      }
      yield value;
      ask(stream);
    }
  } finally {
    unwatch();
    stop.abort();
    await Promise.allSettled(streams.map((stream) => stream.return(undefined)));
  }
}
