// One thread's part of a task that ends in a sink. The calling thread and the workers run the same code.
import { Driver } from "../pipeline/driver.ts";
import type { Sink } from "../pipeline/operator.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import type { Written } from "../store/block_writer.ts";
import type { SharedTaskState } from "./protocol.ts";

/** The morsels that a thread is to run, and whether to give up. */
export interface Assignment {
  readonly morsels: Iterable<number>;
  readonly taskState?: SharedTaskState;
}

/** Runs morsels into a sink. */
export async function feedSink(
  thread: QueryThread,
  pipeline: Pipeline,
  { morsels, taskState }: Assignment,
  into: { readonly sink: Sink; readonly label: Label; readonly firstMorsel: number },
): Promise<void> {
  const driver = new Driver(thread, pipeline, taskState);
  for (const morsel of driver.schedule(morsels)) {
    for await (const batch of driver.read(morsel)) {
      const rest = driver.consume(into.label, () => into.sink.add(batch, into.firstMorsel + morsel));
      if (rest) await thread.timedWithPauses(into.label, rest);
    }
  }
}

/** Has a sink hand over what it has. */
export async function finishSink(thread: QueryThread, sink: Sink, label: Label): Promise<Written[]> {
  if (sink.prepare) await thread.timedWithPauses(label, sink.prepare());
  return thread.timed(label, () => sink.finish());
}
