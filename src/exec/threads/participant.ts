// One thread's part of a task. The calling thread and the workers run the same code.
import { arraysOf, byteSize } from "../../vector/byte_size.ts";
import type { Batch } from "../../vector/vector.ts";
import { Driver } from "../pipeline/driver.ts";
import type { Sink } from "../pipeline/operator.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import type { Written } from "../store/block_writer.ts";
import { type Delivery, MAX_UNREAD_BYTES, type SharedTaskState } from "./protocol.ts";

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

/** Where a thread sends its batches. */
export interface Outlet {
  deliver(delivery: Delivery): void;
  /** Resolves when the reader may have made room, or has gone. */
  resumed(): Promise<void>;
}

/** A batch costs the reader something even if it has no columns. */
const BATCH_OVERHEAD_BYTES = 1024;

/** Runs morsels and sends copies of their batches on, pausing while the reader is behind. */
export async function feedReader(
  thread: QueryThread,
  pipeline: Pipeline,
  taskState: SharedTaskState,
  outlet: Outlet,
): Promise<void> {
  const driver = new Driver(thread, pipeline, taskState);
  for (const morsel of driver.schedule(taskState.claimMorsels(pipeline.morselCount))) {
    for await (const output of driver.read(morsel)) {
      const batch = driver.keep(output);
      const bytes = Math.min(byteSize(batch) + BATCH_OVERHEAD_BYTES, 2 * MAX_UNREAD_BYTES);
      taskState.addUnread(thread.workerIndex, bytes);
      outlet.deliver({ morsel, batch, bytes });
      while (taskState.addUnread(thread.workerIndex, 0) > MAX_UNREAD_BYTES && !taskState.isStopped) {
        await outlet.resumed();
      }
    }
    if (!taskState.isStopped) outlet.deliver({ morsel, batch: null, bytes: 0 });
  }
}

/** The buffers of a copied batch, which can move to another thread without being copied again. */
export function buffersOf(batch: Batch | null): ArrayBuffer[] {
  const buffers = batch?.columns.flatMap(arraysOf).map(({ buffer }) => buffer) ?? [];
  return [...new Set(buffers)].filter((buffer): buffer is ArrayBuffer =>
    buffer instanceof ArrayBuffer && buffer.byteLength > 0
  );
}
