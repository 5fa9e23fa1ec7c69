import type { Plan } from "../plan/plan.ts";
import type { Session } from "../session/session.ts";
import { bindTable } from "../sql/binder/mod.ts";
import { bindContext } from "./expressions/binding.ts";
import { operandNode } from "./expressions/expr.ts";
import { identifier } from "./expressions/syntax.ts";
import type { Operand } from "./expressions/types.ts";

/** The plan of `FROM name(args)`. */
export function functionPlan(session: Session, name: string, args: readonly Operand[]): Plan {
  const table = {
    kind: "function",
    name: { ...identifier(name), quoted: false },
    args: args.map(operandNode),
  } as const;
  return bindTable(bindContext(session.planContext(), []), table);
}
