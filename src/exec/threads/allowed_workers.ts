import type { Settings } from "../../common/settings.ts";

/** Roughly what a worker's own heap, code and buffers take. No reservation counts it. */
export const WORKER_BYTES: number = 160 * 2 ** 20;

/** How many workers the settings allow and, unless a threshold of 0 rows forces them on, the memory limit affords. */
export function allowedWorkers(settings: Settings, memoryLimit: number): number {
  const affordable = settings["execution.parallel_min_rows"] === 0 ? Infinity : Math.floor(memoryLimit / WORKER_BYTES);
  return Math.min(settings["execution.target_partitions"] - 1, affordable);
}
