// Evaluates a tree of numeric operations in one pass, when the bounds of its inputs prove that doubles are exact.
import type { Kernel } from "../../functions/function.ts";
import { type DataType, isExact, valueType } from "../../types/data_type.ts";
import { exactRange } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { flatten, gatherInt32, gatherUint8, rowsWhere, unionNulls } from "../../vector/take.ts";
import { booleanVector, type Nulls, numberVector, type Vector } from "../../vector/vector.ts";
import { magnitude } from "../../vector/wide.ts";
import { interpretedLoop } from "./interpreter.ts";
import {
  canGenerateCode,
  type Formula,
  generatedLoop,
  type Loop,
  type LoopMode,
  type Operand,
  type Output,
  shapeOf,
} from "./loops.ts";
import { selectRange } from "./range_select.ts";
import { trueRows } from "./truth.ts";

/** A position among the tree's inputs, or an operation on other terms. */
export type Term = number | Operation;

/** The inputs of one batch, as a loop takes them. */
interface Inputs {
  readonly operands: Operand[];
  readonly bounds: number[];
  readonly nulls: Nulls;
}

/** What an operation is made of. */
export interface OperationParts {
  readonly type: DataType;
  readonly form: NumericForm;
  readonly terms: readonly Term[];
  /** Computes the operation where no loop can. */
  readonly general: Kernel;
  /** False for AND and OR, whose result need not be NULL where an operand is. */
  readonly strict: boolean;
}

/** One node of a fusable tree. It runs its whole subtree in one loop if it can, and otherwise only its own step. */
export class Operation {
  readonly #parts: OperationParts;
  /** The terms that the numeric form takes. */
  readonly #operands: readonly Term[];
  readonly #generate: boolean;
  /** The greatest magnitude that the result may have; Infinity where it is not exact. */
  readonly #limit: number;
  readonly #strict: boolean;
  #plan: { formula: Formula; inputs: number[]; constants: number[] } | undefined;
  readonly #loops: Map<string, Loop> = new Map();

  constructor(parts: OperationParts, generate: boolean) {
    this.#parts = { ...parts, type: valueType(parts.type) };
    this.#operands = parts.form.reads?.map((position) => parts.terms[position]) ?? parts.terms;
    this.#generate = generate;
    this.#limit = isExact(parts.type) ? exactLimit(parts.type) : Infinity;
    this.#strict = parts.strict && parts.terms.every((term) => typeof term === "number" || term.#strict);
  }

  evaluate(vectors: readonly Vector[], length: number): Vector {
    const { type, terms, general } = this.#parts;
    const inputs = this.#inputsOf(vectors);
    const bound = inputs ? this.#prove(inputs) : NaN;
    if (inputs === undefined || Number.isNaN(bound)) {
      return general(
        terms.map((term) => typeof term === "number" ? vectors[term] : term.evaluate(vectors, length)),
        length,
      );
    }
    if (type.kind === "boolean") {
      const truths = scratch.uint8(length);
      this.#run("compute", inputs, truths, length);
      return booleanVector(truths, inputs.nulls);
    }
    const values = bound < 2 ** 31 ? scratch.int32(length) : scratch.float64(length);
    this.#run("compute", inputs, values, length);
    return numberVector(type, values, inputs.nulls, Math.min(bound, Number.MAX_SAFE_INTEGER));
  }

