// Evaluates an expression of one column once for each value that the column can hold, where those are few.
import { QuernError } from "../../common/errors.ts";
import { heap, scratch, withScratch } from "../../vector/allocator.ts";
import { concatFlat } from "../../vector/concat.ts";
import { flatten, rowRange } from "../../vector/take.ts";
import {
  dictionaryVector,
  type FlatVector,
  type NumberVector,
  numberVector,
  type Vector,
} from "../../vector/vector.ts";
import { type Range, rangeOf } from "../keys/row_index.ts";
import type { Evaluator } from "./evaluator.ts";

/**
 * Wraps an expression that reads only the column at `position`. When that column is a dictionary, the expression is
 * evaluated once for each entry, and the result kept for as long as batches share those entries.
 */
export function perEntry(evaluate: Evaluator, position: number): Evaluator {
  const asDictionary = rangeEncoder();
  let entries: FlatVector | undefined;
  let rowsSeen = 0;
  /** Null if some entry fails. Perhaps no row uses that one, so the rows must then be evaluated themselves. */
  let results: FlatVector | null | undefined;

  function evaluateOn(column: Vector): Vector {
    const columns: Vector[] = [];
    columns[position] = column;
    return evaluate({ length: column.length, columns });
  }

  function evaluateEntries(all: FlatVector): FlatVector | null {
    try {
      const values = evaluateOn(all);
      return withScratch(heap, () => concatFlat(values.type, [values]));
    } catch (error) {
      if (error instanceof QuernError) return null;
      throw error;
    }
  }

  return (batch) => {
    const given = batch.columns[position];
    const column = given.kind === "number" ? asDictionary(given) : given;
    if (column.kind !== "dictionary") return evaluate(batch);
    if (column.entries !== entries) [entries, rowsSeen, results] = [column.entries, 0, undefined];
    rowsSeen += column.length;
    // Waiting until the rows outnumber the entries keeps the work within twice the lesser of the two.
    if (results === undefined && rowsSeen >= entries.length) results = evaluateEntries(entries);
    if (!results) return evaluateOn(flatten(given));
    const result = dictionaryVector(column.codes, results);
    return results.kind === "number" ? flatten(result) : result;
  };
}

/** Nearly a century of days. */
const MAX_RANGE = 2 ** 15;

/** Makes a dictionary of integers that lie close together, as dates do: its entries are their whole range, and NULL. */
function rangeEncoder(): (vector: NumberVector) => Vector {
  let covered: Range = { min: Infinity, max: -Infinity };
  let entries: FlatVector | undefined;
  let isTooWide = false;

  return (vector) => {
    const { type, values, nulls } = vector;
    if (isTooWide || !(values instanceof Int32Array)) return vector;
    const range = rangeOf(values, nulls);
    if (range.max < range.min) return vector;
    if (range.min < covered.min || range.max > covered.max) {
      const [min, max] = [Math.min(range.min, covered.min), Math.max(range.max, covered.max)];
      isTooWide = max - min > MAX_RANGE;
      if (isTooWide) return vector;
      const all = rowRange(min - 1, max + 1, heap).fill(min, 0, 1);
      entries = numberVector(type, all, new Uint8Array(all.length).fill(1, 0, 1), Math.max(-min, max));
      // Only now, since the meter may stop a trial at any allocation.
      covered = { min, max };
    }
    return dictionaryVector(codesFrom(covered.min | 0, values, nulls), entries!);
  };
}

function codesFrom(min: number, values: Int32Array, nulls: Uint8Array | null): Int32Array {
  const codes = scratch.int32(values.length);
  for (let row = 0; row < values.length; row++) codes[row] = (values[row] - min | 0) + 1;
  if (nulls !== null) {
    for (let row = 0; row < values.length; row++) codes[row] &= nulls[row] - 1;
  }
  return codes;
}
