// Calls: which kind of function a name means, named arguments and lambdas.
import { closestName } from "../../common/closest_name.ts";
import { QuernError } from "../../common/errors.ts";
import type { ScalarFunction, Signature } from "../../functions/function.ts";
import {
  buildAggregateCall,
  buildGroupingCall,
  buildWindowCall,
  type CallModifiers,
  findWindowFunction,
} from "../../plan/builder/aggregate_call.ts";
import { buildCall, buildLambda } from "../../plan/builder/call.ts";
import { buildCollatedAggregate, buildCollatedCall } from "../../plan/builder/collated_calls.ts";
import { checkOrderable, treatsItemsAsText } from "../../plan/builder/detected_columns.ts";
import { asFileText, keepsText, withTextForm } from "../../plan/builder/text_form.ts";
import { buildUnnestCall } from "../../plan/builder/unnest.ts";
import { columnsReadInPlan } from "../../plan/copy_plan.ts";
import { type ColumnId, type Expr, idsOf, newColumn } from "../../plan/expr.ts";
import { argumentOf } from "../../plan/expr_properties.ts";
import { exprName, writtenAs } from "../../plan/print_expr.ts";
import { columnsRead, operandsOf } from "../../plan/walk_expr.ts";
import { field, sameType } from "../../types/data_type.ts";
import type { CallNode, Expression, Identifier, LambdaNode } from "../ast.ts";
import { stringNode } from "../nodes.ts";
import type { Binder } from "./binder.ts";
import { takesStructure, withStructureBound } from "./json.ts";
import { bindMacroCall } from "./macro.ts";
import { bindColumnsCall, bindUnpacking } from "./picked_columns.ts";
import { wildcardColumns } from "./wildcard.ts";
import { bindOrderItem, bindWindow } from "./window.ts";

const FUNCTION_KINDS = ["scalar", "aggregate", "window", "table"] as const;

export function bindCall(binder: Binder, node: CallNode): Expr {
  const { functions } = binder.context;
  const name = functionName(binder, node.name);
  const isPlain = !node.distinct && !node.filter && !node.nulls && !node.orderBy?.length && !node.withinGroup?.length;
  const scalar = functions.find("scalar", name);
  const macro = binder.context.macros?.get(name);
  if (macro && isPlain && !node.over) return bindMacroCall(binder, macro, node.args);
  if (node.parts && !FUNCTION_KINDS.some((kind) => functions.find(kind, name))) {
    const first: Expression = { kind: "name", parts: node.parts.slice(0, -1), span: node.span };
    return bindCall(binder, { ...node, name: node.parts.at(-1)!, parts: undefined, args: [first, ...node.args] });
  }
  if (node.over) return bindWindowCall(binder.with({ aliasesFirst: false }), name, node);
  if ((name === "grouping" || (name === "grouping_id" && !scalar)) && isPlain) {
    return buildGroupingCall(binder.with({ aliasesFirst: false }).exprs(node.args));
  }
  if (name === "unnest" && isPlain) return bindUnnest(binder, node.args);
  const isHidden = functions.isUserDefined("aggregate", name) && !functions.isUserDefined("scalar", name);
  if (scalar && isPlain && !isHidden) return bindScalarCall(binder, name, scalar, node.args);
  if (functions.find("aggregate", name)) return bindAggregateCall(binder.with({ aliasesFirst: false }), name, node);
  if (name === "columns" && isPlain) return bindColumnsCall(binder, node);

  if (scalar || macro) throw new QuernError("plan", `${name} is not an aggregate, so it takes only its arguments`);
  if (functions.find("window", name)) throw new QuernError("plan", `${name} is a window function, so it needs OVER`);
  if (functions.find("table", name)) throw new QuernError("plan", `${name} is a table function, so it belongs in FROM`);
  const names = functions.all().flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  const details = { span: node.name.span, suggestion: closestName(name, names) };
  throw new QuernError("plan", `Cannot find function "${name}"`, details);
}

