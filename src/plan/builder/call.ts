// Calls of scalar functions.
import { QuernError } from "../../common/errors.ts";
import type { TextForm } from "../../formats/column_note.ts";
import type { Resolution, ScalarFunction, Signature, TermBuilder } from "../../functions/function.ts";
import { resolveCall } from "../../functions/signature.ts";
import { Bool, type DataType, field, type TypeOf } from "../../types/data_type.ts";
import { type Column, columnExpr, type Expr, type LambdaExpr, literal, newColumn } from "../expr.ts";
import { argumentOf, isNullable } from "../expr_properties.ts";
import { exprName, writtenAs } from "../print_expr.ts";
import { someExpr } from "../walk_expr.ts";
import { buildCast, buildComparedCast } from "./cast.ts";
import type { BuildContext } from "./context.ts";
import { argumentsWithText, hasNote, textFormOfCall } from "./detected_columns.ts";
import { checkTypeSize } from "./size.ts";
import { stillWithText } from "./text_form.ts";
import { typesThatHold } from "./time_range.ts";
import { argumentsBesideDecimals, asDeclared } from "./written_digits.ts";

/** An operand of more parts than this is evaluated once, not written out for each of its uses. */
const MAX_REPEATED_PARTS = 24;

let lastOccurrence: number = 0;

type Lowering = (args: readonly Expr[], type: DataType) => Expr;

const toCoalesce: Lowering = (operands, type) => ({ kind: "coalesce", type, operands });
const toCast: Lowering = ([operand], type) => asDeclared(buildCast(operand, type));
const toLenientCast: Lowering = ([operand], type) => asDeclared(buildCast(operand, type, { lenient: true }));
const toCase: Lowering = ([test, then, otherwise], type) => {
  const when: Expr = { kind: "call", name: "is not null", type: Bool, args: [test], nullable: false };
  return { kind: "case", type, branches: [{ when, then }], otherwise };
};

/** Functions that are other kinds of expression in disguise. */
const LOWERINGS: ReadonlyMap<string, Lowering> = new Map([
  ["coalesce", toCoalesce],
  ["nvl", toCoalesce],
  ["ifnull", toCoalesce],
  ["nvl2", toCase],
  ["arrow_cast", toCast],
  ["cast_to_type", toCast],
  ["arrow_try_cast", toLenientCast],
  ["try_cast_to_type", toLenientCast],
]);

/** Calls a scalar function or an operator, by name or alias, and casts the arguments as it requires. */
export function buildCall(context: BuildContext, name: string, given: readonly Expr[]): Expr {
  const definition = context.functions.get("scalar", name);
  checkLambdas(definition, given);
  const { args, returns, nullable = true, metadata, textForm } = resolveArguments(context, definition, given);
  const isBuiltIn = !context.functions.isUserDefined("scalar", name);
  const expanded = definition.expand?.(args, termBuilder(context)) as Expr | undefined;
  const lowered = expanded ?? (isBuiltIn ? LOWERINGS.get(definition.name)?.(args, returns) : undefined);
  const occurrence = definition.volatility === "volatile" ? ++lastOccurrence : undefined;
  const call: Expr = lowered ??
    {
      kind: "call",
      name: definition.name,
      type: returns,
      args,
      nullable,
      metadata,
      occurrence,
      ...textForm && { textForm },
    };
  if (!lowered && name === definition.name) return call;
  return writtenAs(call, () => `${name}(${given.map(exprName).join(",")})`);
}

function termBuilder(context: BuildContext): TermBuilder {
  return {
    settings: context.environment.settings,
    call: (name, ...args: Expr[]) => buildCall(context, name, args),
    literal,
    cast: (term: Expr, type) => buildCast(term, type),
    choose: (when: Expr, then: Expr, otherwise: Expr): Expr => ({
      kind: "case",
      type: then.type,
      branches: [{ when, then }],
      otherwise,
    }),
    unnest: (list: Expr): Expr => {
      const { item } = list.type as TypeOf<"list">;
      return { kind: "call", name: "unnest", type: item.type, args: [list], nullable: true };
    },
    itemsOf: (term: Expr) => term.kind === "call" && term.name === "make_array" ? term.args : undefined,
  };
}

/** The resolution of a call, with the arguments themselves, cast, in place of their types. */
export function resolveArguments(
  context: BuildContext,
  definition: { readonly name: string; readonly signature: Signature },
  given: readonly Expr[],
): Omit<Resolution, "args"> & { readonly args: readonly Expr[]; readonly textForm?: TextForm } {
  const { settings } = context.environment;
  const resolve = (args: readonly Expr[]): Resolution => resolveCall(definition, args.map(argumentOf), settings);
  const hasNotes = given.some(hasNote);
  let args = hasNotes ? argumentsWithText(definition.name, given, resolve) : given;
  args = argumentsBesideDecimals(args, definition.signature, settings);
  let resolution = resolve(args);
  const wider = typesThatHold(args, resolution);
  if (wider !== undefined) {
    args = args.map((arg, i) => buildCast(arg, wider[i]));
    resolution = resolve(args);
  }
  checkTypeSize(resolution.returns);
  const cast = resolution.onlyCompares ? buildComparedCast : buildCast;
  const casts = args.map((arg, i) => cast(arg, resolution.args[i]));
  const textForm = hasNotes ? textFormOfCall(definition.name, args, resolution, resolve) : undefined;
  if (textForm === undefined) return { ...resolution, args: casts };
  return { ...resolution, args: casts.map((arg, i) => stillWithText(arg, args[i])), textForm };
}

function checkLambdas({ name, lambdaParameters }: ScalarFunction, args: readonly Expr[]): void {
  const position = args.findIndex((arg) => arg.kind === "lambda");
  if (lambdaParameters && (position < 0 || position < args.length - 1)) {
    throw new QuernError("plan", `The last argument of ${name}, and no other, must be a lambda such as x -> x + 1`);
  }
  if (!lambdaParameters && position >= 0) throw new QuernError("plan", `${name} does not take a lambda`);
}

export function buildLambda(parameters: readonly Column[], body: Expr): LambdaExpr {
  return { kind: "lambda", type: body.type, parameters, body };
}

/** What `use` makes of a stand-in for `value`, which is evaluated first, and once. */
export function buildWithValue(value: Expr, use: (value: Expr) => Expr): Expr {
  const parameter = newColumn(field("value", value.type));
  const lambda = buildLambda([parameter], use(columnExpr(parameter)));
  return { kind: "call", name: "with_value", type: lambda.type, args: [value, lambda], nullable: isNullable(lambda) };
}

/** For forms that mention an operand several times. A small one is repeated, so that the optimizer can see it. */
export function buildRepeating(context: BuildContext, operand: Expr, use: (operand: Expr) => Expr): Expr {
  let parts = 0;
  const isLarge = someExpr(operand, () => ++parts > MAX_REPEATED_PARTS);
  const mustNotRepeat = (part: Expr): boolean =>
    part.kind === "subquery" ||
    (part.kind === "call" && context.functions.find("scalar", part.name)?.volatility === "volatile");
  return isLarge || someExpr(operand, mustNotRepeat) ? buildWithValue(operand, use) : use(operand);
}
