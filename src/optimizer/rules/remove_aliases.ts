import type { OptimizerRule } from "../rule.ts";

/** An alias serves only the binding of names, and columns keep their ids without it. */
export const removeAliases: OptimizerRule = {
  name: "remove_aliases",
  order: "bottom-up",
  appliesTo: ["alias"],
  rewrite: (plan) => plan.kind === "alias" ? plan.input : plan,
};
