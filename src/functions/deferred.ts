import { QuernError } from "../common/errors.ts";
import { onDemand } from "../common/on_demand.ts";

/** Code that some functions need, and that is too large to load for every program. */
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

/** Does synchronous work that has no effects, starting again whenever it fails for want of deferred code. */
export async function loadingAsNeeded<Result>(work: () => Result): Promise<Result> {
  while (true) {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof QuernError && error.cause instanceof NotLoaded)) throw error;
      await error.cause.load();
    }
  }
}
