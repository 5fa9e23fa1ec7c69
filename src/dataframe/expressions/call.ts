// Calls of functions, built in or a user's own.
import { isCallFromMap } from "../../common/arguments.ts";
import { QuernError } from "../../common/errors.ts";
import type * as ast from "../../sql/ast.ts";
import type { Untyped } from "../../values/js_types.ts";
import { Expr, operandNode } from "./expr.ts";
import { identifier, nameNode } from "./syntax.ts";
import type { ColumnValue, Computed, Known, Lambda, Operand, Present, ReadsOf, ValueOf } from "./types.ts";

/** A result that follows from the arguments: that of the first, of the first that is not NULL, or of arithmetic. */
export type Follows = "~first" | "~coalesced" | "~computed";

type ResultOf<Result, Args extends readonly unknown[]> = 0 extends 1 & Result ? Untyped
  : Result extends "~first" ? ValueOf<Args[0]>
  : Result extends "~computed" ? Computed<ValueOf<Args[number]>>
  : Result extends "~coalesced" ? Present<ValueOf<Args[number]>> | ValueOf<Last<Args>>
  : Result;

type Last<Args extends readonly unknown[]> = Args extends readonly [...unknown[], infer Arg] ? Arg : Args[number];

/** Makes calls of one SQL function. `Result` is a JavaScript type, or says how that `Follows` from the arguments. */
export type SqlFunction<Parameters extends readonly unknown[], Result> = <Args extends Parameters>(
  ...args: Args
) => Expr<ResultOf<Result, Args>, ReadsOf<Args[number]>>;

/** As `SqlFunction`, for an aggregate or a window function. It works on a column, so a first string is a name. */
export type ColumnFunction<Parameters extends readonly unknown[], Result> = <Args extends Parameters>(
  ...args: Args
) => Expr<ResultOf<Result, OfColumn<Args>>, ReadsOf<OfColumn<Args>[number]>>;

type OfColumn<Args extends readonly unknown[]> = Args extends readonly [infer Name extends string, ...infer Others]
  ? (Name extends "*" ? Others : [Expr<ColumnValue<Name>, Known<Name>>, ...Others])
  : Args;

/**
 * Calls any function that SQL knows, such as one from `registerUdf`.
 *
 * @param name The function's name in SQL.
 * @param args Expressions, plain values as constants, or a function as a lambda.
 * @returns An expression for the call.
 *
 * @example Call a function by its name
 * ```ts
 * import assert from "node:assert/strict";
 * import { call, col, SessionContext } from "quern";
 *
 * const sacks = new SessionContext().fromRows([{ grain: "rye" }]);
 * assert.deepEqual(await sacks.select({ grain: call("upper", col("grain")) }).toArray(), [{ grain: "RYE" }]);
 * ```
 */
export function call<Args extends readonly (Operand | Lambda | undefined)[]>(
  name: string,
  ...args: Args
): Expr<Untyped, ReadsOf<Args[number]>> {
  let count = args.length;
  while (count > 0 && args[count - 1] === undefined) count--;
  const nodes = args.slice(0, count).map((arg) => typeof arg === "function" ? lambdaNode(arg) : operandNode(arg));
  // Headings then read count(*), as they do in SQL.
  if (name === "count" && (count === 0 || args[0] === "*")) nodes[0] = { kind: "wildcard" };
  return new Expr({ kind: "call", name: { ...identifier(name), quoted: false }, args: nodes });
}

/** The maker of calls of `name`, which takes `most` arguments. Its type is whatever it is declared to be. */
export function sqlFunction(name: string, most: number = Infinity): (...args: Untyped[]) => Expr<Untyped, Untyped> {
  return (...args) => {
    // Three constants may be meant as they stand, as in `struct(0, 0, [0])`.
    const isMapped = isCallFromMap(args) && (most < 3 || args[0] instanceof Expr);
    return call(name, ...isMapped ? [args[0]] : args);
  };
}

/** As `sqlFunction`, for a `ColumnFunction` whose first `columnCount` arguments are columns. */
export function columnFunction(name: string, columnCount: number = 1): (...args: Untyped[]) => Expr<Untyped, Untyped> {
  function operand(arg: Untyped, position: number): Operand {
    const isName = position < columnCount && typeof arg === "string" && !(name === "count" && arg === "*");
    return isName ? new Expr(nameNode(arg)) : arg;
  }
  return (...args) => call(name, ...(isCallFromMap(args) ? [args[0]] : args).map(operand));
}

/** How many lambdas enclose the one being built. Their parameters must not hide each other, nor any column. */
let lambdaDepth = 0;

function lambdaNode(lambda: Lambda): ast.LambdaNode {
  const suffix = lambdaDepth === 0 ? "" : lambdaDepth + 1;
  const names = [`$item${suffix}`, `$position${suffix}`];
  lambdaDepth++;
  try {
    const body = lambda(new Expr(nameNode(names[0])), new Expr(nameNode(names[1])));
    if (body === undefined) throw new QuernError("plan", "A lambda must return an expression");
    return {
      kind: "lambda",
      parameters: names.slice(0, lambda.length < 2 ? 1 : 2).map(identifier),
      body: operandNode(body),
    };
  } finally {
    lambdaDepth--;
  }
}
