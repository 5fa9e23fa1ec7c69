/** How many rows a batch may have. */
export interface BatchSizes {
  readonly batchSize: number;
  /** More, for a reader that decodes a column at a time and knows its rows to be small. */
  readonly longBatchSize?: number;
}

const MAX_LONG_BATCH_BYTES = 4 * 2 ** 20;

/** The rows in a batch, where each takes about `rowBytes`. */
export function batchSizeFor({ batchSize, longBatchSize = batchSize }: BatchSizes, rowBytes: number): number {
  return Math.max(batchSize, Math.min(longBatchSize, Math.floor(MAX_LONG_BATCH_BYTES / (rowBytes || 1))));
}
