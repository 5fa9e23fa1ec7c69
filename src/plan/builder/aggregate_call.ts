// Calls of aggregate and window functions.
import { QuernError } from "../../common/errors.ts";
import type { AggregateFunction, WindowFunction } from "../../functions/function.ts";
import { Int32 } from "../../types/data_type.ts";
import type { AggregateExpr, Expr, SortKey, WindowFrame } from "../expr.ts";
import { exprName, printSortKey, writtenAs } from "../print_expr.ts";
import { resolveArguments } from "./call.ts";
import { asBoolean } from "./cast.ts";
import type { BuildContext } from "./context.ts";
import { formKey } from "./expr_map.ts";
import { buildFrame, type FrameRequest } from "./frame.ts";
import { checkPlacement } from "./placement.ts";
import { expandShorthand } from "./shorthand_calls.ts";
import { keepsText } from "./text_form.ts";

/** `grouping` gives one bit of an Int32 to each argument. */
const MAX_GROUPING_ARGUMENTS = 32;

const FRAME_READERS: ReadonlySet<string> = new Set(["first_value", "last_value", "nth_value"]);

/** What may follow the arguments of an aggregate. */
export interface CallModifiers {
  readonly distinct?: boolean;
  readonly filter?: Expr;
  readonly orderBy?: readonly SortKey[];
  readonly withinGroup?: readonly SortKey[];
  readonly nulls?: "ignore" | "respect";
}

/** What `OVER` says. */
export interface WindowRequest {
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly frame?: FrameRequest;
}

const PLAIN_CALL = { distinct: false, filter: null, orderBy: [], ignoreNulls: false, descending: false } as const;

export function buildAggregateCall(
  context: BuildContext,
  name: string,
  given: readonly Expr[],
  modifiers: CallModifiers = {},
): Expr {
  const { distinct = false, filter, orderBy = [], withinGroup = [], nulls } = modifiers;
  const expanded = expandShorthand(context, name, given);
  const definition = context.functions.get("aggregate", expanded.name);
  if (definition.sortsWithinGroup && withinGroup.length > 0 && orderBy.length === 0) {
    return buildAggregateCall(context, name, given, { ...modifiers, orderBy: withinGroup, withinGroup: [] });
  }
  checkModifiers(definition, modifiers);
  const obeysOrder = definition.orderSensitive || definition.breaksTiesByOrder === true;
  if (definition.withinGroup && !obeysOrder && orderBy.length === 1 && given.length > 0) {
    // `f(0.5 ORDER BY x)` and `f(x, 0.5 ORDER BY x)` are other spellings of WITHIN GROUP.
    const rest = formKey(given[0]) === formKey(orderBy[0].expr) ? given.slice(1) : given;
    return buildAggregateCall(context, name, rest, { ...modifiers, orderBy: [], withinGroup: orderBy });
  }
  const inputs = [...withinGroup.map(({ expr }) => expr), ...expanded.args];
  for (const part of [...inputs, ...orderBy.map(({ expr }) => expr), ...filter ? [filter] : []]) {
    checkPlacement(part, `the arguments of ${name}`, ["unnest"]);
  }
  const { args, returns, nullable = true, textForm } = resolveArguments(context, definition, inputs);
  const order = obeysOrder ? [...orderBy, ...withinGroup] : [];
  const call: AggregateExpr = {
    kind: "aggregate",
    name: definition.name,
    type: returns,
    args,
    nullable,
    distinct,
    filter: filter ? asBoolean(filter, "FILTER") : null,
    orderBy: distinct ? orderByArguments(name, inputs, args, order) : order,
    ignoreNulls: nulls === "ignore",
    descending: !obeysOrder && (withinGroup[0]?.descending ?? false),
    ...textForm && { textForm },
  };
  return writtenAs(call, () => {
    const within = withinGroup.map((key) => ` WITHIN GROUP [${printSortKey(key, exprName)}]`).join("");
    return exprName({ ...call, name, args: given, orderBy, descending: false }) + within;
  });
}

/** `grouping(keys)`. The aggregate node that groups by those keys replaces it. */
export function buildGroupingCall(args: readonly Expr[]): Expr {
  if (args.length === 0 || args.length > MAX_GROUPING_ARGUMENTS) {
    throw new QuernError("plan", `grouping takes from 1 to ${MAX_GROUPING_ARGUMENTS} arguments`);
  }
  return { ...PLAIN_CALL, kind: "aggregate", name: "grouping", type: Int32, args, nullable: false };
}

