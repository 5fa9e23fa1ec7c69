import { loadingAsNeeded, notLoadedIn } from "../common/deferred.ts";
import { onDemand } from "../common/on_demand.ts";
import { buildScan } from "../plan/builder/relation.ts";
import { argumentOf } from "../plan/expr_properties.ts";
import type { Plan, ScanPlan } from "../plan/plan.ts";
import type { Session } from "../session/session.ts";
import type { FunctionTable } from "../sql/ast.ts";
import { functionName } from "../sql/binder/call.ts";
import { type BindContext, bindExpression, bindTable } from "../sql/binder/mod.ts";
import { bindContext } from "./expressions/binding.ts";
import { operandNode } from "./expressions/expr.ts";
import { identifier } from "./expressions/syntax.ts";
import type { Operand } from "./expressions/types.ts";

/** The plan of `FROM name(args)`. */
export function functionPlan(session: Session, name: string, args: readonly Operand[]): Plan {
  const context = bindContext(session.planContext(), []);
  const call: FunctionTable = {
    kind: "function",
    name: { ...identifier(name), quoted: false },
    args: args.map(operandNode),
  };
  try {
    return bindTable(context, call);
  } catch (error) {
    const plan = notLoadedIn(error) && callingWhenScanned(context, call);
    if (!plan) throw error;
    return plan;
  }
}

/** For arguments whose code is not loaded. There is no such plan if their values decide the columns. */
function callingWhenScanned(context: BindContext, call: FunctionTable): Plan | undefined {
  const name = functionName({ context }, call.name);
  const args = call.args.map((arg) => bindExpression(context, arg));
  const fields = context.functions.find("table", name)?.fieldsFor?.(args.map(argumentOf), context.environment);
  if (fields === undefined) return undefined;
  const called = onDemand(() => loadingAsNeeded(() => bindTable(context, call) as ScanPlan));
  return buildScan({ table: `${name}()` }, {
    fields,
    call: { name, args },
    statistics: () => ({}),
    scan: async (request) => (await called()).source.scan(request),
  });
}
