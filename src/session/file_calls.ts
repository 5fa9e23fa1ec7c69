// Binding cannot wait, so it stops at a call such as `read_csv(...)`, and starts again once the files are open.
import { NotLoaded } from "../common/deferred.ts";
import { QuernError } from "../common/errors.ts";
import { publicError } from "../common/public_error.ts";
import { exprKey } from "../plan/expr_properties.ts";
import type { Plan } from "../plan/plan.ts";
import type { FileCall } from "../sql/binder/file_call.ts";
import type { Execution } from "./execution.ts";
import { loadExtras } from "./load_extras.ts";

/** The `fileTable` of one statement, for use within `loadingAsNeeded`. Equal calls are opened once. */
export function fileTablesOf(execution: Execution): (call: FileCall) => Plan {
  const outcomes = new Map<string, Plan | QuernError>();
  return (call) => {
    const options = [...call.options].map(([name, value]) => [name, exprKey(value)]);
    const key = JSON.stringify([call.name, exprKey(call.paths), options]);
    const outcome = outcomes.get(key);
    if (outcome instanceof QuernError) throw outcome;
    if (outcome) return outcome;
    async function open(): Promise<void> {
      const { openFileCall } = await loadExtras();
      outcomes.set(key, await openFileCall(execution, call).catch((error) => publicError(error)));
    }
    throw new QuernError("plan", `The files of ${call.name} are not open yet`, { cause: new NotLoaded(open) });
  };
}
