// Runs a tree of numeric operations without generated code: one operation at a time, on a slice of the rows.
import { scratch } from "../../vector/allocator.ts";
import type { NumericForm, Primitive } from "../../vector/numeric_form.ts";
import type { Formula, Loop, LoopMode, Operand, Output } from "./loops.ts";

/** The registers of a whole formula then stay in the processor's cache. */
const REGISTER_ROWS = 2048;

/** Computes the first `n` results from the registers of an operation's operands. */
type Instruction = (n: number, out: Float64Array, ...operands: Float64Array[]) => void;

/** A loop that calls many different functions inlines none, so the commonest operations have one each. */
// deno-fmt-ignore
const INSTRUCTIONS: Readonly<Record<Primitive, Instruction>> = {
  "a":             (n, out, a) => { for (let i = 0; i < n; i++) out[i] = a[i]; },
  "a + b":         (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] + b[i]; },
  "a - b":         (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] - b[i]; },
  "a * b":         (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] * b[i]; },
  "a * b + 0":     (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] * b[i] + 0; },
  "a / b":         (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] / b[i]; },
  "a * c + b * d": (n, out, a, b, c, d) => { for (let i = 0; i < n; i++) out[i] = a[i] * c[i] + b[i] * d[i]; },
  "a * c - b * d": (n, out, a, b, c, d) => { for (let i = 0; i < n; i++) out[i] = a[i] * c[i] - b[i] * d[i]; },
  "a === b":       (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = +(a[i] === b[i]); },
  "a !== b":       (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = +(a[i] !== b[i]); },
  "a < b":         (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = +(a[i] < b[i]); },
  "a <= b":        (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = +(a[i] <= b[i]); },
  "a > b":         (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = +(a[i] > b[i]); },
  "a >= b":        (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = +(a[i] >= b[i]); },
  "a & b":         (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] & b[i]; },
  "a | b":         (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] | b[i]; },
};

/** The loop for a formula, as `generatedLoop` would give it. */
export function interpretedLoop(formula: Formula, mode: LoopMode): Loop {
  const store = mode === "compute" ? storeValues : storeTrueRows;
  return (operands, output, length) => {
    if (length === 1) {
      const value = firstValue(formula, operands);
      output[0] = mode === "compute" ? value : 0;
      return mode === "compute" ? 1 : value;
    }
    const size = Math.min(length, REGISTER_ROWS);
    const evaluate = assemble(formula, operands, size);
    let count = 0;
    for (let start = 0; start < length; start += size) {
      const end = Math.min(length, start + size);
      count = store(evaluate(start, end), start, end, output, count);
    }
    return count;
  };
}

/** One row, as in a constant or a step of a recursion, does not repay making registers. */
function firstValue(formula: Formula, operands: readonly Operand[]): number {
  if (typeof formula !== "number") {
    return formula.form.apply(...formula.operands.map((operand) => firstValue(operand, operands)));
  }
  const operand = operands[formula];
  return typeof operand === "number" ? operand : operand[0];
}

/** Gives a register that begins with a formula's values for some rows. */
type Step = (start: number, end: number) => Float64Array;

function assemble(formula: Formula, operands: readonly Operand[], size: number): Step {
  if (typeof formula === "number") return load(operands[formula], size);
  const { form } = formula;
  const instruction = form.primitive ? INSTRUCTIONS[form.primitive] : callingInstruction(form.apply);
  const steps = formula.operands.map((operand) => assemble(operand, operands, size));
  const register = scratch.float64(size);
  return (start, end) => {
    instruction(end - start, register, ...steps.map((step) => step(start, end)));
    return register;
  };
}

function load(operand: Operand, size: number): Step {
  if (operand instanceof Float64Array) return (start, end) => operand.subarray(start, end);
  const register = scratch.float64(size);
  if (typeof operand === "number") {
    register.fill(operand);
    return () => register;
  }
  if (operand instanceof Int32Array) return (start, end) => loadInt32(operand.subarray(start, end), register);
  return (start, end) => loadUint8(operand.subarray(start, end), register);
}

// One loop for each array type, to keep each monomorphic. Bun's own `set` is several times slower between types.

function loadInt32(values: Int32Array, register: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) register[i] = values[i];
  return register;
}

function loadUint8(values: Uint8Array, register: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) register[i] = values[i];
  return register;
}

function callingInstruction(apply: NumericForm["apply"]): Instruction {
  return (n, out, ...operands) => {
    const [a, b] = operands;
    for (let i = 0; i < n; i++) {
      if (operands.length === 1) out[i] = apply(a[i]);
      else if (operands.length === 2) out[i] = apply(a[i], b[i]);
      else out[i] = apply(...operands.map((operand) => operand[i]));
    }
  };
}

function storeValues(values: Float64Array, start: number, end: number, output: Output): number {
  if (output instanceof Float64Array) output.set(values.subarray(0, end - start), start);
  else if (output instanceof Int32Array) storeInt32(values, output.subarray(start, end));
  else storeUint8(values, output.subarray(start, end));
  return end;
}

function storeInt32(register: Float64Array, output: Int32Array): void {
  for (let i = 0; i < output.length; i++) output[i] = register[i];
}

function storeUint8(register: Float64Array, output: Uint8Array): void {
  for (let i = 0; i < output.length; i++) output[i] = register[i];
}

function storeTrueRows(truths: Float64Array, start: number, end: number, output: Output, count: number): number {
  for (let row = start; row < end; row++) {
    output[count] = row;
    count += truths[row - start] | 0;
  }
  return count;
}
