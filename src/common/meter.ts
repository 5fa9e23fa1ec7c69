// Watches synchronous work. While it runs no timer fires and no signal arrives, and the memory that it takes is in no
// reservation, so allocators and long loops report here and are stopped by a throw.
import { QuernError } from "./errors.ts";

/** When a policy's `timeoutMs` runs out. Plain data. */
export interface Deadline {
  /** As `Date.now` counts. */
  readonly at: number;
  readonly timeoutMs: number;
}

/** What one slice of synchronous work may use. */
export interface Allowance {
  /** Names the work in errors. */
  readonly subject: string;
  readonly bytes: number;
  /** A step is about one turn of an inner loop. */
  readonly steps?: number;
  readonly deadline?: Deadline;
}

/** Under a smaller memory limit a slice may still take this much, since it gives it back at once. */
const MIN_ALLOWANCE_BYTES = 128 * 2 ** 20;

/** Whatever the memory limit: a full JavaScript heap ends the process. */
export const MAX_VALUE_BYTES = 512 * 2 ** 20;

/** Roughly what an item of a JavaScript array takes. */
export const ITEM_BYTES = 16;

/** Beyond any of these a trial is given up. The last is for work that is announced in one piece. */
const TRIAL_MS = 40;
const TRIAL_BYTES = 32 * 2 ** 20;
const TRIAL_STEPS = 2 ** 23;

/** With fewer steps than this, a slow trial was held up by something else, such as a busy machine. */
const MIN_TIMED_STEPS = 2 ** 16;

/** The clock is read once in so many steps. */
const CLOCK_STEPS = 8192;

/** Taking this many bytes counts as a step. */
const BYTES_PER_STEP = 8;

const GIVEN_UP = new QuernError("resources", "The work is too much for one batch of rows");

interface Trial {
  readonly startedAt: number;
  readonly allowedMs: number;
  readonly startBytes: number;
  readonly startSteps: number;
  largestSteps: number;
}

let current: Meter | undefined;

/** What one slice has used. */
export class Meter {
  bytes: number = 0;
  steps: number = 0;
  readonly #allowance: Allowance;
  #valueBytes: number = 0;
  #nextClock: number = CLOCK_STEPS;
  #trial: Trial | undefined;
  /** Thrown again at every report and at the end, so that code which catches errors cannot hide it. */
  #stop: QuernError | undefined;

  constructor(allowance: Allowance) {
    this.#allowance = allowance;
  }

  /** Runs `work`, or throws a `resources` error once it is beyond the allowance. */
  run<Result>(work: () => Result): Result {
    const outer = current;
    current = this;
    try {
      const result = work();
      if (this.#stop) throw this.#stop;
      return result;
    } catch (error) {
      throw this.#stop ?? error;
    } finally {
      current = outer;
    }
  }

  /** See `onTrial`. */
  try<Result>(work: () => Result, extraMs: number): Passed<Result> | undefined {
    const trial = {
      startedAt: performance.now(),
      allowedMs: TRIAL_MS + extraMs,
      startBytes: this.bytes,
      startSteps: this.steps,
      largestSteps: 0,
    };
    this.#trial = trial;
    const valueBytes = this.#valueBytes;
    try {
      return { result: this.run(work), share: this.#shareOf(trial) };
    } catch (error) {
      if (error !== GIVEN_UP) throw error;
      this.#stop = undefined;
      this.bytes = trial.startBytes;
      this.#valueBytes = valueBytes;
      return undefined;
    } finally {
      this.#trial = undefined;
    }
  }

  add(bytes: number, steps: number): void {
    this.bytes += bytes;
    this.steps += steps;
    if (this.steps >= this.#nextClock) this.#check(steps);
  }

  giveUp(): void {
    if (this.#trial) throw this.#stop ??= GIVEN_UP;
  }

  addValues(bytes: number): void {
    this.#valueBytes += bytes;
    this.add(bytes, bytes / BYTES_PER_STEP);
  }

  #check(steps: number): void {
    if (this.#trial) this.#trial.largestSteps = Math.max(this.#trial.largestSteps, steps);
    this.#stop ??= this.#excess();
    if (this.#stop) throw this.#stop;
    this.#nextClock = this.steps + CLOCK_STEPS;
  }

  #excess(): QuernError | undefined {
    const { subject, bytes, steps = Infinity, deadline } = this.#allowance;
    if (deadline && Date.now() > deadline.at) return timedOut(deadline);
    if (this.#trial && this.#shareOf(this.#trial) > 1) return GIVEN_UP;
    if (this.#valueBytes > MAX_VALUE_BYTES) return tooLarge(subject, MAX_VALUE_BYTES);
    if (this.bytes > bytes) return tooLarge(subject, bytes).with({ option: "memoryLimit" });
    return this.steps > steps ? new QuernError("resources", `${subject} takes too long to compute`) : undefined;
  }

  #shareOf({ startedAt, allowedMs, startBytes, startSteps, largestSteps }: Trial): number {
    const time = this.steps - startSteps < MIN_TIMED_STEPS ? 0 : (performance.now() - startedAt) / allowedMs;
    return Math.max(time, (this.bytes - startBytes) / TRIAL_BYTES, largestSteps / TRIAL_STEPS);
  }
}

/** The outcome of a trial that was not given up. */
export interface Passed<Result> {
  readonly result: Result;
  /** How much of what a trial may use it used, from 0 to about 1. */
  readonly share: number;
}

/**
 * Runs work that has no effect and could be done in smaller pieces. Undefined if it proves slow or large. `extraMs` is
 * for what it would take on even the smallest piece.
 */
export function onTrial<Result>(work: () => Result, extraMs: number = 0): Passed<Result> | undefined {
  return current ? current.try(work, extraMs) : { result: work(), share: 0 };
}

/** Called before refusing a batch as too large: if fewer rows can be tried instead, it does not return. */
export function giveUpTrial(): void {
  current?.giveUp();
}

/** Reports memory that is about to be taken outside any reservation, or, if negative, given back. */
export function noteBytes(bytes: number): void {
  if (current === undefined) return;
  if (bytes < 0) current.bytes += bytes;
  else current.add(bytes, bytes / BYTES_PER_STEP);
}

/** As `noteBytes`, for strings and arrays on the JavaScript heap. */
export function noteValueBytes(bytes: number): void {
  current?.addValues(bytes);
}

/** Reports work that is about to be done, or was just done. */
export function noteSteps(steps: number): void {
  current?.add(0, steps);
}

/** The memory that one slice may take under a memory limit. */
export function allowanceBytes(memoryLimit: number): number {
  return Math.max(MIN_ALLOWANCE_BYTES, memoryLimit);
}

/** For long work that has no meter, such as planning. */
export function checkDeadline(deadline: Deadline | undefined): void {
  if (deadline && Date.now() > deadline.at) throw timedOut(deadline);
}

export function timedOut({ timeoutMs }: Deadline): QuernError {
  return new QuernError("resources", `The statement took longer than the policy's ${timeoutMs} ms`, {
    option: "timeoutMs",
  });
}

function tooLarge(subject: string, bytes: number): QuernError {
  return new QuernError("resources", `${subject} needs more than ${Math.ceil(bytes / 2 ** 20)} MB of memory at once`);
}
