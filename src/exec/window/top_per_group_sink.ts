// Stores a window's input, less the rows that those before them have already pushed out of the first ranks.
import type { Arena } from "../../vector/arena.ts";
import { splitBatch, takeBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Sink } from "../pipeline/operator.ts";
import type { QueryThread } from "../query_thread.ts";
import { BlockWriter, type StoreTarget, type Written } from "../store/block_writer.ts";
import { hashPartitioner } from "../store/partitioner.ts";
import { type CutoffSpec, GroupCutoffs } from "./group_cutoffs.ts";

/** The cutoffs are judged after this many rows, and are worth their cost if they drop this share. */
const TRIAL_ROWS = 2 ** 18;
const USEFUL_DROP_RATE = 0.2;

/** Where they drop too few, or outgrow their memory, this many rows are stored as they come before the next try. */
const BYPASS_ROWS = 2 ** 21;

/** Roughly what a group takes for each key and each score, with the room that is kept for growing. */
const KEY_BYTES = 64;
const SCORE_BYTES = 24;

export class TopPerGroupSink implements Sink {
  readonly #spec: CutoffSpec;
  readonly #writer: BlockWriter;
  readonly #arena: Arena;
  readonly #mostBytes: number;
  /** So many rows fit in memory even if each is a new group. */
  readonly #rowsAtOnce: number;
  #cutoffs: GroupCutoffs | undefined;
  #tried: number = 0;
  #dropped: number = 0;
  #rowsToBypass: number = 0;

  constructor(thread: QueryThread, target: StoreTarget, spec: CutoffSpec) {
    const { partitionBy, count } = spec;
    this.#spec = spec;
    this.#writer = new BlockWriter(thread, target, partitionBy.length > 0 ? hashPartitioner(partitionBy) : undefined);
    this.#arena = thread.arena(target.label);
    this.#mostBytes = thread.workBytes / 2;
    this.#rowsAtOnce = Math.ceil(this.#mostBytes / (KEY_BYTES * partitionBy.length + SCORE_BYTES * count));
  }

  add(batch: Batch, morsel: number): void {
    if (this.#rowsToBypass > 0) {
      this.#rowsToBypass -= batch.length;
      return this.#writer.add(batch, morsel);
    }
    if (batch.length > this.#rowsAtOnce) {
      for (const piece of splitBatch(batch, this.#rowsAtOnce)) this.add(piece, morsel);
      return;
    }
    const rows = (this.#cutoffs ??= new GroupCutoffs(this.#spec, this.#arena)).select(batch);
    this.#judge(batch.length, batch.length - rows.length);
    if (rows.length > 0) this.#writer.add(rows.length === batch.length ? batch : takeBatch(batch, rows), morsel);
  }

  finish(): Written[] {
    return [this.#writer.finish()];
  }

  close(): void {
    this.#arena.clear();
    this.#writer.close();
  }

  #judge(tried: number, dropped: number): void {
    this.#tried += tried;
    this.#dropped += dropped;
    const isFull = this.#arena.bytes > this.#mostBytes;
    if (!isFull && this.#tried < TRIAL_ROWS) return;
    const isUseful = this.#dropped >= USEFUL_DROP_RATE * this.#tried;
    this.#tried = this.#dropped = 0;
    if (!isUseful) this.#rowsToBypass = BYPASS_ROWS;
    if (isUseful && !isFull) return;
    this.#cutoffs = undefined;
    this.#arena.clear();
  }
}
