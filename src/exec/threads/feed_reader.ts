// One thread's part of a task whose rows go to a reader. The calling thread and the workers run the same code.
import { arraysOf } from "../../vector/byte_size.ts";
import { Driver } from "../pipeline/driver.ts";
import { COPIES, type Packed, type Packer, type PackingSpec } from "../pipeline/packer.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { QueryThread } from "../query_thread.ts";
import { ChunkPacker } from "../write/chunk_packer.ts";
import { type Delivery, maxUnreadBytes, type SharedTaskState } from "./protocol.ts";

/** Where a thread sends its batches. */
export interface Outlet {
  deliver(delivery: Delivery): void;
  /** Resolves when the reader may have made room, or has gone. */
  resumed(): Promise<void>;
}

/** A batch costs the reader something even if it has no columns. */
const BATCH_OVERHEAD_BYTES = 1024;

/** Runs morsels and sends their rows on, pausing while the reader is behind. */
export async function feedReader(
  thread: QueryThread,
  pipeline: Pipeline,
  packing: PackingSpec,
  taskState: SharedTaskState,
  outlet: Outlet,
): Promise<void> {
  const driver = new Driver(thread, pipeline, taskState);
  const packer = await createPacker(thread, driver, packing);
  const maxUnread = maxUnreadBytes(packing, thread.workBytes);

  async function send(morsel: number, outputs: Iterable<Packed> | AsyncIterable<Packed>): Promise<void> {
    for await (const output of outputs) {
      const size = arraysIn(output).reduce((sum, array) => sum + array.byteLength, BATCH_OVERHEAD_BYTES);
      const bytes = Math.min(size, 2 * maxUnread);
      taskState.addUnread(thread.workerIndex, bytes);
      outlet.deliver({ morsel, output, bytes });
      while (taskState.addUnread(thread.workerIndex, 0) > maxUnread && !taskState.isStopped) await outlet.resumed();
      // One batch may expand to any number of bytes.
      const pause = thread.checkpoint();
      if (pause) await pause;
      if (taskState.isStopped) return;
    }
  }

  const { morselCount } = pipeline;
  try {
    for (const morsel of driver.schedule(taskState.claimMorsels(morselCount, packing.runLength))) {
      for await (const batch of driver.read(morsel)) await send(morsel, packer.add(batch));
      const endsRun = (morsel + 1) % packing.runLength === 0 || morsel + 1 === morselCount;
      if (endsRun && packer.endRun && !taskState.isStopped) await send(morsel, packer.endRun());
      if (!taskState.isStopped) outlet.deliver({ morsel, output: null, bytes: 0 });
    }
  } finally {
    packer.close?.();
  }
}

async function createPacker(thread: QueryThread, driver: Driver, spec: PackingSpec): Promise<Packer<Packed>> {
  if (spec.kind === "copies") return { add: (batch) => COPIES.alone(batch, driver) };
  if (spec.kind === "chunks") return new ChunkPacker(spec.size, thread.workBytes);
  return (await import("../write/file_packer.ts")).filePacker(thread, driver, spec);
}

function arraysIn(output: Packed): readonly ArrayBufferView[] {
  const rows = "rows" in output ? output.rows : output;
  return "columns" in rows ? rows.columns.flatMap(arraysOf) : rows.bytes;
}

/** The buffers of packed rows, which can move to another thread without being copied again. */
export function buffersOf(output: Packed | null): ArrayBuffer[] {
  const buffers = output === null ? [] : arraysIn(output).map(({ buffer }) => buffer);
  return [...new Set(buffers)].filter((buffer): buffer is ArrayBuffer =>
    buffer instanceof ArrayBuffer && buffer.byteLength > 0
  );
}
