import { hasVolatileCall } from "../../plan/copy_plan.ts";
import type { JoinPlan, Plan, RecursivePlan } from "../../plan/plan.ts";
import { exprsOf, inputsOf, isAsof, mapInputs } from "../../plan/walk_plan.ts";
import type { OptimizerRule } from "../rule.ts";
import { SharedPlan } from "../shared_plan.ts";

/**
 * Does once what would be the same in every round of a recursion. A join builds its unchanging side and keeps the
 * table; any other unchanging part of the step is computed before the first round.
 */
export const hoistInvariants: OptimizerRule = {
  name: "hoist_invariants",
  order: "bottom-up",
  appliesTo: ["recursive"],
  rewrite: (plan) => plan.kind === "recursive" ? new Hoister(plan).result() : plan,
};

class Hoister {
  readonly #recursion: RecursivePlan;
  /** The keys whose rows change from round to round. */
  readonly #varying: Set<number>;
  /** Each defines something for the plan that it is given. The later may read the earlier. */
  readonly #definitions: ((body: Plan) => Plan)[] = [];

  constructor(recursion: RecursivePlan) {
    this.#recursion = recursion;
    this.#varying = new Set([recursion.key]);
  }

  result(): Plan {
    const step = this.#hoist(this.#recursion.step);
    if (step === this.#recursion.step) return this.#recursion;
    return this.#definitions.reduceRight<Plan>((body, define) => define(body), { ...this.#recursion, step });
  }

  #varies(plan: Plan): boolean {
    if (plan.kind === "reference") return this.#varying.has(plan.key);
    return exprsOf(plan).some(hasVolatileCall) || inputsOf(plan).some((input) => this.#varies(input));
  }

  #hoist(plan: Plan): Plan {
    if (plan.kind === "reference" || (plan.kind === "values" && plan.rows.length <= 1)) return plan;
    if (!this.#varies(plan)) {
      const shared = new SharedPlan("invariant", plan);
      this.#definitions.push((body) => shared.around(body));
      return shared.read(plan.schema);
    }
    switch (plan.kind) {
      case "join":
        return this.#hoistFromJoin(plan);
      case "with":
        if (this.#varies(plan.definition)) {
          this.#varying.add(plan.key);
          break;
        }
        this.#definitions.push((body) => ({ ...plan, schema: body.schema, body }));
        return this.#hoist(plan.body);
      case "recursive":
        // What an inner recursion's step keeps lasts only as long as that recursion.
        return { ...plan, seed: this.#hoist(plan.seed) };
    }
    return mapInputs(plan, (input) => this.#hoist(input));
  }

  #hoistFromJoin(plan: JoinPlan): Plan {
    const buildable = isAsof(plan.type) ? ["right"] as const : ["right", "left"] as const;
    const build = buildable.find((side) => !this.#varies(plan[side]));
    if (build === undefined) return mapInputs(plan, (input) => this.#hoist(input));
    const hoisted = mapInputs(plan, (input) => input === plan[build] ? input : this.#hoist(input)) as JoinPlan;
    return { ...hoisted, build, keepsBuild: true };
  }
}
