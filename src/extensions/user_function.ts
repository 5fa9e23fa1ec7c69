// What all of a user's functions share: their checks, their signatures, and whose fault a failure is.
import { checkText } from "../common/arguments.ts";
import { messageOf, QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { isInstance } from "../common/realms.ts";
import type { Settings } from "../common/settings.ts";
import type { Documented, Signature } from "../functions/function.ts";
import { signatureOf, type TypeClass } from "../functions/signature.ts";
import { canCoerce } from "../types/coercion.ts";
import type { DataType } from "../types/data_type.ts";
import { typeName } from "../types/type_name.ts";
import type { Value } from "../types/value.ts";
import { describeKind, isList, valueWriter } from "../values/from_js.ts";
import type { JsValue, Untyped } from "../values/js_types.ts";
import { VALUE_OPTION_NAMES, type ValueOptions, valueOptionsOf } from "../values/to_js.ts";
import { typeOfSpec, type TypeSpec } from "../values/type_spec.ts";

/** What every definition has. The value options say how its arguments arrive. */
export interface UserFunction<Args extends readonly TypeSpec[]> extends ValueOptions {
  /** As SQL calls it. It hides a built-in function of the same kind and name. */
  readonly name: string;
  /** The types of the arguments. A call's own are converted to them. */
  readonly args: Args;
  /** What `SHOW FUNCTIONS` says of it. */
  readonly doc?: string;
}

/** The JavaScript values of some SQL types. */
export type ArgumentValues<Args extends readonly TypeSpec[]> = { -readonly [At in keyof Args]: JsValue<Args[At]> };

/** As `ArgumentValues`, with a whole column, NULLs included, for each. */
export type ArgumentColumns<Args extends readonly TypeSpec[]> = {
  -readonly [At in keyof Args]: (JsValue<Args[At]> | null)[];
};

/** A definition, checked. */
export interface Declared extends Documented {
  readonly types: readonly DataType[];
  readonly values: ValueOptions;
}

/** `members` are those that its kind of function has besides the common ones, of which `callbacks` are functions. */
export function declare(
  definition: UserFunction<readonly TypeSpec[]>,
  settings: Settings,
  { members, callbacks }: { readonly members: readonly string[]; readonly callbacks: readonly string[] },
): Declared {
  const { name, args, doc = "" } = definition;
  checkOptionNames(definition, ["name", "args", "doc", ...VALUE_OPTION_NAMES, ...members, ...callbacks]);
  if (typeof name !== "string" || !/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name)) {
    throw new QuernError("config", "A function's name must be one word, of letters, digits and _", { option: "name" });
  }
  checkText(doc, `The doc of "${name}"`);
  if (!Array.isArray(args)) throw new QuernError("config", `The args of "${name}" must be a list of types`);
  for (const option of callbacks) {
    if (typeof (definition as Untyped)[option] === "function") continue;
    throw new QuernError("config", `The function "${name}" needs ${option}, which is a function`, { option });
  }
  const types = args.map((spec) => typeOfSpec(spec, settings));
  return { name, doc, examples: [], types, values: valueOptionsOf(definition) };
}

export function signatureFor(types: readonly DataType[], returns: DataType, variadic?: boolean): Signature {
  if (variadic && types.length === 0) throw new QuernError("config", "A variadic function needs an argument to repeat");
  return signatureOf({
    args: Object.fromEntries(types.map((type, i) => [`arg${i + 1}`, takes(type)])),
    returns,
    variadic,
  });
}

/** Every integer literal is a BIGINT, so a narrower parameter takes any integer, and the cast checks its range. */
function takes(parameter: DataType): TypeClass {
  const fits = (type: DataType): boolean =>
    canCoerce(type, parameter) || (type.kind === "int" && parameter.kind === "int");
  return { label: typeName(parameter), coerce: (type) => fits(type) ? parameter : undefined };
}

export function failureOf(name: string, cause: unknown): QuernError {
  return new QuernError("execution", `The function "${name}" failed: ${messageOf(cause)}`, { cause });
}

/** The callback, made to throw only errors that name the function. */
export function blaming<Args extends readonly unknown[], Result>(
  name: string,
  callback: (...args: Args) => Result,
): (...args: Args) => Result {
  return (...args) => {
    try {
      return callback(...args);
    } catch (cause) {
      throw failureOf(name, cause);
    }
  };
}

/** Converts what a function returns to its declared type. */
export function resultWriter(name: string, type: DataType): (result: unknown) => Value {
  const write = valueWriter(type);
  return (result) => {
    refusePromise(name, result);
    try {
      return write(result);
    } catch (cause) {
      if (!(cause instanceof QuernError)) throw failureOf(name, cause);
      const reason = `The function "${name}" must return ${typeName(type)}, but returned ${describeKind(result)}`;
      throw new QuernError("execution", reason, { hint: cause.reason });
    }
  };
}

/** The results of a function that gives one for each of `length` rows. */
export function resultList(name: string, results: unknown, length: number): unknown[] {
  refusePromise(name, results);
  const list = isList(results) ? Array.from(results) : undefined;
  if (list?.length === length) return list;
  const given = list ? `${list.length}` : describeKind(results);
  throw new QuernError("execution", `The function "${name}" must return an array of ${length} values, not ${given}`);
}

export function refusePromise(name: string, result: unknown): void {
  if (!isInstance(result, Promise)) return;
  // No one will wait for it, and its failure must not end the process.
  result.catch(() => {});
  const hint = "Only a scalar function can wait, and it must be an async function or say async: true.";
  throw new QuernError("execution", `The function "${name}" returned a promise`, { option: "async", hint });
}
