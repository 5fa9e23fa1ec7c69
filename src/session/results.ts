// The rows of a query, on their way to a user.
import { QuernError } from "../common/errors.ts";
import { allowanceBytes, MAX_VALUE_BYTES } from "../common/meter.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { formatBytes } from "../exec/memory/pool.ts";
import type { Plan } from "../plan/plan.ts";
import { yieldToEventLoop } from "../runtime/event_loop.ts";
import { heapRoom } from "../runtime/host.ts";
import { modestPieces, type Piece } from "../vector/expanded_size.ts";
import type { Batch } from "../vector/vector.ts";
import { Execution, type RunOptions } from "./execution.ts";
import { optimizeToRun } from "./planning.ts";
import type { Session } from "./session.ts";

/** Runs a query as its result is read. With `isLimited`, a policy's `maxRows` applies. No batch is empty. */
export async function* streamResult(
  session: Session,
  plan: Plan,
  options: RunOptions = {},
  isLimited: boolean = true,
): AsyncGenerator<Batch> {
  checkOptionNames(options, ["signal", "onProgress"]);
  const size = new ResultSize(session.memory.limit, isLimited ? session.policy?.maxRows : undefined);
  const execution = new Execution(session, options, "host");
  try {
    const batches = execution.execute(await optimizeToRun(execution, plan));
    // A reader that has stalled may never ask for the next batch, which is when the query would notice.
    execution.signal.addEventListener(
      "abort",
      () => void batches.return(undefined).catch(() => {}).finally(() => execution.end()),
    );
    for await (const batch of batches) {
      for (const piece of modestPieces(batch)) {
        if (piece.batch !== batch) await yieldToEventLoop();
        execution.signal.throwIfAborted();
        size.add(piece);
        if (piece.batch.length > 0) yield piece.batch;
      }
    }
    execution.signal.throwIfAborted();
  } catch (error) {
    throw execution.failure(error);
  } finally {
    execution.end();
  }
}

/** The JavaScript heap is looked at each time that a result has grown by this much. */
const HEAP_CHECK_BYTES = 4 * 2 ** 20;

/** The share of the heap's room that must stay free. Garbage alone never takes more than half. */
const KEPT_ROOM = 0.3;

/** Refuses a result that is larger than a policy allows, or than the process can hold. */
class ResultSize {
  readonly #maxBytes: number;
  readonly #maxRows: number | undefined;
  #rows: number = 0;
  #bytes: number = 0;
  #checkedBytes: number = 0;
  #firstRoom: number | undefined;

  constructor(memoryLimit: number, maxRows: number | undefined) {
    this.#maxBytes = allowanceBytes(memoryLimit);
    this.#maxRows = maxRows;
  }

  add({ batch, bytes }: Piece): void {
    this.#rows += batch.length;
    this.#bytes += bytes;
    const maxRowBytes = Math.min(this.#maxBytes, MAX_VALUE_BYTES);
    if (bytes > maxRowBytes) throw tooLarge(`A row of the result is larger than ${formatBytes(maxRowBytes)}`);
    if (this.#maxRows !== undefined) this.#checkPolicy(this.#maxRows);
    if (this.#bytes - this.#checkedBytes >= HEAP_CHECK_BYTES) this.#checkHeap();
  }

  #checkPolicy(maxRows: number): void {
    if (this.#rows > maxRows) throw tooLarge(`The result has more than the policy's ${maxRows} rows`, "maxRows");
    if (this.#bytes <= this.#maxBytes) return;
    throw tooLarge(
      `The result is larger than the ${formatBytes(this.#maxBytes)} that the policy allows`,
      "memoryLimit",
    );
  }

  #checkHeap(): void {
    this.#checkedBytes = this.#bytes;
    const room = heapRoom();
    if (room >= KEPT_ROOM * (this.#firstRoom ??= room)) return;
    throw new QuernError("resources", "The result is about to fill the JavaScript heap", {
      hint: "Read it with stream() or rows() and keep less of it, or add a LIMIT.",
    });
  }
}

function tooLarge(reason: string, option?: string): QuernError {
  return new QuernError("resources", reason, { option, hint: "Select less, add a LIMIT, or aggregate." });
}
