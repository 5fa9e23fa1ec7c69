// Runs a pipeline on several threads, and gives its batches in the order that one thread would.
import { recycle } from "../../formats/segment_memory.ts";
import { IS_DETACHING_FREE } from "../../runtime/garbage.ts";
import type { Packed, PackingSpec } from "../pipeline/packer.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { QueryThread } from "../query_thread.ts";
import { buffersOf, feedReader } from "./feed_reader.ts";
import { type Delivery, maxUnreadBytes } from "./protocol.ts";
import { WorkerGroup } from "./worker_group.ts";
import type { PooledWorker } from "./worker_pool.ts";

/** Lets one task wait until another has news for it. */
class Doorbell {
  #ring: (() => void) | undefined;

  wait(): Promise<void> {
    return new Promise((resolve) => this.#ring = resolve);
  }

  ring(): void {
    this.#ring?.();
  }
}

/** Has a segment's memory used again, if possible by the worker that made it. */
function recycleSegment(output: Packed, worker: PooledWorker | undefined): void {
  if (!("rows" in output && "bytes" in output.rows)) return;
  const buffers = buffersOf(output);
  if (worker && IS_DETACHING_FREE) worker.send({ kind: "recycle", buffers }, buffers);
  else recycle(buffers);
}

/**
 * No thread waits for long: each claims morsels in rising order, so whatever holds up the producer of the morsel that
 * the reader wants is that morsel's own batches.
 */
export async function* orderedStream(
  thread: QueryThread,
  pipeline: Pipeline,
  packing: PackingSpec,
  workers: readonly PooledWorker[],
): AsyncGenerator<Packed> {
  const maxUnread = maxUnreadBytes(packing, thread.workBytes);
  const queues = new Map<number, { delivery: Delivery; workerIndex: number }[]>();
  const arrival = new Doorbell();
  const room = new Doorbell();

  function onDelivery(delivery: Delivery, workerIndex: number): void {
    if (!queues.has(delivery.morsel)) queues.set(delivery.morsel, []);
    queues.get(delivery.morsel)!.push({ delivery, workerIndex });
    arrival.ring();
  }

  const group = new WorkerGroup(thread, workers, { pipeline, end: { packing }, firstMorsel: 0 }, {
    onDelivery,
    onFailure: () => arrival.ring(),
  });
  await group.begin();
  const outlet = { deliver: (delivery: Delivery) => onDelivery(delivery, 0), resumed: () => room.wait() };
  const ownPart = feedReader(thread, pipeline, packing, group.taskState, outlet).catch((error) => group.fail(error));

  function noteRead(workerIndex: number, bytes: number): void {
    const unread = group.taskState.addUnread(workerIndex, -bytes);
    if (unread > maxUnread || unread + bytes <= maxUnread) return;
    if (workerIndex === 0) room.ring();
    else group.resume(workerIndex);
  }

  try {
    for (let morsel = 0; morsel < pipeline.morselCount;) {
      if (group.failure) throw group.failure.error;
      thread.signal.throwIfAborted();
      const next = queues.get(morsel)?.shift();
      if (next === undefined) await group.waitFor(arrival.wait());
      else if (next.delivery.output === null) queues.delete(morsel++);
      else {
        noteRead(next.workerIndex, next.delivery.bytes);
        yield next.delivery.output;
        recycleSegment(next.delivery.output, workers[next.workerIndex - 1]);
      }
    }
  } finally {
    group.stop();
    room.ring();
    await ownPart;
    await group.join();
  }
}
