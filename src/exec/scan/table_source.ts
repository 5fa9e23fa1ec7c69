// Reads a table's morsels through its filters.
import { abortable } from "../../common/abortable.ts";
import { batchSizeFor } from "../../formats/long_batches.ts";
import { readPart } from "../../formats/read_part.ts";
import type { FileSystem, ReadableFile } from "../../fs/file_system.ts";
import { fromRecipe } from "../../fs/mod.ts";
import { openFile } from "../../fs/open_file.ts";
import type { Value } from "../../types/value.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { byteSize } from "../../vector/byte_size.ts";
import { lazyBatchOf, splitBatch } from "../../vector/take.ts";
import { type Batch, constantVector } from "../../vector/vector.ts";
import { NO_ROWS, type Pending, type Source } from "../pipeline/operator.ts";
import type { TableInput } from "../pipeline/pipeline.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { HeldMemory } from "./held_memory.ts";
import { type OpenPart, ReadAhead } from "./read_ahead.ts";
import { RowFilter, type ScanFilters } from "./row_filter.ts";

export function tableSource(thread: QueryThread, label: Label, input: TableInput, filters: ScanFilters): Source {
  const filter = new RowFilter(thread, filters);
  const counters = thread.profile.of(label.id);

  if (input.kind === "batches") {
    return { read: (morsel) => filtered(thread, filter, input.batches[morsel], input.longBatchSize) };
  }
  if (input.kind === "stream") {
    return {
      async *read() {
        for await (const batch of abortable(input.batches, thread.signal)) {
          yield* batch.length === 0 ? [NO_ROWS] : filtered(thread, filter, batch);
        }
      },
    };
  }
  let fileSystem: Promise<FileSystem> | FileSystem | undefined;
  const open: OpenPart = async ({ file }, signal) => {
    fileSystem ??= "open" in input.fileSystem ? input.fileSystem : fromRecipe(input.fileSystem);
    return openFile(await fileSystem, file, signal);
  };
  const memory = new HeldMemory(thread, label);
  const readAhead = input.isRemote ? new ReadAhead(thread, label, input.parts, open) : undefined;
  const { parts } = input;
  function* withinCutoff(morsels: Iterable<number>): Generator<number> {
    for (const morsel of morsels) {
      const { best, split } = parts[morsel];
      if (best === undefined || !isPastCutoff(thread, filters, best)) {
        yield morsel;
        continue;
      }
      counters.rowsPruned += split.rowCount;
      counters.bytesPruned += split.byteCount;
    }
  }
  return {
    schedule: (morsels, mayStopEarly) =>
      readAhead?.schedule(withinCutoff(morsels), mayStopEarly || parts[0]?.best !== undefined) ?? withinCutoff(morsels),
    async *read(morsel) {
      const part = parts[morsel];
      const openThisPart = (): Promise<ReadableFile> => readAhead?.takeFile() ?? open(part, thread.signal);
      let bytesNoted = counters.bytesRead;
      try {
        for await (const batch of readPart(openThisPart, part, input.fields, counters, thread.signal)) {
          memory.note(batch.heldBytes ?? 0);
          yield () => filter.apply(batch);
          thread.noteScanned(batch.length, counters.bytesRead - bytesNoted);
          bytesNoted = counters.bytesRead;
        }
      } finally {
        memory.note(0);
      }
    },
  };
}

/** Whether a top-k has enough rows that come before this value of its first key. */
function isPastCutoff(thread: QueryThread, { input, cutoff }: ScanFilters, value: Value): boolean {
  if (cutoff === undefined) return false;
  const { type } = input.find(({ id }) => id === cutoff.column)!;
  return withScratch(heap, () => thread.cutoffs.get(cutoff.operator)?.(constantVector(type, value, 1)).length === 0);
}

function* filtered(thread: QueryThread, filter: RowFilter, batch: Batch, longBatchSize?: number): Generator<Pending> {
  const size = batchSizeFor({ batchSize: thread.batchSize, longBatchSize }, byteSize(batch) / batch.length);
  for (const piece of splitBatch(batch, size)) {
    thread.noteScanned(piece.length, 0);
    yield () => filter.apply(lazyBatchOf(piece));
  }
}
