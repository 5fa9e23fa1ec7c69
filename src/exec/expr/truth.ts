// Three-valued logic on boolean vectors.
import type { Kernel } from "../../functions/function.ts";
import { scratch } from "../../vector/allocator.ts";
import type { NumericForm } from "../../vector/numeric_form.ts";
import { flatten, rowRange, rowsWhere } from "../../vector/take.ts";
import { type BooleanVector, booleanVector, type Vector } from "../../vector/vector.ts";

/** AND and OR of two operands that are not NULL. */
export const CONNECTIVE_FORMS: Readonly<Record<"and" | "or", NumericForm>> = {
  and: { apply: (a, b) => a & b, primitive: "a & b" },
  or: { apply: (a, b) => a | b, primitive: "a | b" },
};

/** A mask of the rows that are true: neither false nor NULL. */
function trueMask({ values, nulls }: BooleanVector): Uint8Array {
  if (nulls === null) return values;
  const mask = scratch.uint8(values.length);
  for (let row = 0; row < values.length; row++) mask[row] = values[row] & ~nulls[row];
  return mask;
}

/** The rows of a boolean vector that are true. */
export function trueRows(vector: Vector): Int32Array {
  if (vector.kind === "constant") return rowRange(0, vector.value === true ? vector.length : 0);
  if (vector.kind === "dictionary" && vector.entries.length <= vector.length) {
    return rowsWithCode(vector.codes, trueMask(vector.entries as BooleanVector));
  }
  return rowsWhere(trueMask(flatten(vector) as BooleanVector), 1);
}

function rowsWithCode(codes: Int32Array, wanted: Uint8Array): Int32Array {
  const rows = scratch.int32(codes.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    rows[count] = row;
    count += wanted[codes[row]];
  }
  return rows.subarray(0, count);
}

/** The AND or the OR of operands that come one at a time, each perhaps for only the rows still undecided. */
export class Connective {
  /** The operand value that settles a row: 0 for AND, 1 for OR. */
  readonly #decisive: number;
  readonly #decided: Uint8Array;
  #sawNull: Uint8Array | null = null;

  constructor(kind: "and" | "or", length: number) {
    this.#decisive = kind === "or" ? 1 : 0;
    this.#decided = scratch.uint8(length).fill(0);
  }

  undecidedRows(): Int32Array {
    return rowsWhere(this.#decided, 0);
  }

  /** Adds an operand's values for `rows`, or for every row. */
  add(operand: Vector, rows: Int32Array | null): void {
    const { values, nulls } = flatten(operand) as BooleanVector;
    const decided = this.#decided;
    const flip = this.#decisive ^ 1;
    if (rows === null && nulls === null) {
      for (let row = 0; row < values.length; row++) decided[row] |= values[row] ^ flip;
      return;
    }
    if (nulls !== null) this.#sawNull ??= scratch.uint8(decided.length).fill(0);
    for (let i = 0; i < values.length; i++) {
      const row = rows === null ? i : rows[i];
      if (nulls !== null && nulls[i] !== 0) this.#sawNull![row] = 1;
      else decided[row] |= values[i] ^ flip;
    }
  }

  finish(): BooleanVector {
    const [decided, nulls] = [this.#decided, this.#sawNull];
    if (nulls !== null) {
      for (let row = 0; row < nulls.length; row++) nulls[row] &= ~decided[row];
    }
    if (this.#decisive === 0) {
      for (let row = 0; row < decided.length; row++) decided[row] ^= 1;
    }
    return booleanVector(decided, nulls);
  }
}

/** AND or OR of operands that are already computed. */
export function connectiveKernel(kind: "and" | "or"): Kernel {
  return (operands, length) => {
    const connective = new Connective(kind, length);
    for (const operand of operands) connective.add(operand, null);
    return connective.finish();
  };
}
