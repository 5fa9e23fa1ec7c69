// How many threads a session's queries can have, and why not more.
import type { Settings } from "../../common/settings.ts";
import { formatBytes } from "../memory/pool.ts";
import { allowedWorkers, WORKER_BYTES } from "./allowed_workers.ts";
import { settledWorkers, takeWorkers } from "./worker_pool.ts";

/** The threads that a large query runs on. */
export interface ThreadStatus {
  /** How many there are, with the calling thread. */
  readonly count: number;
  /** Why there are fewer than `targetPartitions`. It is absent if there are not. */
  readonly reason?: string;
}

/** The status as far as it is known, with no worker started for its sake. */
export async function knownThreadStatus(settings: Settings, memoryLimit: number): Promise<ThreadStatus> {
  const wanted = settings["execution.target_partitions"];
  if (wanted === 1) return { count: 1 };
  const allowed = allowedWorkers(settings, memoryLimit);
  const { running, obstacle } = await settledWorkers();
  if (obstacle !== undefined && running < allowed) return { count: 1 + running, reason: obstacle };
  if (1 + allowed === wanted) return { count: wanted };
  const reason = `the memory limit is ${formatBytes(memoryLimit)}, and each worker needs ${formatBytes(WORKER_BYTES)}`;
  return { count: 1 + allowed, reason };
}

/** The status, once a worker has been tried. */
export function threadStatus(settings: Settings, memoryLimit: number): Promise<ThreadStatus> {
  takeWorkers(Math.min(1, allowedWorkers(settings, memoryLimit)));
  return knownThreadStatus(settings, memoryLimit);
}