/** Calls a window function, or an aggregate over a window. */
export function buildWindowCall(
  context: BuildContext,
  name: string,
  given: readonly Expr[],
  { partitionBy, orderBy, frame }: WindowRequest,
  modifiers: CallModifiers = {},
): Expr {
  const expanded = context.functions.find("window", name)
    ? { name, args: given }
    : expandShorthand(context, name, given);
  const definition = findWindowFunction(context, expanded.name);
  checkModifiers(definition, modifiers);
  const { distinct = false, filter, nulls } = modifiers;
  if (modifiers.orderBy?.length || modifiers.withinGroup?.length) {
    throw new QuernError("plan", `With OVER, ${name} takes its order from the window and cannot have its own`);
  }
  for (const part of [...given, ...partitionBy, ...orderBy.map(({ expr }) => expr), ...filter ? [filter] : []]) {
    checkPlacement(part, `a window call of ${name}`, ["aggregate", "window"]);
  }
  const { args, returns, nullable = true, textForm } = resolveArguments(context, definition, expanded.args);
  const call: Expr = {
    kind: "window",
    of: definition.kind,
    name: definition.name,
    type: returns,
    args,
    nullable,
    distinct,
    filter: filter ? asBoolean(filter, "FILTER") : null,
    ignoreNulls: nulls === "ignore",
    partitionBy,
    orderBy,
    frame: withExclusion(context, definition, buildFrame(frame, orderBy), frame?.exclude),
    ...textForm && { textForm },
  };
  return name === definition.name
    ? call
    : writtenAs(call, () => exprName({ ...call, name, args: expanded.name === name ? args : given }));
}

/** The frame with `EXCLUDE`, unless the function is one such as `rank`, which does not read its frame. */
function withExclusion(
  { functions }: BuildContext,
  { kind, name }: WindowFunction | AggregateFunction,
  frame: WindowFrame,
  exclude: WindowFrame["exclude"],
): WindowFrame {
  if (exclude === undefined) return frame;
  if (kind === "window" && functions.isUserDefined(kind, name)) {
    throw new QuernError("not_implemented", `${name} is given each frame as one range, so it cannot have EXCLUDE`);
  }
  return kind === "aggregate" || FRAME_READERS.has(name) ? { ...frame, exclude } : frame;
}

/** The function that a name means before `OVER`. */
export function findWindowFunction({ functions }: BuildContext, name: string): WindowFunction | AggregateFunction {
  const found = functions.find("window", name) ?? functions.find("aggregate", name);
  if (found) return found;
  if (!functions.find("scalar", name)) return functions.get("window", name);
  throw new QuernError("plan", `${name} is a scalar function, so it cannot have OVER`);
}

function checkModifiers(definition: AggregateFunction | WindowFunction, modifiers: CallModifiers): void {
  const refuse = (what: string): never => {
    throw new QuernError("plan", `${definition.name} does not take ${what}`);
  };
  if (modifiers.nulls && !definition.nullTreatment) refuse(`${modifiers.nulls.toUpperCase()} NULLS`);
  if (definition.kind === "window") {
    if (modifiers.filter) refuse("FILTER, which is for aggregates");
    if (modifiers.distinct) refuse("DISTINCT, which is for aggregates");
  } else if (modifiers.withinGroup?.length) {
    if (!definition.withinGroup && !definition.sortsWithinGroup) refuse("WITHIN GROUP");
    if (modifiers.orderBy?.length) refuse("both ORDER BY and WITHIN GROUP");
    if (modifiers.withinGroup.length > 1) refuse("more than one key in WITHIN GROUP");
  }
}

/** With DISTINCT, each key must be an argument. Equal values could otherwise have several places in the order. */
function orderByArguments(
  name: string,
  given: readonly Expr[],
  cast: readonly Expr[],
  orderBy: readonly SortKey[],
): SortKey[] {
  return orderBy.map((key) => {
    const position = given.findIndex((arg) => formKey(arg) === formKey(key.expr));
    if (position >= 0) return { ...key, expr: (keepsText(key.expr) ? cast : given)[position] };
    throw new QuernError("plan", `With DISTINCT, ${name} can be ordered only by its arguments`);
  });
}
