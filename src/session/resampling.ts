// A value after a file's sample may not fit the type that was inferred. The file is then sampled whole, and the
// statement is planned and run again.
import { QuernError } from "../common/errors.ts";
import { nodesOf } from "../plan/copy_plan.ts";
import type { Plan } from "../plan/plan.ts";
import type { TableSource } from "../plan/table_source.ts";
import { type RunOptions, withExecution } from "./execution.ts";
import type { Session } from "./session.ts";

/** Follows the attempts at one statement. */
export class Resampler {
  readonly #session: Session;
  readonly #signal: AbortSignal | undefined;
  readonly #files: Set<string> = new Set();

  constructor(session: Session, options: RunOptions | undefined) {
    this.#session = session;
    this.#signal = options?.signal;
  }

  /** Resolves if the statement is worth planning again, and otherwise throws the error that `plan` failed with. */
  async recover(error: unknown, plan: Plan | null): Promise<void> {
    const isLate = error instanceof QuernError && error.kind === "data" && error.option === "schema_infer_max_rec";
    const file = isLate ? error.file : undefined;
    if (plan === null || file === undefined || this.#files.has(file)) throw error;
    this.#files.add(file);
    const sources = new Set(nodesOf(plan).flatMap((node): TableSource[] => node.kind === "scan" ? [node.source] : []));
    const outcomes = await withExecution(
      this.#session,
      { origin: "host", signal: this.#signal },
      ({ signal }) => Promise.all([...sources].map((source) => source.resample?.(file, signal))),
    );
    if (!outcomes.includes(true)) throw error;
  }
}
