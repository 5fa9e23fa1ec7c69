import { NO_ROWS, pausingSource, type Source } from "../pipeline/operator.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { batchesOfBlocks } from "../store/blocks_source.ts";
import type { PartitionSet } from "../store/partition_sets.ts";
import { sliceBlocks } from "../store/row_block.ts";
import { INPUT_ROWS, PARTIAL_GROUPS } from "./aggregate_sink.ts";
import { type AggregateSpec, GroupTable } from "./group_table.ts";

/** The second phase of an aggregation: each morsel combines some partitions and gives their finished groups. */
export function groupsSource(thread: QueryThread, label: Label, set: PartitionSet, spec: AggregateSpec): Source {
  return {
    *read(morsel) {
      const blocks = sliceBlocks(set.blocks, set.ranges[morsel]);
      if (blocks.length === 0) return;
      const table = new GroupTable(thread, label, spec);
      try {
        for (const tag of [PARTIAL_GROUPS, INPUT_ROWS]) {
          for (const batch of batchesOfBlocks(thread, label, blocks.filter((block) => block.tag === tag))) {
            if (tag === INPUT_ROWS) table.update(batch);
            else table.merge(batch);
            yield NO_ROWS;
          }
        }
        yield* pausingSource(table.prepare());
        yield* table.results(thread.batchSize);
      } finally {
        table.free();
      }
    },
  };
}
