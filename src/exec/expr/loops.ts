// Turns a tree of numeric operations into one loop. The generated source holds only the tree's shape: operations and
// constants are passed in, so nothing from a query or a file can become code.
import type { NumericForm } from "../../vector/numeric_form.ts";

/** A tree of operations over numbered operands. */
export type Formula = number | { readonly form: NumericForm; readonly operands: readonly Formula[] };

/** A column of numbers, or one number for all rows. */
export type Operand = Uint8Array | Int32Array | Float64Array | number;

/** Where a loop's results go. */
export type Output = Uint8Array | Int32Array | Float64Array;

/** `compute` stores each row's result. `select` stores the rows whose result is 1. Both return how many they stored. */
export type LoopMode = "compute" | "select";

/** Runs a formula for `length` rows. */
export type Loop = (operands: readonly Operand[], output: Output, length: number) => number;

/** A program that sees endless new shapes starts afresh after this many. */
const MAX_CACHED_LOOPS = 2000;

const loops = new Map<string, Loop>();
const operationNumbers = new WeakMap<NumericForm["apply"], number>();
let operationCount = 0;
let evalAllowed: boolean | undefined;

/** Whether the runtime lets code be generated. A content security policy may not. */
export function canGenerateCode(): boolean {
  try {
    return evalAllowed ??= new Function("return true")();
  } catch {
    return evalAllowed = false;
  }
}

/** One letter for each array's type. A loop serves one combination of them, so that it stays monomorphic. */
export function shapeOf(operands: readonly Operand[], output: Output): string {
  let shape = letterOf(output);
  for (const operand of operands) shape += letterOf(operand);
  return shape;
}

function letterOf(operand: Operand): string {
  if (typeof operand === "number") return "c";
  if (operand instanceof Int32Array) return "i";
  return operand instanceof Float64Array ? "d" : "b";
}

/** The loop for a formula, with operands of the given shape. The engine inlines the operations that it calls. */
export function generatedLoop(formula: Formula, shape: string, mode: LoopMode): Loop {
  const operations = new Map<string, NumericForm["apply"]>();
  const spell = (node: Formula): string => {
    if (typeof node === "number") return shape[node + 1] === "c" ? `x${node}` : `x${node}[row]`;
    const { apply } = node.form;
    if (!operationNumbers.has(apply)) operationNumbers.set(apply, operationCount++);
    const name = `f${operationNumbers.get(apply)}`;
    operations.set(name, apply);
    return `${name}(${node.operands.map(spell).join(", ")})`;
  };
  const value = spell(formula);
  const key = `${mode} ${shape} ${value}`;
  let loop = loops.get(key);
  if (loop === undefined) {
    if (loops.size >= MAX_CACHED_LOOPS) loops.clear();
    loop = new Function("operations", loopSource(value, [...operations.keys()], shape, mode))([
      ...operations.values(),
    ]) as Loop;
    loops.set(key, loop);
  }
  return loop;
}

function loopSource(value: string, operations: readonly string[], shape: string, mode: LoopMode): string {
  const operands = Array.from(shape.slice(1), (_, i) => `const x${i} = operands[${i}];`);
  const body = mode === "compute" ? `output[row] = ${value};` : `output[count] = row; count = count + ${value} | 0;`;
  // The shape is in the source because engines share type feedback between functions with the same text.
  return `"use strict";
    const [${operations.join(", ")}] = operations;
    return function ${mode}_${shape}(operands, output, length) {
      ${operands.join(" ")}
      let count = ${mode === "compute" ? "length" : "0"};
      for (let row = 0; row < length; row++) { ${body} }
      return count;
    };`;
}
