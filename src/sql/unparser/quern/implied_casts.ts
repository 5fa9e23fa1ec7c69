// A plan spells out every cast. Those that binding would put back are left out: they clutter the text, and a
// function that needs a literal would no longer see one.
import { QuernError } from "../../../common/errors.ts";
import { DEFAULT_SETTINGS } from "../../../common/settings.ts";
import { BUILTIN_FUNCTIONS } from "../../../functions/builtins.ts";
import { resolveCall } from "../../../functions/signature.ts";
import { type AggregateExpr, type CallExpr, type Expr, literal, type WindowExpr } from "../../../plan/expr.ts";
import { argumentOf } from "../../../plan/expr_properties.ts";
import { Int64, sameType, Utf8 } from "../../../types/data_type.ts";

type Call = CallExpr | AggregateExpr | WindowExpr;

/** The plainest arguments from which the same call is made again. */
export function writtenArguments(call: Call): readonly Expr[] {
  const plainest = call.args.map(withoutCast);
  const onlyLiterals = plainest.map((arg, i) => arg.kind === "literal" ? arg : call.args[i]);
  const differs = (args: readonly Expr[]): boolean => args.some((arg, i) => arg !== call.args[i]);
  return [plainest, onlyLiterals].find((args) => differs(args) && resolvesAlike(call, args)) ?? call.args;
}

function withoutCast(arg: Expr): Expr {
  if (arg.kind === "cast") return arg.lenient ? arg : arg.operand;
  if (arg.kind !== "literal" || arg.value === null) return arg;
  if (arg.type.kind === "string") return literal(arg.value, Utf8);
  return arg.type.kind === "int" && typeof arg.value === "number" ? literal(arg.value, Int64) : arg;
}

function resolvesAlike(call: Call, args: readonly Expr[]): boolean {
  const kinds = {
    call: "scalar",
    aggregate: "aggregate",
    window: call.kind === "window" ? call.of : "window",
  } as const;
  const definition = BUILTIN_FUNCTIONS.find(kinds[call.kind], call.name);
  if (!definition) return false;
  try {
    const resolution = resolveCall(definition, args.map(argumentOf), DEFAULT_SETTINGS);
    return sameType(resolution.returns, call.type) &&
      call.args.every(({ type }, i) => sameType(type, resolution.args[i]));
  } catch (error) {
    if (error instanceof QuernError) return false;
    throw error;
  }
}
