// Scalar functions from closures.
import { checkFlags } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import { mapConcurrently } from "../common/map_concurrently.ts";
import type { Settings } from "../common/settings.ts";
import { untilAborted } from "../common/until_aborted.ts";
import type { CallSite, ScalarFunction, Volatility } from "../functions/function.ts";
import type { Value } from "../types/value.ts";
import type { Untyped } from "../values/js_types.ts";
import { columnReader, type ValueOptions } from "../values/to_js.ts";
import { typeOfSpec, type TypeSpec } from "../values/type_spec.ts";
import { vectorOf } from "../vector/values.ts";
import type { Vector } from "../vector/vector.ts";
import {
  type ArgumentColumns,
  type ArgumentValues,
  blaming,
  declare,
  failureOf,
  resultList,
  resultWriter,
  signatureFor,
  type UserFunction,
} from "./user_function.ts";

/** What `registerUdf` takes. It needs one of `call` and `callBatch`, and either may be an async function. */
export interface ScalarUdf<
  Args extends readonly TypeSpec[] = readonly TypeSpec[],
  Returns extends TypeSpec = TypeSpec,
> extends UserFunction<Args> {
  /** The type of the result. What the function gives is converted to it. */
  readonly returns: Returns;
  /** Computes one row. `undefined` counts as NULL. */
  readonly call?: (...args: ArgumentValues<Args>) => unknown;
  /** Computes many rows at once, from an array for each argument. */
  readonly callBatch?: (...columns: ArgumentColumns<Args>) => ArrayLike<unknown> | Promise<ArrayLike<unknown>>;
  /** By default true: a row with a NULL argument gives NULL, and the function never sees it. */
  readonly strict?: boolean;
  /** Whether the last argument may be repeated. */
  readonly variadic?: boolean;
  /** By default `volatile`, which assumes nothing. With `immutable`, equal calls may be made once, or when planning. */
  readonly volatility?: Volatility;
  /** Says that a function which is not written with `async` returns a promise all the same. */
  readonly async?: boolean;
  /** The most calls of an async `call` that one use of it has under way. By default 8. */
  readonly concurrency?: number;
}

const DEFAULT_CONCURRENCY = 8;
const VOLATILITIES: readonly Volatility[] = ["immutable", "stable", "volatile"];

type Callback = (...args: unknown[]) => unknown;

export function scalarFunction(definition: ScalarUdf<Untyped>, settings: Settings): ScalarFunction {
  const isBatched = definition.callBatch !== undefined;
  const { types, values, ...documented } = declare(definition, settings, {
    members: ["returns", "strict", "variadic", "volatility", "async", "concurrency"],
    callbacks: [isBatched ? "callBatch" : "call"],
  });
  checkFlags(definition, "strict", "variadic", "async");
  const { name, strict = true, volatility = "volatile", concurrency = DEFAULT_CONCURRENCY } = definition;
  const callback = (definition.callBatch ?? definition.call) as Callback;
  const isAsync = definition.async ?? callback.constructor.name === "AsyncFunction";
  checkSettings(definition, isAsync && !isBatched);
  const returns = typeOfSpec(definition.returns, settings);
  const write = resultWriter(name, returns);
  const call = blaming(name, callback);

  function vectorFor({ rows, length }: Inputs, results: readonly Value[]): Vector {
    if (rows.length === length) return vectorOf(returns, results);
    const column = new Array<Value>(length).fill(null);
    for (let i = 0; i < rows.length; i++) column[rows[i]] = results[i];
    return vectorOf(returns, column);
  }

  function compute({ rows, columns }: Inputs): Value[] {
    if (rows.length === 0) return [];
    if (isBatched) return resultList(name, call(...columns), rows.length).map(write);
    const args = new Array<unknown>(columns.length);
    const results = new Array<Value>(rows.length);
    for (let i = 0; i < rows.length; i++) {
      for (let k = 0; k < args.length; k++) args[k] = columns[k][i];
      // Each result is converted before the next call, which may reuse its object.
      results[i] = write(call(...args));
    }
    return results;
  }

  async function computeLater({ rows, columns }: Inputs, signal: AbortSignal): Promise<Value[]> {
    const settled = async (args: readonly unknown[]): Promise<unknown> => {
      signal.throwIfAborted();
      try {
        return await callback(...args);
      } catch (cause) {
        throw failureOf(name, cause);
      }
    };
    if (rows.length === 0) return [];
    if (isBatched) return resultList(name, await settled(columns), rows.length).map(write);
    return mapConcurrently(rows, concurrency, async (_, i) => write(await settled(columns.map((column) => column[i]))));
  }

  const kernel: ScalarFunction["kernel"] = (site) => {
    if (isAsync) {
      throw new QuernError("plan", `The async function "${name}" cannot be called in a lambda or a constant`);
    }
    const read = inputReader(site, values, strict);
    return (args, length) => {
      const inputs = read(args, length);
      return vectorFor(inputs, compute(inputs));
    };
  };
  const asyncKernel: ScalarFunction["asyncKernel"] = (site) => {
    const read = inputReader(site, values, strict);
    return async (args, length, signal) => {
      const inputs = read(args, length);
      return vectorFor(inputs, await untilAborted(computeLater(inputs, signal), signal));
    };
  };
  const signature = signatureFor(types, returns, definition.variadic);
  return {
    kind: "scalar",
    ...documented,
    signature,
    volatility,
    strict,
    kernel,
    asyncKernel: isAsync ? asyncKernel : undefined,
  };
}

function checkSettings({ volatility, concurrency }: ScalarUdf<Untyped>, isConcurrent: boolean): void {
  if (volatility !== undefined && !VOLATILITIES.includes(volatility)) {
    throw new QuernError("config", `volatility must be one of ${VOLATILITIES.join(", ")}`, { option: "volatility" });
  }
  if (concurrency === undefined || (isConcurrent && Number.isInteger(concurrency) && concurrency >= 1)) return;
  const reason = isConcurrent ? "must be a whole number from 1" : "applies only to an async call";
  throw new QuernError("config", `concurrency ${reason}`, { option: "concurrency" });
}

/** The arguments in the `rows` of a batch for which the function is to be called. */
interface Inputs {
  readonly length: number;
  readonly rows: readonly number[];
  readonly columns: readonly unknown[][];
}

function inputReader(
  site: CallSite,
  options: ValueOptions,
  strict: boolean,
): (args: readonly Vector[], length: number) => Inputs {
  const readers = site.args.map(({ type }) => columnReader(type, options));
  return (args, length) => {
    const columns = args.map((arg, i) => readers[i](arg));
    let rows = new Array<number>(length);
    for (let row = 0; row < length; row++) rows[row] = row;
    for (const column of strict ? columns : []) {
      if (column.includes(null)) rows = rows.filter((row) => column[row] !== null);
    }
    if (rows.length === length) return { length, rows, columns };
    return { length, rows, columns: columns.map((column) => rows.map((row) => column[row])) };
  };
}
