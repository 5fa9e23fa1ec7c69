// Runs a pipeline's morsels on the current thread.
import { located } from "../../common/errors.ts";
import { withScratch } from "../../vector/allocator.ts";
import { copyBatch } from "../../vector/concat.ts";
import type { Batch } from "../../vector/vector.ts";
import { Arena, type ArenaMark } from "../memory/arena.ts";
import { PRIVATE_PAGES } from "../memory/page_heap.ts";
import type { Metrics } from "../profile.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { createSource, createStep } from "./create.ts";
import type { Pending, Source, Step } from "./operator.ts";
import type { Pipeline } from "./pipeline.ts";

/** A step that has more to give for the batch that it was handed. */
interface Suspended {
  readonly outputs: Iterator<Batch>;
  readonly mark: ArenaMark;
}

export class Driver {
  readonly #thread: QueryThread;
  readonly #source: Source;
  readonly #steps: readonly Step[];
  /** The source's, then each step's. */
  readonly #metrics: readonly Metrics[];
  /** One batch passes through the whole pipeline in this memory, so it stays in the processor's cache. */
  readonly #scratch: Arena = new Arena(PRIVATE_PAGES);

  constructor(thread: QueryThread, { source, steps }: Pipeline) {
    this.#thread = thread;
    this.#source = createSource(thread, source);
    this.#steps = steps.map((step) => createStep(thread, step));
    this.#metrics = [source, ...steps].map(({ label }) => thread.profile.of(label.id));
  }

  /** The batches that come out of the last step for one morsel. Each is valid until the next is asked for. */
  async *read(morsel: number): AsyncGenerator<Batch, void> {
    const input = this.#source.read(morsel);
    const pending = Symbol.asyncIterator in input ? input[Symbol.asyncIterator]() : input[Symbol.iterator]();
    try {
      while (true) {
        const next = await this.#nextInput(pending);
        if (next.done) return;
        const { value } = next;
        yield* this.#flow(typeof value === "function" ? this.#run(0, value) : value);
        this.#scratch.clear();
      }
    } catch (error) {
      throw await located(error);
    } finally {
      await pending.return?.();
      this.#scratch.clear();
    }
  }

  /** Runs a sink's work on a batch from `read`. */
  consume<Result>(label: Label, work: () => Result): Result {
    return this.#thread.timed(label, () => withScratch(this.#scratch, work));
  }

  /** A copy of a batch from `read` that is the caller's to keep. */
  keep(batch: Batch): Batch {
    return withScratch(this.#scratch, () => copyBatch(batch));
  }

  async #nextInput(pending: Iterator<Pending> | AsyncIterator<Pending>): Promise<IteratorResult<Pending>> {
    const start = this.#thread.handle.timed ? performance.now() : 0;
    const next = await withScratch(this.#scratch, () => pending.next());
    if (start > 0) this.#metrics[0].milliseconds += performance.now() - start;
    return next;
  }

  /** Pushes a batch through the steps, depth first. */
  async *#flow(first: Batch): AsyncGenerator<Batch, void> {
    const suspended: Suspended[] = [];
    for (let batch: Batch | undefined = first; batch !== undefined; batch = this.#resume(suspended)) {
      const depth = suspended.length;
      const input: Batch = batch;
      this.#metrics[depth].rows += input.length;
      const pause = this.#thread.checkpoint();
      if (pause) await pause;
      if (input.length === 0) continue;
      if (depth === this.#steps.length) {
        yield input;
        continue;
      }
      const started = this.#run(depth + 1, () => this.#steps[depth](input));
      const outputs = started instanceof Promise ? await started : started;
      suspended.push({ outputs: outputs[Symbol.iterator](), mark: this.#scratch.mark() });
    }
  }

  /** The next output of the deepest step that has one. */
  #resume(suspended: Suspended[]): Batch | undefined {
    while (suspended.length > 0) {
      const { outputs, mark } = suspended[suspended.length - 1];
      this.#scratch.rewind(mark);
      const next = this.#run(suspended.length, () => outputs.next());
      if (!next.done) return next.value;
      suspended.pop();
    }
    return undefined;
  }

  #run<Result>(stage: number, work: () => Result): Result {
    if (!this.#thread.handle.timed) return withScratch(this.#scratch, work);
    const start = performance.now();
    const result = withScratch(this.#scratch, work);
    this.#metrics[stage].milliseconds += performance.now() - start;
    return result;
  }
}
