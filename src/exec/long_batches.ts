// Long batches mean few calls of the code around the loops, which each thread then spends less time compiling.
import { DEFAULT_BATCH_SIZE } from "../common/settings.ts";
import type { QueryThread } from "./query_thread.ts";

const LONG_BATCH_ROWS = 65536;
const MAX_BATCH_BYTES = 2 * 2 ** 20;
const BATCH_SHARE_OF_WORK = 1 / 32;

/** As many rows of this size as fit the cache and the memory limit, unless the user has asked for short batches. */
export function longBatchRows({ batchSize, workBytes }: QueryThread, rowBytes: number): number {
  if (batchSize < DEFAULT_BATCH_SIZE) return batchSize;
  const fitting = Math.min(MAX_BATCH_BYTES, workBytes * BATCH_SHARE_OF_WORK) / (rowBytes || 1);
  return Math.max(batchSize, Math.min(LONG_BATCH_ROWS, 2 ** Math.floor(Math.log2(fitting))));
}
