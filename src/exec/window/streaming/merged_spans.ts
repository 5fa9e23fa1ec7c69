// A merging aggregate over more spans of frames than fit in memory.
//
// The frames are cut into blocks. The whole blocks of a span go into one small tree at once. Its two edges go to disk,
// and come back sorted by block, for that block's own tree.
import type { MergingAccumulator } from "../../../functions/function.ts";
import { Float64, Int32 } from "../../../types/data_type.ts";
import { heap, scratch, withScratch } from "../../../vector/allocator.ts";
import { rowRange, sliceBatch, takeBatch } from "../../../vector/take.ts";
import { withTemporaries } from "../../../vector/temporaries.ts";
import { type Batch, numberVector, type Vector } from "../../../vector/vector.ts";
import { asInt32 } from "../../../vector/wide.ts";
import { ascending, groupsOf, heldRows, numbersIn, Overflow } from "../../aggregate/overflow.ts";
import { SpanTree } from "../segment_tree.ts";
import type { Spans } from "../spans.ts";
import type { Partition } from "./partition.ts";
import type { SpanBatch, ValueSpans } from "./value_spans.ts";

const BLOCK_FRAMES = 4096;

/** The result of each frame. With `readsCounts`, the accumulator is given each value's count after it. */
export async function* mergeSpans(
  partition: Partition,
  { frameCount, batches }: ValueSpans,
  create: () => MergingAccumulator,
  readsCounts: boolean,
): AsyncGenerator<Vector> {
  const blockCount = Math.ceil(frameCount / BLOCK_FRAMES);
  const wholeBlocks = new SpanTree(create, blockCount);
  const edges = new Overflow(partition.query, partition.label);
  try {
    for await (const spans of batches) {
      const args = readsCounts ? [...spans.args, numberVector(Float64, spans.counts)] : spans.args;
      withTemporaries(() => {
        wholeBlocks.add(args, wholeBlocksOf(spans));
        edges.add(edgesOf(args, spans, "leading"));
        edges.add(edgesOf(args, spans, "trailing"));
      });
    }
    const ofBlocks = await partition.run(wholeBlocks.leaves());

    let block = 0;
    const newTree = (): SpanTree => new SpanTree(create, Math.min(BLOCK_FRAMES, frameCount - block * BLOCK_FRAMES));
    let tree = newTree();
    const finishBefore = async function* (end: number): AsyncGenerator<Vector> {
      while (block < end) {
        withScratch(heap, () => tree.addToAll(ofBlocks.state(block, block + 1)));
        yield await partition.run(tree.finish());
        if (++block < blockCount) tree = newTree();
      }
    };
    for await (const batch of edges.batches([ascending(0)])) {
      const blocks = withScratch(heap, () => groupsOf(batch));
      for (let start = 0, end = 0; start < batch.length; start = end) {
        while (blocks[end] === blocks[start]) end++;
        yield* finishBefore(blocks[start]);
        withTemporaries(() => addEdges(tree, sliceBatch(batch, start, end)));
      }
    }
    yield* finishBefore(blockCount);
  } finally {
    edges.free();
  }
}

function spansBetween(firsts: Int32Array, ends: Int32Array): Spans {
  let longest = 0;
  for (let i = 0; i < firsts.length; i++) longest = Math.max(longest, ends[i] - firsts[i]);
  return { firsts, ends, longest };
}

function wholeBlocksOf({ firsts, ends }: SpanBatch): Spans {
  const [firstBlocks, endBlocks] = [scratch.int32(firsts.length), scratch.int32(firsts.length)];
  for (let i = 0; i < firsts.length; i++) {
    firstBlocks[i] = Math.ceil(firsts[i] / BLOCK_FRAMES);
    endBlocks[i] = Math.floor(ends[i] / BLOCK_FRAMES);
  }
  return spansBetween(firstBlocks, endBlocks);
}

/** What spans have before their whole blocks, or after: the block, the span within it, and the arguments. */
function edgesOf(args: readonly Vector[], spans: SpanBatch, side: "leading" | "trailing"): Batch {
  const { length } = spans.firsts;
  const [blocks, firsts, ends] = [scratch.int32(length), scratch.int32(length), scratch.int32(length)];
  for (let i = 0; i < length; i++) {
    const leadingEnd = Math.min(spans.ends[i], Math.ceil(spans.firsts[i] / BLOCK_FRAMES) * BLOCK_FRAMES);
    const trailingFirst = Math.max(leadingEnd, spans.ends[i] - spans.ends[i] % BLOCK_FRAMES);
    const first = side === "leading" ? spans.firsts[i] : trailingFirst;
    blocks[i] = Math.floor(first / BLOCK_FRAMES);
    firsts[i] = first % BLOCK_FRAMES;
    ends[i] = firsts[i] + (side === "leading" ? leadingEnd : spans.ends[i]) - first;
  }
  const all = heldRows([numberVector(Int32, firsts), numberVector(Int32, ends), ...args], blocks);
  return takeBatch(all, rowRange(0, length).filter((i) => firsts[i] < ends[i]));
}

function addEdges(tree: SpanTree, { columns: [, firsts, ends, ...args] }: Batch): void {
  tree.add(args, spansBetween(asInt32(numbersIn(firsts)), asInt32(numbersIn(ends))));
}
