// The rows of a query, on their way to a user.
import { QuernError } from "../common/errors.ts";
import type { Plan } from "../plan/plan.ts";
import type { Batch } from "../vector/vector.ts";
import { checkOptionNames } from "./option_names.ts";
import { optimizePlan } from "./planning.ts";
import { Run, type RunOptions } from "./run.ts";
import type { Session } from "./session.ts";

/** Runs a query as its result is read. With `isLimited`, a policy's `maxRows` applies. No batch is empty. */
export async function* streamResult(
  session: Session,
  plan: Plan,
  options: RunOptions = {},
  isLimited: boolean = true,
): AsyncGenerator<Batch> {
  checkOptionNames(options, ["signal", "onProgress"]);
  const maxRows = (isLimited ? session.policy?.maxRows : undefined) ?? Infinity;
  const run = new Run(session, options, "host");
  try {
    const batches = run.execute(optimizePlan(session, run.context, plan));
    // A reader that has stalled may never ask for the next batch, which is when the query would notice.
    run.signal.addEventListener("abort", () => void batches.return(undefined).catch(() => {}).finally(() => run.end()));
    let rowCount = 0;
    for await (const batch of batches) {
      run.signal.throwIfAborted();
      rowCount += batch.length;
      if (rowCount > maxRows) throw tooManyRows(maxRows);
      if (batch.length > 0) yield batch;
    }
    run.signal.throwIfAborted();
  } catch (error) {
    throw run.failure(error);
  } finally {
    run.end();
  }
}

function tooManyRows(maxRows: number): QuernError {
  const details = { option: "maxRows", hint: "Add a LIMIT, or aggregate." };
  return new QuernError("resources", `The result has more than the policy's ${maxRows} rows`, details);
}
