import { totalLength } from "../../vector/concat.ts";
import { splitBatch } from "../../vector/take.ts";
import { NO_ROWS, pausingSource, type Source } from "../pipeline/operator.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { gatherBlocks } from "../store/blocks_source.ts";
import type { PartitionSet } from "../store/partition_sets.ts";
import { type RowBlock, sliceBlocks } from "../store/row_block.ts";
import { INPUT_ROWS, PARTIAL_GROUPS } from "./aggregate_sink.ts";
import { affordableGroups, type AggregateSpec, GroupTable } from "./group_table.ts";

/** A morsel with more rows than this may owe them to a few keys. */
const MOST_EXPECTED_GROUPS = 2 ** 17;

/** A table expects this many times the groups that the last one would suggest. */
const HEADROOM = 1.25;

/** The second phase of an aggregation: each morsel combines some partitions and gives their finished groups. */
export function groupsSource(thread: QueryThread, label: Label, set: PartitionSet, spec: AggregateSpec): Source {
  // Partitions are alike, so each tells how large a table the next needs.
  let groupsPerRow = 1;
  return {
    *read(morsel) {
      const blocks = sliceBlocks(set.blocks, set.ranges[morsel]);
      if (blocks.length === 0) return;
      const rowCount = totalLength(blocks);
      const likelyGroups = Math.ceil(rowCount * Math.min(1, HEADROOM * groupsPerRow));
      const expectedSize = Math.min(likelyGroups, affordableGroups(thread, spec), MOST_EXPECTED_GROUPS);
      const table = new GroupTable(thread, label, spec, { expectedSize });
      const arena = thread.arena(label);
      try {
        for (const tag of [PARTIAL_GROUPS, INPUT_ROWS]) {
          // A partition has only a few rows of each block, too few to repay the work that each batch costs.
          for (const run of runsOfBlocks(blocks.filter((block) => block.tag === tag), thread)) {
            const rows = yield* pausingSource(gatherBlocks(thread, label, run, arena));
            for (const batch of splitBatch(rows, thread.batchSize)) {
              if (tag === INPUT_ROWS) table.update(batch);
              else table.merge(batch);
              yield NO_ROWS;
            }
            arena.clear();
          }
        }
        groupsPerRow = table.size / rowCount;
        yield* pausingSource(table.prepare());
        yield* table.results(thread.batchSize);
      } finally {
        arena.clear();
        table.free();
      }
    },
  };
}

/** Neighbouring blocks that together make no more than a batch, and take little memory. */
function* runsOfBlocks(blocks: readonly RowBlock[], { batchSize, workBytes }: QueryThread): Generator<RowBlock[]> {
  for (let start = 0, end = 1; start < blocks.length; start = end++) {
    let { length, bytes } = blocks[start];
    for (; end < blocks.length; end++) {
      length += blocks[end].length;
      bytes += blocks[end].bytes;
      if (length > batchSize || bytes > workBytes / 16) break;
    }
    yield blocks.slice(start, end);
  }
}
