// The commonest filter, a range of one column of 32-bit integers, with WebAssembly SIMD.
import { fixedMemory, instantiate } from "../../runtime/wasm.ts";
import { asInt32 } from "../../vector/wide.ts";
import type { Range } from "../keys/row_index.ts";
import type { Formula, Operand } from "./loops.ts";
import { WASM } from "./range_select_wasm.ts";

interface Exports {
  select_range(start: number, count: number, min: number, max: number): number;
}

/** Fewer rows do not repay setting the kernel up. */
const MIN_ROWS = 4096;

const MEMORY_BYTES = 2 ** 20;
const VALUES_AT = 256;
const MAX_ROWS = 2 ** 17;

/** Null where there is no WebAssembly. */
let workspace: { readonly kernel: Exports; readonly words: Int32Array } | null | undefined;

function createWorkspace(): typeof workspace {
  const memory = fixedMemory(MEMORY_BYTES);
  const kernel = memory && instantiate<Exports>(WASM, memory);
  return kernel ? { kernel, words: new Int32Array(memory.buffer, VALUES_AT) } : null;
}

/** The rows for which a formula is true, if it only compares one column of 32-bit integers with constants. */
export function selectRange(formula: Formula, operands: readonly Operand[]): Int32Array | undefined {
  const [values, other] = operands.filter((operand) => typeof operand !== "number");
  if (!(values instanceof Int32Array) || other || values.length < MIN_ROWS || values.length > MAX_ROWS) {
    return undefined;
  }
  const range = acceptedRange(formula, operands);
  if (range === undefined || !(range.min <= range.max)) return undefined;
  if (workspace === undefined) workspace = createWorkspace();
  if (!workspace) return undefined;
  const { kernel, words } = workspace;
  words.set(values);
  let count = kernel.select_range(VALUES_AT, values.length, range.min, range.max);
  while (count > 0 && words[count - 1] >= values.length) count--;
  return asInt32(words.subarray(0, count));
}

const LEAST = -(2 ** 31);
const GREATEST = 2 ** 31 - 1;

function acceptedRange(formula: Formula, operands: readonly Operand[]): Range | undefined {
  if (typeof formula === "number") return undefined;
  const { form: { primitive }, operands: [left, right] } = formula;
  if (primitive === "a & b") {
    const [a, b] = [acceptedRange(left, operands), acceptedRange(right, operands)];
    return a && b && { min: Math.max(a.min, b.min), max: Math.min(a.max, b.max) };
  }
  if (typeof left !== "number" || typeof right !== "number" || typeof operands[left] === "number") return undefined;
  const constant = operands[right];
  if (typeof constant !== "number" || constant !== (constant | 0)) return undefined;
  switch (primitive) {
    case "a === b":
      return { min: constant, max: constant };
    case "a < b":
      return { min: LEAST, max: constant - 1 };
    case "a <= b":
      return { min: LEAST, max: constant };
    case "a > b":
      return { min: constant + 1, max: GREATEST };
    case "a >= b":
      return { min: constant, max: GREATEST };
    default:
      return undefined;
  }
}
