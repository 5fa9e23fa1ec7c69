import { QuernError } from "./errors.ts";
import { onDemand } from "./on_demand.ts";

/** Code that some functions, operators or options need, and that is too large to load for every program. */
export interface Deferred<Code> {
  /** The `load` of each function that needs the code. */
  readonly load: () => Promise<void>;
  /** The code, for a kernel. Before it is loaded this throws, so that the optimizer leaves the call unfolded. */
  readonly get: () => Code;
}

/** The cause of an error that goes away once `load` is done, such as the one that `get` throws. */
export class NotLoaded {
  readonly load: () => Promise<void>;

  constructor(load: () => Promise<void>) {
    this.load = load;
  }
}

/** `subject` names the code in an error. */
export function deferred<Code>(subject: string, fetch: () => Promise<Code>): Deferred<Code> {
  let code: Code | undefined;
  const load = onDemand(async () => void (code = await fetch()));
  return {
    load,
    get(): Code {
      if (code !== undefined) return code;
      throw new QuernError("plan", `Cannot use ${subject} in a constant that is needed before the query runs`, {
        hint: "Compute the value with a query first, or write this query in SQL.",
        cause: new NotLoaded(load),
      });
    },
  };
}

/** What would make an error go away, if that is only to load something. */
export function notLoadedIn(error: unknown): NotLoaded | undefined {
  return error instanceof QuernError && error.cause instanceof NotLoaded ? error.cause : undefined;
}

/** The result of synchronous work, or nothing if it fails for want of deferred code. That then starts to load. */
export function ifLoaded<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    const missing = notLoadedIn(error);
    if (missing === undefined) throw error;
    // Whoever waits for the code meets a failure again.
    missing.load().catch(() => {});
  }
}

/** Does synchronous work that has no effects, starting again whenever it fails for want of deferred code. */
export async function loadingAsNeeded<Result>(work: () => Result): Promise<Result> {
  while (true) {
    try {
      return work();
    } catch (error) {
      const missing = notLoadedIn(error);
      if (missing === undefined) throw error;
      await missing.load();
    }
  }
}
