// A plan spells out every cast. Those that binding would put back are left out: they clutter the text, and a
// function that needs a literal would no longer see one.
import { QuernError } from "../../../common/errors.ts";
import { DEFAULT_SETTINGS } from "../../../common/settings.ts";
import { BUILTIN_FUNCTIONS } from "../../../functions/builtins.ts";
import { resolveCall } from "../../../functions/signature.ts";
import { argumentsBesideDecimals, hasDecimal, hasFloat } from "../../../plan/builder/written_digits.ts";
import { type AggregateExpr, type CallExpr, type Expr, literal, type WindowExpr } from "../../../plan/expr.ts";
import { argumentOf } from "../../../plan/expr_properties.ts";
import { Float64, Int64, sameType, Utf8 } from "../../../types/data_type.ts";
import { displayValue } from "../../../types/display.ts";
import { standsForFloat } from "../../../types/numeric_coercion.ts";

type Call = CallExpr | AggregateExpr | WindowExpr;

/** The plainest arguments from which the same call is made again. */
export function writtenArguments(call: Call): readonly Expr[] {
  // Without its cast, a decimal could make a decimal of a float beside it.
  const hasFloats = call.args.filter(hasFloat).length > 1;
  const plainest = call.args.map((arg) =>
    hasFloats && arg.kind === "cast" && hasDecimal(arg.operand) ? arg : withoutCast(arg)
  );
  const onlyLiterals = plainest.map((arg, i) => arg.kind === "literal" ? arg : call.args[i]);
  const differs = (args: readonly Expr[]): boolean => args.some((arg, i) => arg !== call.args[i]);
  return [plainest, onlyLiterals].find((args) => differs(args) && resolvesAlike(call, args)) ?? call.args;
}

function withoutCast(arg: Expr): Expr {
  if (arg.kind === "cast") {
    if (arg.lenient) return arg;
    if (!standsForFloat(arg.operand.type)) return arg.operand;
    // Once its own casts are written out, the operand may be a decimal like any other.
    return arg.operand.kind === "literal" ? withoutCast(arg.operand) : arg;
  }
  if (arg.kind !== "literal" || arg.value === null) return arg;
  if (standsForFloat(arg.type)) {
    const digits = displayValue(arg.value, arg.type);
    return { ...literal(Number(digits), Float64), digits };
  }
  if (arg.type.kind === "string") return arg.type.isJson ? arg : literal(arg.value, Utf8);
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
    // SQL has no form of a saturating cast, so one is always left out.
    const written = args.map((arg) => arg.kind === "cast" && arg.saturating ? arg.operand : arg);
    const bound = argumentsBesideDecimals(written, definition.signature, DEFAULT_SETTINGS);
    const resolution = resolveCall(definition, bound.map(argumentOf), DEFAULT_SETTINGS);
    return sameType(resolution.returns, call.type) &&
      call.args.every(({ type }, i) => sameType(type, resolution.args[i]));
  } catch (error) {
    if (error instanceof QuernError) return false;
    throw error;
  }
}
