// Group keys that have a collation. Each is grouped by its collation key, and shows the least of its group's spellings.
import type { Expr } from "../expr.ts";
import { buildAggregateCall } from "./aggregate_call.ts";
import { buildCall } from "./call.ts";
import { collationKey, hasCollation } from "./collation.ts";
import type { BuildContext } from "./context.ts";
import { ExprMap, replaceParts } from "./expr_map.ts";
import { buildCase } from "./operators.ts";

export interface CollatedKeys {
  /** What to group by, for each of the written keys. */
  readonly keys: readonly Expr[];
  /** An expression over the groups, with each written key replaced by what it shows. */
  showing(expr: Expr): Expr;
}

export function collateKeys(context: BuildContext, written: readonly Expr[], hasSets: boolean): CollatedKeys {
  const folded = new ExprMap<{ readonly key: Expr; readonly shown: Expr }>();
  const fold = (text: Expr): { key: Expr; shown: Expr } => {
    const key = collationKey(text);
    const least = buildAggregateCall(context, "min", [text]);
    // In a grouping set that leaves the key out, it is NULL.
    return {
      key,
      shown: hasSets ? buildCase([{ when: buildCall(context, "is not null", [key]), then: least }]) : least,
    };
  };
  const show = (part: Expr): Expr | undefined => {
    if (part.kind !== "aggregate") return folded.get(part)?.shown;
    return part.name === "grouping" ? { ...part, args: part.args.map((arg) => folded.get(arg)?.key ?? arg) } : part;
  };
  return {
    keys: written.map((expr) => hasCollation([expr]) ? folded.intern(expr, () => fold(expr)).key : expr),
    showing: (expr) => replaceParts(expr, show),
  };
}
