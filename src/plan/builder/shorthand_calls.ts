// Names that mean another aggregate with certain arguments. Rules can then rely on what `max` is.
import { valueType } from "../../types/data_type.ts";
import type { Expr } from "../expr.ts";
import type { BuildContext } from "./context.ts";

interface Call {
  readonly name: string;
  readonly args: readonly Expr[];
}

/** The call that this one is short for, or itself. A user's function is never short for anything. */
export function expandShorthand({ functions }: BuildContext, name: string, args: readonly Expr[]): Call {
  const expanded = expansionOf(name, args);
  const isBuiltIn = expanded && [name, expanded.name].every((used) => !functions.isUserDefined("aggregate", used));
  return isBuiltIn ? expanded : { name, args };
}

function expansionOf(name: string, args: readonly Expr[]): Call | undefined {
  const isTopN = (name === "max" || name === "min") && args.length === 2 && args[1].kind !== "column";
  if (isTopN) return { name: `arg_${name}`, args: [args[0], ...args] };
  if (name === "histogram" && args.length === 2) return { name: "histogram_bins", args };
  const kind = args[0] && valueType(args[0].type).kind;
  if (name === "sum" && kind === "boolean") return { name: "count_if", args };
  const joinsAnything = name === "string_agg" && (args.length === 1 || (kind !== "string" && kind !== "null"));
  return joinsAnything ? { name: "group_concat", args } : undefined;
}
