// Any merging aggregate over any frames in O(n log n), a whole level of a tree at a time.
//
// The tree is over the frames: node `i` of level `k` stands for the 2^k frames from `i * 2^k`. A row is added to the
// few nodes that together make up its span, and each node passes its state down to both children. A leaf then holds
// exactly the rows of its frame.
import { inSlices, type Pausing } from "../../common/pausing.ts";
import type { Accumulator, MergingAccumulator } from "../../functions/function.ts";
import { scratch } from "../../vector/allocator.ts";
import { pausingConcat } from "../../vector/concat.ts";
import { rowRange, take } from "../../vector/take.ts";
import type { Vector } from "../../vector/vector.ts";
import type { Spans } from "./spans.ts";

/** Rows and nodes go through an accumulator this many at a time. */
const STEP = 8192;

/** The result of each frame. Where no row counts in two frames there is one level, and nothing need merge. */
export function* aggregateByTree(
  create: () => Accumulator,
  args: readonly Vector[],
  spans: Spans,
  frameCount: number,
): Pausing<Vector> {
  let parents: Accumulator | undefined;
  for (let level = 31 - Math.clz32(Math.max(1, spans.longest)); level >= 0; level--) {
    const nodeCount = nodeCountAt(level, frameCount);
    const nodes = create();
    nodes.resize(nodeCount);
    if (parents) yield* passDown(parents as MergingAccumulator, nodes as MergingAccumulator, nodeCount);
    for (let start = 0; start < spans.firsts.length; start += STEP) {
      addRows(nodes, args, spans, level, start);
      yield;
    }
    parents = nodes;
  }
  return yield* finishAll(parents!, frameCount);
}

/** The same tree with all of its levels at once, for rows that come a batch at a time. */
export class SpanTree {
  /** From the leaves up to a single root. */
  readonly #levels: MergingAccumulator[] = [];
  readonly #frameCount: number;

  constructor(create: () => MergingAccumulator, frameCount: number) {
    this.#frameCount = frameCount;
    for (let level = 0; level === 0 || nodeCountAt(level - 1, frameCount) > 1; level++) {
      this.#levels.push(create());
      this.#levels[level].resize(nodeCountAt(level, frameCount));
    }
  }

  add(args: readonly Vector[], spans: Spans): void {
    for (let level = 0; 2 ** level <= spans.longest; level++) {
      for (let start = 0; start < spans.firsts.length; start += STEP) {
        addRows(this.#levels[level], args, spans, level, start);
      }
    }
  }

  /** Adds one partial result to every frame. */
  addToAll(state: readonly Vector[]): void {
    this.#levels.at(-1)!.merge(state, Int32Array.of(0));
  }

  /** An accumulator with a group for each frame. No row can be added after this. */
  *leaves(): Pausing<MergingAccumulator> {
    const levels = this.#levels;
    while (levels.length > 1) {
      yield* passDown(levels.pop()!, levels.at(-1)!, nodeCountAt(levels.length - 1, this.#frameCount));
    }
    return levels[0];
  }

  /** The result of each frame. */
  *finish(): Pausing<Vector> {
    return yield* finishAll(yield* this.leaves(), this.#frameCount);
  }
}

function nodeCountAt(level: number, frameCount: number): number {
  return ((frameCount - 1) >> level) + 1;
}

function* finishAll(leaves: Accumulator, count: number): Pausing<Vector> {
  if (leaves.prepare) yield* leaves.prepare();
  if (count <= STEP) return leaves.finish(0, count);
  const parts: Vector[] = [];
  yield* inSlices(count, (start, end) => parts.push(leaves.finish(start, end)), STEP);
  return yield* pausingConcat(parts);
}

function* passDown(parents: MergingAccumulator, children: MergingAccumulator, childCount: number): Pausing<void> {
  const parentOfChild = rowRange(0, Math.min(STEP, childCount)).map((child) => child >> 1);
  for (let start = 0; start < childCount; start += STEP) {
    const end = Math.min(childCount, start + STEP);
    const state = parents.state(start >> 1, (end + 1) >> 1);
    children.merge(state.map((part) => take(part, parentOfChild.subarray(0, end - start))), rowRange(start, end));
    yield;
  }
}

/** Of the nodes that lie wholly within a span, only one at either end can lack a parent that does too. */
function addRows(nodes: Accumulator, args: readonly Vector[], spans: Spans, level: number, start: number): void {
  const { firsts, ends } = spans;
  const end = Math.min(firsts.length, start + STEP);
  const rows = scratch.int32(2 * (end - start));
  const groups = scratch.int32(rows.length);
  let count = 0;
  for (let row = start; row < end; row++) {
    const first = ((firsts[row] - 1) >> level) + 1;
    const after = ends[row] >> level;
    if (first >= after) continue;
    rows[count] = row;
    groups[count] = first;
    count += first & 1;
    rows[count] = row;
    groups[count] = after - 1;
    count += after & 1;
  }
  if (count > 0) nodes.update(args.map((arg) => take(arg, rows.subarray(0, count))), groups.subarray(0, count));
}
