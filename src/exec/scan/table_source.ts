// Reads a table's morsels through its filters.
import { abortable } from "../../common/abortable.ts";
import { batchSizeFor } from "../../formats/long_batches.ts";
import { readPart } from "../../formats/read_part.ts";
import type { FileSystem, ReadableFile } from "../../fs/file_system.ts";
import { fromRecipe } from "../../fs/mod.ts";
import { openFile } from "../../fs/open_file.ts";
import { byteSize } from "../../vector/byte_size.ts";
import { lazyBatchOf, splitBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";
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
  return {
    schedule: readAhead && ((morsels, mayStopEarly) => readAhead.schedule(morsels, mayStopEarly)),
    async *read(morsel) {
      const part = input.parts[morsel];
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

function* filtered(thread: QueryThread, filter: RowFilter, batch: Batch, longBatchSize?: number): Generator<Pending> {
  const size = batchSizeFor({ batchSize: thread.batchSize, longBatchSize }, byteSize(batch) / batch.length);
  for (const piece of splitBatch(batch, size)) {
    thread.noteScanned(piece.length, 0);
    yield () => filter.apply(lazyBatchOf(piece));
  }
}
