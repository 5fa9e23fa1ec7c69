// Signatures written as lists of parameters. A function with rules of its own implements `Signature` directly.
import { QuernError } from "../common/errors.ts";
import type { Settings } from "../common/settings.ts";
import { canCoerce } from "../types/coercion.ts";
import { type DataType, sameType, valueType } from "../types/data_type.ts";
import { typeName } from "../types/type_name.ts";
import type { Argument, Resolution, Signature } from "./function.ts";

/** A family of types that a parameter takes, such as any string. */
export interface TypeClass {
  readonly label: string;
  /** The type that an argument is cast to, or undefined if it is refused. Dictionaries are already unwrapped. */
  coerce(type: DataType): DataType | undefined;
}

/** One accepted form of a call. A parameter with a plain type takes whatever coerces to it. */
export interface Overload {
  readonly args: Readonly<Record<string, DataType | TypeClass>>;
  /** How many of the last parameters may be left out. */
  readonly optional?: number;
  /** Whether the last parameter may be repeated. */
  readonly variadic?: boolean;
  readonly returns:
    | DataType
    | ((types: readonly DataType[], args: readonly Argument[], settings: Settings) => DataType);
}

/** The ways in which a definition may give its signature. */
export type SignatureDefinition = Overload | readonly Overload[] | Signature;

/** The signature that a definition gives. */
export function signatureOf(definition: SignatureDefinition): Signature {
  if ("resolve" in definition) return definition;
  const overloads = "args" in definition ? [definition] : definition;
  return {
    get forms(): string[] {
      return overloads.map(describeOverload);
    },
    get parameterNames(): string[] {
      const names = overloads.map((overload) => Object.keys(overload.args));
      return names.reduce((longest, list) => list.length > longest.length ? list : longest);
    },
    resolve(args, settings) {
      const chosen = bestFit(overloads, args);
      if (chosen === undefined) return undefined;
      const { types, returns } = chosen;
      return { args: types, returns: typeof returns === "function" ? returns(types, args, settings) : returns };
    },
  };
}

/** Resolves a call, or throws an error that lists the accepted forms. */
export function resolveCall(
  { name, signature }: { readonly name: string; readonly signature: Signature },
  args: readonly Argument[],
  settings: Settings,
): Resolution {
  const resolution = signature.resolve(args, settings);
  if (resolution) return resolution;
  const given = args.map((arg) => typeName(arg.type)).join(", ");
  const accepted = signature.forms.map((form) => `  ${name}(${form})`).join("\n");
  throw new QuernError("plan", `Cannot call ${name}(${given})`, { hint: `It accepts:\n${accepted}` });
}

interface Fit {
  readonly types: readonly DataType[];
  readonly returns: Overload["returns"];
}

/** The first overload that needs no cast, or else the first that fits. */
function bestFit(overloads: readonly Overload[], args: readonly Argument[]): Fit | undefined {
  let first: Fit | undefined;
  for (const overload of overloads) {
    const types = coerceArguments(overload, args);
    if (types === undefined) continue;
    const fit = { types, returns: overload.returns };
    if (types.every((type, i) => sameType(type, valueType(args[i].type)))) return fit;
    first ??= fit;
  }
  return first;
}

function coerceArguments(overload: Overload, args: readonly Argument[]): DataType[] | undefined {
  const parameters = Object.values(overload.args);
  if (args.length < parameters.length - (overload.optional ?? 0)) return undefined;
  if (args.length > parameters.length && !overload.variadic) return undefined;
  const types = args.map((arg, i) => {
    const parameter = parameters[Math.min(i, parameters.length - 1)];
    const type = valueType(arg.type);
    if ("coerce" in parameter) return parameter.coerce(type);
    return canCoerce(type, parameter) ? parameter : undefined;
  });
  return types.every((type) => type !== undefined) ? types : undefined;
}

function describeOverload({ args, optional = 0, variadic }: Overload): string {
  const parameters = Object.entries(args).map(([name, parameter], i, all) => {
    const mark = i >= all.length - optional ? "?" : "";
    return `${name}${mark}: ${"coerce" in parameter ? parameter.label : typeName(parameter)}`;
  });
  return [...parameters, ...(variadic ? ["..."] : [])].join(", ");
}
