// Statistics of a table's chunks. Each is found when first asked for, and kept for as long as its vector lives.
import type { ColumnBounds } from "../../types/condition.ts";
import { type Field, valueType } from "../../types/data_type.ts";
import type { ColumnStatistics, TableStatistics } from "../../types/statistics.ts";
import { totalLength } from "../../vector/concat.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { countNulls, mergeRanges, type Range, rangeOf } from "./column_range.ts";
import { estimateDistinct, sketchOf } from "./distinct_sketch.ts";

function remembered<Key extends object, Result>(find: (key: Key) => Result): (key: Key) => Result {
  const known = new WeakMap<Key, Result>();
  return (key) => {
    if (!known.has(key)) known.set(key, find(key));
    return known.get(key)!;
  };
}

const nullCount = remembered(countNulls);
const range = remembered(rangeOf);
const sketch = remembered(sketchOf);

/** What is certain of one column of one chunk. */
export function boundsOf(vector: Vector): ColumnBounds {
  const nulls = nullCount(vector);
  return { ...range(vector), hasNoNulls: nulls === 0, hasOnlyNulls: nulls === vector.length };
}

/** The statistics of all the chunks. A query pays only for the figures that its planning reads. */
export function statisticsOf(fields: readonly Field[], chunks: readonly Batch[]): TableStatistics {
  let columns: ColumnStatistics[] | undefined;
  return {
    rowCount: totalLength(chunks),
    get columns(): ColumnStatistics[] {
      return columns ??= fields.map((field, i) =>
        columnStatistics(field, () => chunks.map((chunk) => chunk.columns[i]))
      );
    },
  };
}

function columnStatistics(field: Field, vectors: () => Vector[]): ColumnStatistics {
  // Estimates make no use of the ends of a range of strings, which are slow to find.
  const hasRange = !["string", "binary"].includes(valueType(field.type).kind);
  let whole: Range | undefined = hasRange ? undefined : {};
  let distinct: { readonly count?: number } | undefined;
  const wholeRange = (): Range => whole ??= mergeRanges(vectors().filter(hasValues).map(range));
  return {
    get min() {
      return wholeRange().min;
    },
    get max() {
      return wholeRange().max;
    },
    get nullCount() {
      return vectors().reduce((sum, vector) => sum + nullCount(vector), 0);
    },
    get distinctCount() {
      return (distinct ??= { count: countDistinct(vectors()) }).count;
    },
  };
}

function hasValues(vector: Vector): boolean {
  return nullCount(vector) < vector.length;
}

function countDistinct(vectors: readonly Vector[]): number | undefined {
  const sketches = vectors.map(sketch);
  if (!sketches.every((found) => found !== undefined)) return undefined;
  return Math.min(totalLength(vectors), estimateDistinct(sketches));
}