  /** The rows for which a boolean operation is true. */
  select(vectors: readonly Vector[], length: number): Int32Array {
    const inputs = this.#inputsOf(vectors);
    if (inputs === undefined || Number.isNaN(this.#prove(inputs))) return trueRows(this.evaluate(vectors, length));
    const rows = selectRange(this.#plan!.formula, inputs.operands) ?? this.#selectInLoop(inputs, length);
    return inputs.nulls === null ? rows : gatherInt32(rows, rowsWhere(gatherUint8(inputs.nulls, rows), 0));
  }

  #selectInLoop(inputs: Inputs, length: number): Int32Array {
    const rows = scratch.int32(length);
    return rows.subarray(0, this.#run("select", inputs, rows, length));
  }

  #run(mode: LoopMode, { operands }: Inputs, output: Output, length: number): number {
    const { formula } = this.#plan!;
    if (!this.#generate || length < 2 || !canGenerateCode()) {
      return interpretedLoop(formula, mode)(operands, output, length);
    }
    const shape = shapeOf(operands, output);
    let loop = this.#loops.get(mode + shape);
    if (loop === undefined) this.#loops.set(mode + shape, loop = generatedLoop(formula, shape, mode));
    return loop(operands, output, length);
  }

  /** Undefined if some input is wide, or NULLs would need three-valued logic. Bounds go by input position. */
  #inputsOf(vectors: readonly Vector[]): Inputs | undefined {
    const { inputs, constants } = this.#plan ??= this.#layOut();
    const operands: Operand[] = [];
    const bounds: number[] = [];
    let nulls: Nulls = null;
    for (const input of inputs) {
      const vector = vectors[input];
      if (vector.kind === "constant") {
        if (typeof vector.value !== "number" && typeof vector.value !== "boolean") return undefined;
        operands.push(Number(vector.value));
        bounds[input] = Math.abs(Number(vector.value));
        continue;
      }
      const flat = flatten(vector);
      if (flat.kind !== "number" && flat.kind !== "boolean") return undefined;
      operands.push(flat.values);
      if (flat.kind === "boolean") bounds[input] = 1;
      else bounds[input] = flat.type.kind === "float" ? Infinity : flat.bound;
      nulls = unionNulls(nulls, flat.nulls);
    }
    return nulls !== null && !this.#strict ? undefined : { operands: [...operands, ...constants], bounds, nulls };
  }

  /** A bound on the result, or NaN if a step may be inexact. A vector's own bound is tried before a measured one. */
  #prove({ operands, bounds }: Inputs): number {
    const bound = this.#bound(bounds);
    if (!Number.isNaN(bound)) return bound;
    this.#plan!.inputs.forEach((input, i) => {
      const operand = operands[i];
      if (typeof operand === "number" || operand instanceof Uint8Array || bounds[input] === Infinity) return;
      bounds[input] = Math.min(bounds[input], magnitude(operand));
    });
    return this.#bound(bounds);
  }

  #bound(inputBounds: readonly number[]): number {
    const { form, type } = this.#parts;
    const bounds = this.#operands.map((term) =>
      typeof term === "number" ? inputBounds[term] : term.#bound(inputBounds)
    );
    if (bounds.some(Number.isNaN)) return NaN;
    const bound = form.bound?.(...bounds);
    if (this.#limit !== Infinity) return bound !== undefined && bound <= this.#limit ? bound : NaN;
    if (bound !== undefined && !(bound <= Number.MAX_SAFE_INTEGER)) return NaN;
    return type.kind === "boolean" ? 1 : Infinity;
  }

  /** Numbers the operands of the subtree's loop: its inputs first, then its constants. */
  #layOut(): { formula: Formula; inputs: number[]; constants: number[] } {
    const inputsUnder = (term: Term): number[] =>
      typeof term === "number" ? [term] : term.#operands.flatMap(inputsUnder);
    const inputs = [...new Set(inputsUnder(this))];
    const constants: number[] = [];
    const formulaOf = (term: Term): Formula => {
      if (typeof term === "number") return inputs.indexOf(term);
      const { form } = term.#parts;
      const operands = term.#operands.map(formulaOf);
      for (const constant of form.constants ?? []) operands.push(inputs.length + constants.push(constant) - 1);
      return { form, operands };
    };
    return { formula: formulaOf(this), inputs, constants };
  }
}

function exactLimit(type: DataType): number {
  return Math.min(Number(exactRange(type)[1]), Number.MAX_SAFE_INTEGER);
}
