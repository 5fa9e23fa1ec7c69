// Columns into rows.
import { checkText } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { buildUnpivot } from "../plan/builder/unpivot.ts";
import { columnExpr } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import type { OneOrMore } from "./expressions/types.ts";
import type { Step } from "./step.ts";

/** Which columns `unpivot` stacks, and what it calls the two that take their place. */
export interface UnpivotOptions<
  On extends string = string,
  Name extends string = string,
  Value extends string = string,
> {
  /** The columns to stack. */
  readonly on: OneOrMore<On>;
  /** The new column that holds their names. By default, `variable`. */
  readonly name?: Name;
  /** The new column that holds their values. By default, `value`. */
  readonly value?: Value;
}

export function unpivot(step: Step, options: UnpivotOptions): Plan {
  checkOptionNames(options, ["on", "name", "value"]);
  const { on: names = [], name = "variable", value = "value" } = options;
  checkText(name, "The option name");
  checkText(value, "The option value");
  const on = [...step.columns([names])].map((column) => ({ label: column.name, exprs: [columnExpr(column)] }));
  if (on.length === 0) throw new QuernError("config", "unpivot needs at least one column in on", { option: "on" });
  return buildUnpivot(step.context, step.input, { on, name, values: [value], includeNulls: true });
}
