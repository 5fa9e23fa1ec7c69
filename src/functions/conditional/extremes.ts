// The greatest and the least of several values.
import { orderingOf } from "../../types/ordering.ts";
import type { Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { flatten } from "../../vector/take.ts";
import { numberVector, type Vector } from "../../vector/vector.ts";
import { asInt32 } from "../../vector/wide.ts";
import { defineScalar, type RowFunction } from "../define_scalar.ts";
import type { CallSite, ScalarFunction, Signature } from "../function.ts";
import { extremeOf } from "../list/order.ts";
import { doublesOf, isNullAt } from "../operands.ts";
import { resolveAlternatives } from "./nulls.ts";

const CANDIDATES: Signature = { forms: ["expression: Any, ..."], resolve: resolveAlternatives };

export const greatest: ScalarFunction = defineScalar({
  name: "greatest",
  signature: CANDIDATES,
  strict: false,
  doc: "The greatest of the arguments that are not NULL.",
  examples: [{ sql: "greatest(1, NULL, 3)", result: "3" }],
  kernel: () => (args, length) => extremeNumbers(args, length, 1),
  prepare: (site) => extremeValue(site, 1),
});

export const least: ScalarFunction = defineScalar({
  name: "least",
  signature: CANDIDATES,
  strict: false,
  doc: "The least of the arguments that are not NULL.",
  examples: [{ sql: "least(1, NULL, 3)", result: "1" }],
  kernel: () => (args, length) => extremeNumbers(args, length, -1),
  prepare: (site) => extremeValue(site, -1),
});

function extremeValue({ returns }: CallSite, sign: 1 | -1): RowFunction {
  const ordering = orderingOf(returns);
  return (...values: Value[]) => extremeOf(ordering, values, sign);
}

/** Gives no result unless all the arguments are stored as numbers. */
function extremeNumbers(args: readonly Vector[], length: number, sign: 1 | -1): Vector | undefined {
  const columns = args.map((arg) => flatten(arg));
  if (!columns.every((column) => column.kind === "number")) return undefined;
  const bound = columns.reduce((widest, column) => Math.max(widest, column.bound), 0);
  if (columns.every(({ values, nulls }) => values instanceof Int32Array && nulls === null)) {
    const best = asInt32(columns[0].values);
    for (const { values } of columns.slice(1)) keepExtremes(best, values as Int32Array, sign);
    return numberVector(columns[0].type, best, null, bound);
  }
  const best = scratch.float64(length).fill(0);
  const missing = scratch.uint8(length).fill(1);
  for (const column of columns) {
    const values = doublesOf(column);
    for (let row = 0; row < length; row++) {
      if (isNullAt(column.nulls, row)) continue;
      const wins = sign > 0 ? exceeds(values[row], best[row]) : exceeds(best[row], values[row]);
      if (wins || missing[row] !== 0) best[row] = values[row];
      missing[row] = 0;
    }
  }
  return numberVector(columns[0].type, best, missing.includes(1) ? missing : null, bound);
}

/** With no branch, since which value wins is seldom predictable. */
function keepExtremes(best: Int32Array, values: Int32Array, sign: 1 | -1): void {
  const flip = sign >> 1;
  for (let row = 0; row < best.length; row++) {
    const wins = -(values[row] > best[row]) ^ flip;
    best[row] ^= (best[row] ^ values[row]) & wins;
  }
}

/** NaN is greater than every number. */
function exceeds(a: number, b: number): boolean {
  return a > b || (a !== a && b === b);
}
