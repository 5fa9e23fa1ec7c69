import type { Environment } from "../../functions/function.ts";
import type { FunctionRegistry } from "../../functions/registry.ts";

/** What it takes to resolve a call. */
export interface BuildContext {
  readonly functions: FunctionRegistry;
  readonly environment: Environment;
}
