// A set of rows that may outgrow memory. A Bloom filter settles most look-ups, and the rest read only their pages.
import type { Pausing } from "../../common/pausing.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { sameRows } from "../../vector/equal.ts";
import { hashRows } from "../../vector/hash.ts";
import { takeBatch } from "../../vector/take.ts";
import { withTemporaries } from "../../vector/temporaries.ts";
import type { Batch } from "../../vector/vector.ts";
import { firstRows, type RowIndex } from "../keys/row_index.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { addToBloom, emptyBits, testBloom } from "../scan/key_filter.ts";
import { batchesOfBlocks } from "../store/blocks_source.ts";
import { ChainCandidates } from "./candidates.ts";
import { HashRun } from "./hash_run.ts";
import { indexKeys } from "./key_index.ts";

/** The filter takes about this share of the memory limit, and at most so many bytes. */
const BLOOM_SHARE = 1 / 16;
const MAX_BLOOM_BYTES = 2 ** 27;

export class RowArchive {
  readonly #thread: QueryThread;
  readonly #label: Label;
  readonly #arena: Arena;
  /** Two runs of a size are merged, so there are few: each has more segments than the next. */
  readonly #runs: HashRun[] = [];
  #bloom: Int32Array | undefined;

  constructor(thread: QueryThread, label: Label) {
    this.#thread = thread;
    this.#label = label;
    this.#arena = thread.arena(label);
  }

  /** Adds at least one row. The runs are merged in pieces of about the size of those that are added. */
  *add(rows: Batch): Pausing<void> {
    const bloomBytes = Math.min(BLOOM_SHARE * this.#thread.handle.memory.limit, MAX_BLOOM_BYTES);
    addToBloom(this.#bloom ??= emptyBits(8 * bloomBytes, this.#arena), hashRows(rows.columns, rows.length));
    const runs = this.#runs;
    const addRun = (segmentCount: number): HashRun => {
      runs.push(new HashRun(this.#thread, this.#label, segmentCount, rows.length));
      return runs.at(-1)!;
    };
    yield;
    addRun(1).fill(rows);
    while (runs.at(-1)!.segmentCount === runs.at(-2)?.segmentCount) {
      const pair = runs.slice(-2);
      yield* addRun(2 * pair[0].segmentCount).merge(pair);
      for (const run of runs.splice(-3, 2)) run.free();
    }
  }

  /** 1 for each of these rows that it holds. Some must have been added. */
  *holds(rows: Batch): Pausing<Uint8Array> {
    const passing = scratch.int32(rows.length);
    const suspectRows = passing.subarray(0, testBloom(this.#bloom!, hashRows(rows.columns, rows.length), passing));
    const isHeld = scratch.uint8(rows.length).fill(0);
    if (suspectRows.length > 0) {
      const found = yield* this.#find(takeBatch(rows, suspectRows));
      for (let i = 0; i < found.length; i++) isHeld[suspectRows[i]] = found[i];
    }
    return isHeld;
  }

  free(): void {
    this.#arena.clear();
    for (const run of this.#runs) run.free();
  }

  /** As `holds`, without the filter. */
  *#find(rows: Batch): Pausing<Uint8Array> {
    const index = yield* indexKeys(rows.columns, rows.columns.map(() => true), rows.length, scratch);
    const hashes = hashRows(rows.columns, rows.length);
    const found = scratch.uint8(rows.length).fill(0);
    for (const held of batchesOfBlocks(this.#thread, this.#label, this.#runs.flatMap((run) => run.pagesFor(hashes)))) {
      if (held.length > 0) withTemporaries(() => flagMatches(held, rows, index, found));
      yield;
    }
    return found;
  }
}

function flagMatches(held: Batch, rows: Batch, index: RowIndex, found: Uint8Array): void {
  const candidates = new ChainCandidates(firstRows(index, held.columns, held.length), index.next, held.length);
  while (!candidates.passIsOver) {
    const { probeRows, buildRows } = candidates.nextBlock(rows.length + 1);
    if (probeRows.length === 0) continue;
    const same = sameRows(takeBatch(held, probeRows).columns, takeBatch(rows, buildRows).columns, probeRows.length);
    for (let i = 0; i < same.length; i++) found[buildRows[i]] |= same[i];
  }
}
