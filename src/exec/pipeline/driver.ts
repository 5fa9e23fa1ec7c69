// Runs a pipeline's morsels on the current thread.
import { located } from "../../common/errors.ts";
import { type Allowance, allowanceBytes, Meter } from "../../common/meter.ts";
import { withScratch } from "../../vector/allocator.ts";
import { copyBatch } from "../../vector/concat.ts";
import { splitBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";
import { Arena, type ArenaMark } from "../../vector/arena.ts";
import { PRIVATE_PAGES } from "../../vector/page_heap.ts";
import type { Metrics } from "../profile.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { createSource, createStep } from "./create.ts";
import type { Pending, Source, Step } from "./operator.ts";
import type { Pipeline, StepSpec } from "./pipeline.ts";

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
  /** The source's, then each step's. */
  readonly #allowances: readonly Allowance[];
  readonly #task: { readonly isStopped: boolean } | undefined;
  /** A scan's long batches are cut for a user's function, which cannot be interrupted, and for a wide step. */
  readonly #mostRows: number;
  readonly #mayStopEarly: boolean;

  /** Once a `task` that threads share is stopped, morsels end early. */
  constructor(
    thread: QueryThread,
    { source, steps, isLocal, mayStopEarly }: Pipeline,
    task?: { readonly isStopped: boolean },
  ) {
    this.#thread = thread;
    this.#task = task;
    this.#mostRows = isLocal || steps.some(isWide) ? thread.batchSize : Infinity;
    this.#mayStopEarly = mayStopEarly ?? false;
    this.#source = createSource(thread, source);
    this.#steps = steps.map((step) => createStep(thread, step));
    this.#metrics = [source, ...steps].map(({ label }) => thread.profile.of(label.id));
    this.#allowances = [source, ...steps].map(({ label }) => allowanceOf(thread, label));
  }

  /** The most rows that the pipeline's reader wants in a batch. */
  get batchSize(): number {
    return this.#thread.batchSize;
  }

  /** The morsels to `read`, each before the next is asked for. */
  schedule(morsels: Iterable<number>): Iterable<number> {
    return this.#source.schedule?.(morsels, this.#mayStopEarly) ?? morsels;
  }

  /** The batches that come out of the last step for one morsel. Each is valid until the next is asked for. */
  async *read(morsel: number): AsyncGenerator<Batch, void> {
    const input = this.#source.read(morsel);
    const pending = Symbol.asyncIterator in input ? input[Symbol.asyncIterator]() : input[Symbol.iterator]();
    try {
      while (!this.#task?.isStopped) {
        const next = await this.#nextInput(pending);
        if (next.done) return;
        const { value } = next;
        const made = typeof value === "function" ? this.#run(0, value) : value;
        const batches = "columns" in made ? [made] : made;
        yield* this.#flow(this.#mostRows === Infinity ? batches : cutTo(this.#mostRows, batches));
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
    return this.#thread.timed(label, () => this.#metered(allowanceOf(this.#thread, label), work));
  }

  /** A copy of a batch from `read` that is the caller's to keep. */
  keep(batch: Batch): Batch {
    return this.#metered(this.#allowances.at(-1)!, () => copyBatch(batch));
  }

  async #nextInput(pending: Iterator<Pending> | AsyncIterator<Pending>): Promise<IteratorResult<Pending>> {
    const start = this.#thread.handle.timed ? performance.now() : 0;
    const next = await this.#metered(this.#allowances[0], () => pending.next());
    if (start > 0) this.#metrics[0].milliseconds += performance.now() - start;
    return next;
  }

  /** Pushes a source's batches through the steps, depth first. */
  async *#flow(first: Iterable<Batch>): AsyncGenerator<Batch, void> {
    const suspended: Suspended[] = [{ outputs: first[Symbol.iterator](), mark: this.#scratch.mark() }];
    for (let batch = this.#resume(suspended); batch !== undefined; batch = this.#resume(suspended)) {
      const depth = suspended.length - 1;
      const input: Batch = batch;
      this.#metrics[depth].rows += input.length;
      const pause = this.#thread.checkpoint();
      if (pause) await pause;
      if (this.#task?.isStopped) return;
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
      const next = this.#run(suspended.length - 1, () => outputs.next());
      if (!next.done) return next.value;
      suspended.pop();
    }
    return undefined;
  }

  #run<Result>(stage: number, work: () => Result): Result {
    if (!this.#thread.handle.timed) return this.#metered(this.#allowances[stage], work);
    const start = performance.now();
    const result = this.#metered(this.#allowances[stage], work);
    this.#metrics[stage].milliseconds += performance.now() - start;
    return result;
  }

  #metered<Result>(allowance: Allowance, work: () => Result): Result {
    return new Meter(allowance).run(() => withScratch(this.#scratch, work));
  }
}

/** With more columns than this, a long batch would far outgrow the cache. */
const WIDE_COLUMNS = 24;

function isWide(step: StepSpec): boolean {
  if (step.kind === "project") return step.exprs.length > WIDE_COLUMNS;
  return step.kind === "probe" && step.join.output.length > WIDE_COLUMNS;
}

function* cutTo(size: number, batches: Iterable<Batch>): Generator<Batch> {
  for (const batch of batches) yield* batch.length <= size ? [batch] : splitBatch(batch, size);
}

function allowanceOf({ handle, environment }: QueryThread, { name }: Label): Allowance {
  return { subject: name, bytes: allowanceBytes(handle.memory.limit), deadline: environment.deadline };
}
