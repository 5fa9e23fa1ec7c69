// No public function or method ignores an argument: what it does not use, it refuses through these checks.
import { QuernError } from "./errors.ts";

// deno-lint-ignore no-explicit-any -- only `any` lets every function's parameters match
type Callable = (...args: any[]) => unknown;

/** The most arguments of each method whose `length` may not tell, since it has optional or rest parameters. */
type Arities<Instance> = {
  readonly [Name in keyof Instance as IfInexact<ParametersOf<Instance[Name]>, Name>]: Arity<
    ParametersOf<Instance[Name]>
  >;
};

/** A generic rest parameter is beyond inference, and counts as any list. */
type ParametersOf<Member> = Member extends (...args: infer List) => unknown ? List
  : Member extends (...args: never) => unknown ? unknown[]
  : [];

type Arity<List extends readonly unknown[]> = Required<List>["length"];

type IfInexact<List extends readonly unknown[], Name> = number extends List["length"] ? Name
  : List["length"] extends Arity<List> ? never
  : Name;

/** Whether these are an item, its index and its array, as `names.map(col)` passes them. */
export function isCallFromMap(args: ArrayLike<unknown>): boolean {
  const [item, index, array] = Array.from(args);
  return args.length === 3 && typeof index === "number" && Array.isArray(array) && index in array &&
    Object.is(array[index], item);
}

/** The index that a run of calls from `Array.from` would pass next, by function. */
const nextIndexes = new Map<string, number>();

/** `Array.from(values, lit)` passes an item and its index. Only their counting up from 0 tells it from `lit(1, 2)`. */
function isCallFromIteration(name: string, args: ArrayLike<unknown>): boolean {
  const index = args[1];
  if (args.length !== 2 || (index !== 0 && index !== nextIndexes.get(name))) return false;
  nextIndexes.set(name, Number(index) + 1);
  return true;
}

/** As `checkArity`, for a function that makes an expression of one value, and so may be given to `Array.from`. */
export function checkOneArgument(name: string, args: ArrayLike<unknown>): void {
  if (!isCallFromIteration(name, args)) checkArity(name, args, 1);
}

/** Refuses any argument after the first `most`, other than `undefined` and what `map` adds to an item. */
export function checkArity(name: string, args: ArrayLike<unknown>, most: number): void {
  if (args.length <= most || isCallFromMap(args)) return;
  const count = Array.from(args).findLastIndex((arg) => arg !== undefined) + 1;
  if (count <= most) return;
  const allowed = most === 0 ? "no arguments" : `at most ${most} argument${most === 1 ? "" : "s"}`;
  throw new QuernError("config", `${name} takes ${allowed}, but was given ${count}`);
}

/** The function, with `checkArity` before it. If it is async, it refuses by rejecting. */
function withArityCheck<Given extends Callable>(name: string, given: Given, most: number = given.length): Given {
  const isAsync = Object.prototype.toString.call(given) === "[object AsyncFunction]";
  function checked(this: unknown, ...args: unknown[]): unknown {
    if (args.length <= most) return given.apply(this, args);
    try {
      checkArity(name, args, most);
    } catch (error) {
      if (isAsync) return Promise.reject(error);
      throw error;
    }
    return given.apply(this, args.slice(0, isCallFromMap(args) ? 1 : most));
  }
  return Object.defineProperties(checked, { name: { value: given.name }, length: { value: given.length } }) as Given;
}

/**
 * Puts `checkArity` before each method that a class declares. The compiler holds `arities` to their signatures, with
 * `Infinity` for a rest parameter. `toJSON` and symbols are left alone: the runtime passes them arguments of its own.
 */
export function checkArityOfMethods<Instance extends object, Inherited = unknown>(
  prototype: Instance,
  arities: NoInfer<Arities<Omit<Instance, keyof Inherited>>>,
): void {
  const known = new Map<string, number>(Object.entries(arities));
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (typeof value !== "function" || name === "constructor" || name === "toJSON") continue;
    Object.defineProperty(prototype, name, { value: withArityCheck(name, value, known.get(name)) });
  }
}

/** Refuses what has no named members to read, such as a number, a list or an `AbortSignal`. */
export function checkObject(given: unknown, subject: string = "options"): void {
  if (["[object Object]", "[object Module]"].includes(Object.prototype.toString.call(given))) return;
  throw new QuernError("config", `The ${subject} must be an object`);
}

/** Refuses anything but a string. `subject` begins the sentence, as in "A catalog's name". */
export function checkText(given: unknown, subject: string): void {
  if (typeof given !== "string") throw new QuernError("config", `${subject} must be a string`);
}

/** Refuses a value such as `"false"` for any of these options. */
export function checkFlags<Options extends object>(
  given: Options,
  ...names: readonly (keyof Options & string)[]
): void {
  const option = names.find((name) => given[name] !== undefined && typeof given[name] !== "boolean");
  if (option !== undefined) throw new QuernError("config", `The option ${option} must be true or false`, { option });
}

/** Refuses what is not a signal, and throws the reason of one that is aborted. */
export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
    throw new QuernError("config", "The option signal must be an AbortSignal", { option: "signal" });
  }
  signal?.throwIfAborted();
}
