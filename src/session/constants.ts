// Computing constants while a statement is planned, which nothing can interrupt.
import { Meter } from "../common/meter.ts";
import { evaluateConstant } from "../exec/mod.ts";
import type { OptimizerContext } from "../optimizer/mod.ts";

/** What all the constants of one statement may take. The optimizer leaves any others to be computed with the rows. */
const MAX_CONSTANT_BYTES = 64 * 2 ** 20;
const MAX_CONSTANT_STEPS = 2 ** 24;

/** Once that is spent, small constants such as a `LIMIT` are still computed. */
const SMALL_CONSTANT = 1024;

/** The `evaluate` of one statement. A constant that is too costly is a `resources` error. */
export function constantEvaluator(context: Omit<OptimizerContext, "evaluate">): OptimizerContext["evaluate"] {
  let bytesLeft = MAX_CONSTANT_BYTES;
  let stepsLeft = MAX_CONSTANT_STEPS;
  return (expr) => {
    const meter = new Meter({
      subject: "A constant",
      bytes: Math.max(SMALL_CONSTANT, bytesLeft),
      steps: Math.max(SMALL_CONSTANT, stepsLeft),
      deadline: context.environment.deadline,
    });
    try {
      return meter.run(() => evaluateConstant(expr, context));
    } finally {
      bytesLeft -= meter.bytes;
      stepsLeft -= meter.steps;
    }
  };
}