/** In lower case, unless it is quoted, or a user's function has that very spelling and none has the other. */
export function functionName({ context }: Pick<Binder, "context">, { text, quoted }: Identifier): string {
  const isUsers = (name: string): boolean => FUNCTION_KINDS.some((kind) => context.functions.isUserDefined(kind, name));
  const folded = text.toLowerCase();
  return quoted || (folded !== text && !isUsers(folded) && isUsers(text)) ? text : folded;
}

function bindUnnest(binder: Binder, args: readonly Expression[]): Expr {
  if (args.length !== 1) throw new QuernError("plan", "In an expression, unnest takes one argument");
  return buildUnnestCall(binder.expr(args[0]));
}

function bindScalarCall(binder: Binder, name: string, definition: ScalarFunction, given: readonly Expression[]): Expr {
  const nodes = inPositions(name, definition.signature, given);
  // The lambda may be written anywhere after the first argument, but is passed last.
  const written = nodes.slice(1).find((node) => node.kind === "lambda") ?? nodes.at(-1);
  if (written?.kind !== "lambda" || !definition.lambdaParameters) {
    const args = bindUnpacking(binder, nodes, name !== "named_struct" && definition.signature.takesAnyName);
    if (takesStructure(definition)) return buildCall(binder.context, name, withStructureBound(args, binder.settings));
    return buildCollatedCall(binder.context, name, args);
  }
  const withLambda = (args: readonly Expr[]): Expr[] => [
    ...args,
    binder.nested(written, () => bindLambda(binder, written, definition, args)),
  ];
  const bound = withLambda(binder.exprs(nodes.filter((node) => node !== written)));
  const args = treatsItemsAsText(bound.at(-1)!) ? withLambda(bound.slice(0, -1).map(asFileText)) : bound;
  return buildCall(binder.context, name, args);
}

function bindLambda(binder: Binder, node: LambdaNode, definition: ScalarFunction, args: readonly Expr[]): Expr {
  const types = args.length > 0 ? definition.lambdaParameters!(args.map(argumentOf)) : [];
  const names = node.parameters.map((parameter) => binder.name(parameter));
  if (names.length === 0 || names.length > types.length) {
    const limit = types.length === 0
      ? "needs other arguments before its lambda"
      : `takes a lambda of 1 to ${types.length} parameters`;
    throw new QuernError("plan", `${definition.name} ${limit}`);
  }
  if (new Set(names).size < names.length) throw new QuernError("plan", "A lambda's parameters need different names");
  const asText = args.some(keepsText) ? definition.lambdaParameters!(args.map(asFileText).map(argumentOf)) : types;
  const parameters = names.map((name, i) =>
    withTextForm(newColumn(field(name, types[i])), sameType(asText[i], types[i]) ? undefined : { type: asText[i] })
  );
  const inner = binder.with({ lambdaParameters: [...parameters, ...binder.view.lambdaParameters ?? []] });
  return buildLambda(parameters, inner.expr(node.body));
}

function bindAggregateCall(binder: Binder, name: string, node: CallNode): Expr {
  const { signature } = binder.context.functions.get("aggregate", name);
  const args = bindArguments(binder, name, signature, node);
  if (name === "min" || name === "max") args.forEach(checkOrderable);
  const call = buildCollatedAggregate(
    binder.context,
    name,
    args,
    bindModifiers(binder, node),
    (args, modifiers) => buildAggregateCall(binder.context, name, args, modifiers),
  );
  checkNoLambdaParameter(binder, call);
  const named = node.args.length > 0 ? call : writtenAs(call, () => exprName(call).replace("(*)", "()"));
  return placeAggregate(binder, named);
}

function bindWindowCall(binder: Binder, name: string, node: CallNode): Expr {
  const { signature } = findWindowFunction(binder.context, name);
  const args = bindArguments(binder, name, signature, node);
  const window = bindWindow(binder, node.over!);
  const call = buildCollatedAggregate(
    binder.context,
    name,
    args,
    bindModifiers(binder, node),
    (args, modifiers) => buildWindowCall(binder.context, name, args, window, modifiers),
  );
  checkNoLambdaParameter(binder, call);
  return call;
}

