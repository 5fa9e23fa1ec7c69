// Functions and aggregates that compare text, where that text has a collation.
import { QuernError } from "../../common/errors.ts";
import { Utf8 } from "../../types/data_type.ts";
import { type Expr, literal } from "../expr.ts";
import { exprName, writtenAs } from "../print_expr.ts";
import type { CallModifiers } from "./aggregate_call.ts";
import { buildCall, buildRepeating } from "./call.ts";
import { collated, collationKey, collationOf, hasCollation } from "./collation.ts";
import type { BuildContext } from "./context.ts";
import { buildCase, buildLogical } from "./operators.ts";

/** The functions that look for one text in another. */
const SEARCHES: ReadonlySet<string> = new Set(["contains", "starts_with", "ends_with", "strpos"]);

/** As `buildCall`. */
export function buildCollatedCall(context: BuildContext, name: string, args: readonly Expr[]): Expr {
  const { functions } = context;
  if (!hasCollation(args) || functions.isUserDefined("scalar", name)) return buildCall(context, name, args);
  const call = buildCall(context, name, SEARCHES.has(functions.get("scalar", name).name) ? collated(args) : args);
  if (name !== "nullif") return call;
  const unlessEqual = (value: Expr): Expr =>
    buildCase([{ when: buildCall(context, "<>", collated([value, args[1]])), then: value }, {
      when: buildCall(context, "is null", [args[1]]),
      then: value,
    }]);
  return writtenAs(
    buildRepeating(context, { ...args[0], collation: collationOf(args) }, unlessEqual),
    () => exprName(call),
  );
}

/** What `build` makes of the arguments and modifiers of an aggregate, with or without a window. */
export function buildCollatedAggregate(
  context: BuildContext,
  name: string,
  args: readonly Expr[],
  modifiers: CallModifiers,
  build: (args: readonly Expr[], modifiers: CallModifiers) => Expr,
): Expr {
  const call = build(args, modifiers);
  if (!hasCollation(args)) return call;
  if (name === "approx_distinct" || (name === "count" && modifiers.distinct)) {
    return build(args.map(collationKey), modifiers);
  }
  if (name === "min" || name === "max") {
    const [text] = args;
    const filter = buildLogical("and", [buildCall(context, "is not null", [text])].concat(modifiers.filter ?? []));
    const pair = build([buildCall(context, "struct", [collationKey(text), text])], { ...modifiers, filter });
    const extreme = buildCall(context, "get_field", [pair, literal("c1", Utf8)]);
    return writtenAs({ ...extreme, collation: collationOf(args) }, () => exprName(call));
  }
  if (!modifiers.distinct) return call;
  const hint = "Give it lower(text), or select DISTINCT in a subquery.";
  throw new QuernError("not_implemented", `${name}(DISTINCT ...) is not supported on text with a collation`, { hint });
}
