import { QuernError } from "../../common/errors.ts";
import type { Reservation } from "../memory/pool.ts";
import type { Label, QueryThread } from "../query_thread.ts";

/** Any scan takes about this much, as any batch takes scratch memory. */
const UNCOUNTED_BYTES = 8 * 2 ** 20;

/**
 * Counts the pages and dictionaries that a reader holds against the memory limit, so that operators spill sooner. A
 * reader cannot do with less, so it is never refused, and never counts for so much that they would be.
 */
export class HeldMemory {
  readonly #reservation: Reservation;
  readonly #mostBytes: number;

  constructor(thread: QueryThread, label: Label) {
    this.#reservation = thread.reservation(label);
    this.#mostBytes = 2 * thread.fairBytes;
  }

  note(heldBytes: number): void {
    try {
      this.#reservation.resize(Math.min(this.#mostBytes, Math.max(0, heldBytes - UNCOUNTED_BYTES)));
    } catch (error) {
      if (!(error instanceof QuernError)) throw error;
    }
  }
}
