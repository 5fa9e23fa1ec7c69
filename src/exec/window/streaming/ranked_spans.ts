// Percentiles over more spans of frames than fit in memory.
//
// The spans lie on disk in the order of their values, in pages. Memory holds how many values of the current frame each
// page has, and the few pages that hold the ranks that are read. Those move little from one frame to the next.
import type { Pausing } from "../../../common/pausing.ts";
import { RunningTotals } from "../../../functions/aggregate/ranked_rows.ts";
import type { RankingAccumulator } from "../../../functions/function.ts";
import { withPauses } from "../../../runtime/event_loop.ts";
import { type DataType, Float64 } from "../../../types/data_type.ts";
import type { Value } from "../../../types/value.ts";
import { heap, pausingWithScratch, scratch, withScratch } from "../../../vector/allocator.ts";
import { concatBatches } from "../../../vector/concat.ts";
import { splitBatch } from "../../../vector/take.ts";
import { withTemporaries } from "../../../vector/temporaries.ts";
import { valueAt, vectorOf } from "../../../vector/values.ts";
import { type Batch, numberVector, type Vector } from "../../../vector/vector.ts";
import { ascending, numbersIn, Overflow } from "../../aggregate/overflow.ts";
import { ofPagedRanks, type PagedValues } from "../../aggregate/paged_ranks.ts";
import type { Partition } from "./partition.ts";
import { RowBuffer } from "./row_buffer.ts";
import type { SpanBatch, ValueSpans } from "./value_spans.ts";

const PAGE_SPANS = 1024;

/** Enough for `mad`, which makes a binary search of the ranks from each side. */
const LOADED_PAGES = 128;

/** The result of each frame. */
export async function* rankSpans(
  partition: Partition,
  { frameCount, mostSpans, batches }: ValueSpans,
  ofRanks: RankingAccumulator["ofRanks"],
  type: DataType,
): AsyncGenerator<Vector> {
  const { query, thread, label } = partition;
  const spans = new RowBuffer(thread, label, 0);
  const changes = new Overflow(query, label);
  const values = new FrameValues(spans, mostSpans);
  let results: Value[] = [];

  async function* finishBefore(end: number): AsyncGenerator<Vector> {
    const isWanted = values.frame < end && values.size > 0;
    const result = isWanted ? await withPauses(ofPagedRanks(ofRanks, values), thread.signal) : null;
    while (values.frame < end) {
      results.push(result);
      if (++values.frame < frameCount && results.length < thread.batchSize) continue;
      yield withScratch(heap, () => vectorOf(type, results));
      results = [];
    }
  }

  try {
    for await (const batch of batches) {
      withTemporaries(() => addChanges(changes, batch, spans.length));
      const columns = [...batch.args, ...[batch.counts, batch.firsts, batch.ends].map(floats)];
      for (const page of splitBatch({ length: batch.counts.length, columns }, PAGE_SPANS)) spans.append(page);
    }
    for await (const batch of changes.batches([ascending(0)])) {
      const [frames, numbers, counts] = withScratch(heap, () => batch.columns.map(numbersIn));
      for (let i = 0; i < batch.length; i++) {
        if (values.frame < frames[i]) yield* finishBefore(frames[i]);
        values.change(numbers[i], counts[i]);
      }
    }
    yield* finishBefore(frameCount);
  } finally {
    spans.free();
    changes.free();
  }
}

function floats(values: Float64Array): Vector {
  return numberVector(Float64, values);
}

/** For each end of each span: its frame, the span's number, and what it adds to the frame's size. */
function addChanges(changes: Overflow, { counts, firsts, ends }: SpanBatch, firstNumber: number): void {
  const { length } = counts;
  const [numbers, losses] = [scratch.float64(length), scratch.float64(length)];
  for (let i = 0; i < length; i++) {
    numbers[i] = firstNumber + i;
    losses[i] = -counts[i];
  }
  changes.add({ length, columns: [firsts, numbers, counts].map(floats) });
  changes.add({ length, columns: [ends, numbers, losses].map(floats) });
}

interface Page {
  readonly values: Vector;
  /** How often each is in the current frame. */
  readonly counts: RunningTotals;
  lastRead: number;
}

/** The values of one frame after another. They are read once all the changes of `frame` are made. */
class FrameValues implements PagedValues {
  frame: number = 0;
  readonly #spans: RowBuffer;
  readonly #pageCounts: RunningTotals;
  readonly #loaded: Map<number, Page> = new Map();

  constructor(spans: RowBuffer, mostSpans: number) {
    this.#spans = spans;
    this.#pageCounts = new RunningTotals(Math.ceil(mostSpans / PAGE_SPANS));
  }

  get size(): number {
    return this.#pageCounts.total;
  }

  change(span: number, count: number): void {
    const number = Math.floor(span / PAGE_SPANS);
    this.#pageCounts.add(number, count);
    this.#loaded.get(number)?.counts.add(span % PAGE_SPANS, count);
  }

  peek(rank: number): Value | undefined {
    const number = this.#pageCounts.rankPassing(rank);
    const page = this.#loaded.get(number);
    if (page === undefined) return undefined;
    page.lastRead = this.frame;
    return valueAt(page.values, page.counts.rankPassing(rank - this.#pageCounts.before(number)));
  }

  load(rank: number): Pausing<void> {
    return pausingWithScratch(heap, this.#loadPage(this.#pageCounts.rankPassing(rank)));
  }

  *#loadPage(number: number): Pausing<void> {
    if (this.#loaded.size === LOADED_PAGES) {
      const [stalest] = [...this.#loaded].reduce((a, b) => b[1].lastRead < a[1].lastRead ? b : a);
      this.#loaded.delete(stalest);
    }
    const start = number * PAGE_SPANS;
    const end = Math.min(this.#spans.length, start + PAGE_SPANS);
    const parts: Batch[] = [];
    for (const reading of this.#spans.slices(start, end)) parts.push(yield* reading);
    const { length, columns: [values, ...numbers] } = concatBatches(parts);
    const [counts, firsts, ends] = numbers.map(numbersIn);
    const page = { values, counts: new RunningTotals(length), lastRead: this.frame };
    for (let i = 0; i < length; i++) if (firsts[i] <= this.frame && this.frame < ends[i]) page.counts.add(i, counts[i]);
    this.#loaded.set(number, page);
  }
}
