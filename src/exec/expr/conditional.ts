// Expressions that evaluate a part only for the rows that reach it: CASE, COALESCE, AND and OR.
import { type DataType, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { concatFlat } from "../../vector/concat.ts";
import { flatten, gatherInt32, nullsOf, rowRange, rowsWhere, slice, take } from "../../vector/take.ts";
import { type Batch, dictionaryVector, type Vector } from "../../vector/vector.ts";
import { type Evaluator, type Selector, takeColumns } from "./evaluator.ts";
import { Connective } from "./truth.ts";

/** A compiled part of an expression, and the positions of the columns that it reads. */
export interface Part<Compiled extends Evaluator | Selector> {
  readonly run: Compiled;
  readonly reads: readonly number[];
}

/** The values of some rows of a result. */
interface Piece {
  readonly rows: Int32Array;
  readonly values: Vector;
}

function only(batch: Batch, { reads }: Part<Evaluator | Selector>, rows: Int32Array): Batch {
  return rows.length === batch.length ? batch : takeColumns(batch, reads, rows);
}

/** The items of `rows` that are not at the ascending positions `taken`. */
function without(rows: Int32Array, taken: Int32Array): Int32Array {
  const mask = scratch.uint8(rows.length).fill(0);
  for (let i = 0; i < taken.length; i++) mask[taken[i]] = 1;
  return gatherInt32(rows, rowsWhere(mask, 0));
}

/** One vector from pieces that between them cover every row. A later piece overwrites an earlier one. */
function assemble(type: DataType, pieces: readonly Piece[], length: number): Vector {
  const last = pieces[pieces.length - 1];
  if (last.rows.length === length) return last.values;
  const codes = scratch.int32(length);
  let firstCode = 0;
  const entries = pieces.map(({ rows, values }) => {
    const step = values.kind === "constant" ? 0 : 1;
    for (let i = 0; i < rows.length; i++) codes[rows[i]] = firstCode + step * i;
    firstCode += step === 0 ? 1 : rows.length;
    return step === 0 ? slice(values, 0, 1) : values;
  });
  const result = dictionaryVector(codes, concatFlat(valueType(type), entries));
  return result.entries.kind === "bytes" && firstCode === pieces.length ? result : flatten(result);
}

export function caseEvaluator(
  type: DataType,
  branches: readonly { readonly when: Part<Selector>; readonly then: Part<Evaluator> }[],
  otherwise: Part<Evaluator>,
): Evaluator {
  return (batch) => {
    const pieces: Piece[] = [];
    let remaining = rowRange(0, batch.length);
    for (const { when, then } of branches) {
      const hits = when.run(only(batch, when, remaining));
      if (hits.length === 0) continue;
      const rows = gatherInt32(remaining, hits);
      pieces.push({ rows, values: then.run(only(batch, then, rows)) });
      if (hits.length === remaining.length) return assemble(type, pieces, batch.length);
      remaining = without(remaining, hits);
    }
    pieces.push({ rows: remaining, values: otherwise.run(only(batch, otherwise, remaining)) });
    return assemble(type, pieces, batch.length);
  };
}

export function coalesceEvaluator(type: DataType, operands: readonly Part<Evaluator>[]): Evaluator {
  return (batch) => {
    const pieces: Piece[] = [];
    let rows = rowRange(0, batch.length);
    for (const operand of operands) {
      const values = operand.run(only(batch, operand, rows));
      pieces.push({ rows, values });
      const nulls = nullsOf(values);
      if (nulls === null || !nulls.includes(1)) break;
      rows = gatherInt32(rows, rowsWhere(nulls, 1));
    }
    return assemble(type, pieces, batch.length);
  };
}

/** An operand that cannot fail is narrowed only when that saves more than it costs. */
const WORTH_NARROWING = 0.3;

export function connectiveEvaluator(
  kind: "and" | "or",
  operands: readonly (Part<Evaluator> & { readonly mayFail: boolean })[],
): Evaluator {
  return (batch) => {
    const connective = new Connective(kind, batch.length);
    for (const operand of operands) {
      const rows = operand === operands[0] ? null : connective.undecidedRows();
      if (rows?.length === 0) break;
      if (rows !== null && rows.length < batch.length * (operand.mayFail ? 1 : WORTH_NARROWING)) {
        connective.add(operand.run(only(batch, operand, rows)), rows);
      } else {
        connective.add(operand.run(batch), null);
      }
    }
    return connective.finish();
  };
}

/** Evaluates a lambda's body, whose layout is the batch's columns followed by the parameters. */
export function applyLambda(
  body: Part<Evaluator>,
  batch: Batch,
  width: number,
  parameters: readonly Vector[],
  rows: Int32Array,
): Vector {
  const columns: Vector[] = [];
  for (const position of body.reads) {
    columns[position] = position < width ? take(batch.columns[position], rows) : parameters[position - width];
  }
  return body.run({ length: rows.length, columns });
}
