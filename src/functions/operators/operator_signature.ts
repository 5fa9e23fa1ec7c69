import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import { valueType } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import type { Argument, Resolution, Signature } from "../function.ts";

/**
 * The signature of an operator, whose refusal is worded for one. `resolve` sees no dictionary type, and unless it says
 * otherwise the result is nullable only where an operand is.
 */
export function operatorSignature(
  symbol: string,
  operandCount: 1 | 2,
  forms: readonly string[],
  resolve: (operands: readonly Argument[], settings: Settings) => Resolution | undefined,
): Signature {
  return {
    forms,
    resolve(args, settings) {
      if (args.length !== operandCount) return undefined;
      const resolution = resolve(args.map(withValueType), settings);
      if (resolution !== undefined) return { nullable: args.some((arg) => arg.nullable), ...resolution };
      const given = args.map((arg) => typeName(arg.type)).join(" and ");
      const accepted = forms.map((form) => `  ${form}`).join("\n");
      throw new QuernError("plan", `Cannot apply ${symbol} to ${given}`, { hint: `It accepts:\n${accepted}` });
    },
  };
}

function withValueType(arg: Argument): Argument {
  return arg.type.kind === "dictionary" ? { ...arg, type: valueType(arg.type) } : arg;
}
