// Takes nested values apart into the levels and values of their leaves.
import { QuernError } from "../../../common/errors.ts";
import { scratch } from "../../../vector/allocator.ts";
import { castKernel } from "../../../vector/cast/mod.ts";
import { flatten, nullsOf, rowRange, take } from "../../../vector/take.ts";
import type { ListVector, StructVector, Vector } from "../../../vector/vector.ts";
import type { ColumnNode } from "../column_tree.ts";

/** Whole rows of one leaf. */
export interface Shreds {
  /** Null outside lists. */
  readonly repetitions: Int32Array | null;
  /** Null if every entry has a value. */
  readonly definitions: Int32Array | null;
  /** Those that are not NULL, in the type that is stored. */
  readonly values: Vector;
}

interface Entries {
  readonly repetitions: Int32Array | null;
  /** Of the entries that have ended at a NULL or an empty list; null if none has. */
  readonly definitions: Int32Array | null;
  /** The row of each entry in the vector at hand, or -1 if it has ended. Null if the entries are its rows. */
  readonly rows: Int32Array | null;
  /** The levels that an entry which has not ended has reached. */
  readonly repetition: number;
  readonly definition: number;
}

const WHOLE_ROWS: Entries = { repetitions: null, definitions: null, rows: null, repetition: 0, definition: 0 };

/** The shreds of each leaf of a column, in order. */
export function shred(node: ColumnNode, vector: Vector, outer: Entries = WHOLE_ROWS): Shreds[] {
  const entries = endAtNulls(node, vector, outer);
  switch (node.kind) {
    case "leaf": {
      const { repetitions, rows } = entries;
      const present = rows === null ? vector : take(vector, presentRows(rows));
      const values = node.storedType ? castKernel(node.type, node.storedType)(flatten(present)) : present;
      const definitions = rows !== null && values.length < rows.length ? definitionsOf(entries, rows) : null;
      return [{ repetitions, definitions, values }];
    }
    case "struct": {
      const { members } = flatten(vector) as StructVector;
      return node.members.flatMap((member, i) => shred(member, members[i], entries));
    }
    case "list": {
      const list = flatten(vector) as ListVector;
      return shred(node.item, list.items, enterLists(list, entries));
    }
  }
}

function endAtNulls({ definition, type }: ColumnNode, vector: Vector, outer: Entries): Entries {
  const nulls = type.kind === "null" ? scratch.uint8(vector.length).fill(1) : nullsOf(vector);
  if (nulls === null) return { ...outer, definition };
  const outerRows = outer.rows ?? rowRange(0, vector.length);
  const definitions = definitionsOf(outer, outerRows);
  const rows = scratch.int32(outerRows.length);
  let hasNull = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = outerRows[i];
    const isNull = row < 0 ? 0 : nulls[row];
    rows[i] = row | -isNull;
    hasNull |= isNull;
  }
  if (hasNull && definition === outer.definition) {
    throw new QuernError("execution", "Cannot write a NULL to a Parquet column or map key that does not allow one");
  }
  return { ...outer, definitions, rows, definition };
}

/** The level of every entry, were all to end here. */
function definitionsOf({ definitions: ended, definition }: Entries, rows: Int32Array): Int32Array {
  const definitions = scratch.int32(rows.length);
  if (ended === null) return definitions.fill(definition);
  for (let i = 0; i < rows.length; i++) definitions[i] = definition + ((ended[i] - definition) & (rows[i] >> 31));
  return definitions;
}

function presentRows(rows: Int32Array): Int32Array {
  const present = scratch.int32(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) count += ~(present[count] = rows[i]) >>> 31;
  return present.subarray(0, count);
}

function enterLists({ starts, ends, length }: ListVector, outer: Entries): Entries {
  const outerRows = outer.rows ?? rowRange(0, length);
  const outerRepetitions = outer.repetitions ?? scratch.int32(outerRows.length).fill(0);
  const outerDefinitions = definitionsOf(outer, outerRows);
  let count = 0;
  for (let i = 0; i < outerRows.length; i++) {
    count += outerRows[i] < 0 ? 1 : Math.max(1, ends[outerRows[i]] - starts[outerRows[i]]);
  }
  const repetition = outer.repetition + 1;
  const repetitions = scratch.int32(count).fill(repetition);
  const definitions = scratch.int32(count);
  const rows = scratch.int32(count);
  for (let i = 0, at = 0; i < outerRows.length; i++) {
    const row = outerRows[i];
    repetitions[at] = outerRepetitions[i];
    if (row >= 0 && ends[row] > starts[row]) {
      for (let item = starts[row]; item < ends[row]; item++) rows[at++] = item;
    } else {
      definitions[at] = outerDefinitions[i];
      rows[at++] = -1;
    }
  }
  return { repetitions, definitions, rows, repetition, definition: outer.definition + 1 };
}
