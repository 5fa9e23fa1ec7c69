import { QuernError } from "../../common/errors.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { concatFlat } from "../../vector/concat.ts";
import { flatten } from "../../vector/take.ts";
import { dictionaryVector, type FlatVector, type Vector } from "../../vector/vector.ts";
import type { Evaluator } from "./evaluator.ts";

/**
 * Wraps an expression that reads only the column at `position`. When that column is a dictionary, the expression is
 * evaluated once for each entry, and the result kept for as long as batches share those entries.
 */
export function perEntry(evaluate: Evaluator, position: number): Evaluator {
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
    const column = batch.columns[position];
    if (column.kind !== "dictionary") return evaluate(batch);
    if (column.entries !== entries) [entries, rowsSeen, results] = [column.entries, 0, undefined];
    rowsSeen += column.length;
    // Waiting until the rows outnumber the entries keeps the work within twice the lesser of the two.
    if (results === undefined && rowsSeen >= entries.length) results = evaluateEntries(entries);
    if (!results) return evaluateOn(flatten(column));
    const result = dictionaryVector(column.codes, results);
    return results.kind === "number" ? flatten(result) : result;
  };
}
