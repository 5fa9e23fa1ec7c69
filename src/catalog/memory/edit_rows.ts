// UPDATE and DELETE, chunk by chunk. The first column of a batch of changes holds the numbers of its rows.
import type { WriteRequest } from "../../plan/catalog.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import { sharedHeap } from "../../vector/allocator.ts";
import { concat, copyBatch, copyVector } from "../../vector/concat.ts";
import { expandedSize } from "../../vector/expanded_size.ts";
import { flatten, rowRange, rowsWhere, take, takeBatch } from "../../vector/take.ts";
import type { Batch, NumberVector } from "../../vector/vector.ts";
import { appendChunks, firstRows } from "./chunks.ts";

/** A table after an edit, and how many of its rows that touched. */
export interface Edited {
  readonly chunks: Batch[];
  readonly rowCount: number;
}

/** Some changes that all fall in one chunk. */
interface ChunkChanges {
  readonly batch: Batch;
  /** Which rows of `batch` they are. */
  readonly positions: Int32Array;
  /** Which row of the chunk each changes. */
  readonly rows: Int32Array;
}

/** Without the rows that `changes` number. */
export async function deleteRows(
  chunks: readonly Batch[],
  changes: readonly Batch[],
  signal: AbortSignal,
): Promise<Edited> {
  const edited = await editChunks(chunks, changes, signal, (chunk, parts) => {
    const deleted = new Uint8Array(chunk.length);
    for (const { rows } of parts) for (let i = 0; i < rows.length; i++) deleted[rows[i]] = 1;
    const kept = rowsWhere(deleted, 0);
    return { chunk: copyBatch(takeBatch(chunk, kept), sharedHeap), rowCount: chunk.length - kept.length };
  });
  return { ...edited, chunks: appendChunks([], edited.chunks.filter(({ length }) => length > 0)) };
}

/** With `fields` set to the later columns of `changes`. Of several changes to one row, the first wins. */
export function updateRows(
  chunks: readonly Batch[],
  fields: readonly number[],
  changes: readonly Batch[],
  { signal, reserve }: WriteRequest,
): Promise<Edited> {
  return editChunks(chunks, changes, signal, ({ length, columns }, parts) => {
    // Each row's place among the old values followed by the new.
    const sources = rowRange(0, length);
    let next = length;
    let rowCount = 0;
    for (const { rows } of parts) {
      for (let i = 0; i < rows.length; i++, next++) {
        if (sources[rows[i]] >= length) continue;
        sources[rows[i]] = next;
        rowCount++;
      }
    }
    const changed = [...columns];
    fields.forEach((field, k) => {
      const values = parts.map(({ batch, positions }) => take(batch.columns[k + 1], positions));
      // A constant took no room among the changes, but now each row gets a copy.
      for (const part of values) {
        if (part.kind === "constant") reserve(expandedSize({ length: part.length, columns: [part] }));
      }
      changed[field] = copyVector(take(concat([columns[field], ...values]), sources), sharedHeap);
    });
    return { chunk: { length, columns: changed }, rowCount };
  });
}

/** Edits each chunk that has changes. The others are shared with the table as it was. */
async function editChunks(
  chunks: readonly Batch[],
  changes: readonly Batch[],
  signal: AbortSignal,
  edit: (chunk: Batch, parts: readonly ChunkChanges[]) => { chunk: Batch; rowCount: number },
): Promise<Edited> {
  const starts = firstRows(chunks);
  const byChunk = chunks.map((): ChunkChanges[] => []);
  for (const batch of changes) {
    distribute(batch, starts, byChunk);
    await yieldToEventLoop();
  }
  const edited = [...chunks];
  let rowCount = 0;
  for (const [i, parts] of byChunk.entries()) {
    if (parts.length === 0) continue;
    const result = edit(chunks[i], parts);
    edited[i] = result.chunk;
    rowCount += result.rowCount;
    await yieldToEventLoop(signal);
  }
  return { chunks: edited, rowCount };
}

/** Adds a batch's changes to the lists of their chunks, by a counting sort. */
function distribute(batch: Batch, starts: readonly number[], byChunk: readonly ChunkChanges[][]): void {
  const numbers = (flatten(batch.columns[0]) as NumberVector).values;
  const chunkOf = new Int32Array(batch.length);
  const next = new Int32Array(starts.length + 1);
  for (let i = 0; i < batch.length; i++) next[(chunkOf[i] = chunkHolding(numbers[i], starts)) + 1]++;
  for (let chunk = 1; chunk < next.length; chunk++) next[chunk] += next[chunk - 1];

  const positions = new Int32Array(batch.length);
  const rows = new Int32Array(batch.length);
  byChunk.forEach((parts, chunk) => {
    const [start, end] = [next[chunk], next[chunk + 1]];
    if (end > start) parts.push({ batch, positions: positions.subarray(start, end), rows: rows.subarray(start, end) });
  });
  for (let i = 0; i < batch.length; i++) {
    const at = next[chunkOf[i]]++;
    positions[at] = i;
    rows[at] = numbers[i] - starts[chunkOf[i]];
  }
}

function chunkHolding(rowNumber: number, starts: readonly number[]): number {
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= rowNumber) low = middle;
    else high = middle - 1;
  }
  return low;
}