function bindArguments(binder: Binder, name: string, signature: Signature, node: CallNode): Expr[] {
  const [star] = node.args;
  if (name !== "count" || node.args.length !== 1 || star.kind !== "wildcard" || node.distinct) {
    return bindUnpacking(binder, inPositions(name, signature, node.args, node.withinGroup?.length));
  }
  if (star.exclude || star.replace || star.rename) {
    throw new QuernError("plan", "count(*) counts rows, so its * takes no EXCLUDE, REPLACE or RENAME");
  }
  // This refuses the name of a table that is not there.
  wildcardColumns(binder, star);
  return [];
}

function bindModifiers(binder: Binder, { distinct, nulls, filter, orderBy, withinGroup }: CallNode): CallModifiers {
  return {
    distinct,
    nulls,
    filter: filter && binder.expr(filter),
    orderBy: orderBy?.map((item) => bindOrderItem(binder, item)),
    withinGroup: withinGroup?.map((item) => bindOrderItem(binder, item)),
  };
}

/** An aggregate belongs to the innermost query whose columns it reads. */
function placeAggregate({ view }: Binder, call: Expr): Expr {
  const read = readAtAnyDepth(call);
  const owner = view.scope.chain().find((scope) => scope.hasAny(read));
  if (owner === undefined || owner === view.scope) return call;
  if (owner.aggregates) return owner.aggregates.adopt(call);
  const reason = `${exprName(call)} reads only the columns of an outer query, which cannot have an aggregate there`;
  throw new QuernError("plan", reason, { hint: "Compute it in the outer query, in a derived table." });
}

function readAtAnyDepth(expr: Expr, ids: Set<ColumnId> = new Set()): Set<ColumnId> {
  if (expr.kind === "column") ids.add(expr.column.id);
  if (expr.kind === "subquery") columnsReadInPlan(expr.plan, ids);
  for (const operand of operandsOf(expr)) readAtAnyDepth(operand, ids);
  return ids;
}

/** Refuses an aggregate, a window call or a subquery test that reads the parameter of a lambda around it. */
export function checkNoLambdaParameter({ view }: Binder, call: Expr): void {
  if (!view.lambdaParameters) return;
  const parameters = idsOf(view.lambdaParameters);
  if ([...columnsRead(call)].some((id) => parameters.has(id))) {
    throw new QuernError("plan", `${exprName(call)} works on rows, so it cannot read a lambda's parameter`);
  }
}

/** The arguments in the order of the parameters, of which the first `supplied` are given elsewhere. */
function inPositions(
  name: string,
  signature: Signature,
  args: readonly Expression[],
  supplied: number = 0,
): readonly Expression[] {
  const firstNamed = args.findIndex(({ kind }) => kind === "namedArgument");
  if (firstNamed < 0) return args;
  if (signature.takesAnyName) {
    return args.flatMap((arg) => arg.kind === "namedArgument" ? [stringNode(arg.name.text, arg.span), arg.value] : arg);
  }
  const parameters = signature.parameterNames?.slice(supplied) ?? [];
  const ordered: (Expression | undefined)[] = args.slice(0, firstNamed);
  for (const arg of args.slice(firstNamed)) {
    const refuse = (reason: string, suggestion?: string): QuernError =>
      new QuernError("plan", reason, { span: arg.span, suggestion });
    if (arg.kind !== "namedArgument") throw refuse("An argument without a name cannot follow one with a name");
    const { text, quoted } = arg.name;
    const at = parameters.findIndex((known) => quoted ? known === text : known.toLowerCase() === text.toLowerCase());
    if (at < 0) throw refuse(`${name} has no parameter "${text}"`, closestName(text, parameters));
    if (ordered[at]) throw refuse(`The parameter "${parameters[at]}" of ${name} is given twice`);
    ordered[at] = arg.value;
  }
  const { skippedArgument } = signature;
  if (skippedArgument !== undefined) {
    return Array.from(ordered, (arg) => arg ?? { kind: "number", text: String(skippedArgument) });
  }
  const missing = ordered.findIndex((arg) => arg === undefined);
  if (missing >= 0) throw new QuernError("plan", `The parameter "${parameters[missing]}" of ${name} is missing`);
  return ordered as Expression[];
}
