import type { Batch, Vector } from "./vector.ts";

/** Every typed array that a vector refers to. */
export function arraysOf(vector: Vector): ArrayBufferView[] {
  if (vector.kind === "constant") return [];
  if (vector.kind === "dictionary") return [vector.codes, ...arraysOf(vector.entries)];
  const nulls = vector.nulls === null ? [] : [vector.nulls];
  switch (vector.kind) {
    case "boolean":
    case "number":
    case "wide":
      return [vector.values, ...nulls];
    case "bytes":
      return [vector.data, vector.starts, vector.ends, ...nulls];
    case "list":
      return [vector.starts, vector.ends, ...nulls, ...arraysOf(vector.items)];
    case "struct":
      return [...nulls, ...vector.members.flatMap(arraysOf)];
  }
}

/** The memory that a batch refers to. For a compact copy, that is its size. */
export function byteSize(batch: Batch): number {
  let size = 0;
  for (const column of batch.columns) for (const array of arraysOf(column)) size += array.byteLength;
  return size;
}
