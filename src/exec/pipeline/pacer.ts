// Cuts batches into pieces where a whole one would keep the thread too long, or take too much memory.
import { onTrial } from "../../common/meter.ts";
import type { FunctionRegistry } from "../../functions/registry.ts";
import type { Expr } from "../../plan/expr.ts";
import { someExpr } from "../../plan/walk_expr.ts";
import { sliceBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";
import { NO_ROWS } from "./operator.ts";

/** Work that was given up is tried again with this many times fewer rows. */
const SHRINK_FACTOR = 8;

/** Pieces double while they use less than this share of a trial. */
const GROW_BELOW_SHARE = 0.25;

const RETRY_EVERY_ROWS = 16;

/**
 * Each part of an expression takes a third of this however few the rows. Without time for that, a very long expression
 * would be cut down to single rows, and pay it for each.
 */
const MS_PER_PART = 0.003;

/** Learns how many rows one operator can work on at once. */
export class Pacer {
  readonly #mayRepeat: boolean;
  readonly #extraMs: number;
  #rows: number = Infinity;
  #loneRows: number = 0;

  /** Work that calls a user's function may have effects, so it is never given up and repeated. */
  constructor(exprs: readonly Expr[], functions: FunctionRegistry) {
    let partCount = 0;
    const isUserCall = (part: Expr): boolean => {
      partCount++;
      return part.kind === "call" && functions.isUserDefined("scalar", part.name);
    };
    this.#mayRepeat = !exprs.some((expr) => someExpr(expr, isUserCall));
    this.#extraMs = MS_PER_PART * partCount;
  }

  /** The most rows to attempt. */
  get rows(): number {
    return this.#rows;
  }

  /** The result of some work on `length` rows; undefined if they are too many. */
  attempt<Result>(length: number, work: () => Result): Result | undefined {
    if (!this.#mayRepeat) return work();
    if (length > this.#rows) return undefined;
    if (length === 1) return this.#alone(work);
    const passed = onTrial(work, this.#extraMs);
    if (passed === undefined) this.#rows = Math.ceil(length / SHRINK_FACTOR);
    else if (length === this.#rows && passed.share < GROW_BELOW_SHARE) this.#rows *= 2;
    return passed?.result;
  }

  /** The result for each piece of a batch, with an empty batch after each attempt that was given up. */
  *inPieces(batch: Batch, work: (piece: Batch) => Batch): Generator<Batch> {
    for (let start = 0; start < batch.length;) {
      const piece = sliceBatch(batch, start, Math.min(batch.length, start + this.#rows));
      const result = this.attempt(piece.length, () => work(piece));
      if (result) start += piece.length;
      yield result ?? NO_ROWS;
    }
  }

  /** One row cannot be cut, so it gets as long as it needs. Now and then, two are tried again. */
  #alone<Result>(work: () => Result): Result {
    if (this.#rows === 1 && ++this.#loneRows % RETRY_EVERY_ROWS === 0) this.#rows = 2;
    return work();
  }
}
