import { ITEM_BYTES, noteSteps, noteValueBytes } from "../common/meter.ts";
import type { Value } from "../types/value.ts";
import { valueAt, vectorOf } from "../vector/values.ts";
import type { CallSite, Documented, Kernel, ScalarFunction, Volatility } from "./function.ts";
import { type SignatureDefinition, signatureOf } from "./signature.ts";

/** Computes one row. Its parameters are `Value`s of the resolved types, which each definition spells out for itself. */
export type RowFunction = (...args: never[]) => Value;

/** A scalar function as its author writes it. It needs one of `call`, `prepare`, `kernel` and `expand`. */
export interface ScalarDefinition
  extends Documented, Pick<ScalarFunction, "numeric" | "lambdaParameters" | "load" | "expand" | "givesRows"> {
  readonly signature: SignatureDefinition;
  /** By default, `immutable`. */
  readonly volatility?: Volatility;
  /** By default true: a NULL argument gives NULL, and `call` never sees one. A `kernel` must see to that itself. */
  readonly strict?: boolean;
  readonly call?: RowFunction;
  /** In place of `call`, where the work depends on the types, the constant arguments or the settings. */
  readonly prepare?: (site: CallSite) => RowFunction;
  /** Works on whole vectors. Where it gives no kernel for a site, or its kernel no result, `call` does the work. */
  readonly kernel?: (site: CallSite) => ((...args: Parameters<Kernel>) => ReturnType<Kernel> | undefined) | undefined;
}

/** Makes a scalar function. The executor evaluates it once for constants and once an entry for dictionaries. */
export function defineScalar(definition: ScalarDefinition): ScalarFunction {
  const {
    name,
    aliases,
    doc,
    examples,
    numeric,
    lambdaParameters,
    load,
    expand,
    givesRows,
    volatility = "immutable",
    strict = true,
  } = definition;
  const signature = signatureOf(definition.signature);

  function kernel(site: CallSite): Kernel {
    const onVectors = definition.kernel?.(site);
    let onRows: Kernel | undefined;
    return (args, length, lambda) => {
      noteSteps(length);
      const result = onVectors?.(args, length, lambda);
      if (result !== undefined) return result;
      onRows ??= rowKernel(definition.prepare?.(site) ?? definition.call!, site, strict);
      return onRows(args, length);
    };
  }

  return {
    kind: "scalar",
    name,
    aliases,
    doc,
    examples,
    signature,
    volatility,
    strict,
    numeric,
    lambdaParameters,
    load,
    expand,
    givesRows,
    kernel,
  };
}

/** What a call with JavaScript values costs, beside a turn of a loop over numbers. */
const STEPS_PER_CALL = 32;

/** A kernel that calls a function for each row. */
export function rowKernel(rowFunction: RowFunction, site: CallSite, strict: boolean): Kernel {
  const call = rowFunction as (...args: Value[]) => Value;
  return (args, length) => {
    const results = new Array<Value>(length);
    const values = new Array<Value>(args.length);
    for (let row = 0; row < length; row++) {
      let anyNull = false;
      for (let i = 0; i < args.length; i++) {
        values[i] = valueAt(args[i], row);
        anyNull ||= values[i] === null;
      }
      const result = results[row] = strict && anyNull ? null : call(...values);
      if (typeof result === "string") noteValueBytes(result.length);
      else if (Array.isArray(result)) noteValueBytes(ITEM_BYTES * result.length);
      noteSteps(STEPS_PER_CALL);
    }
    return vectorOf(site.returns, results);
  };
}
