// Takes nested values apart into the levels and values of their leaves.
import { QuernError } from "../../../common/errors.ts";
import { castKernel } from "../../../vector/cast/mod.ts";
import { flatten, rowRange, takeFlat } from "../../../vector/take.ts";
import type { FlatVector, ListVector, StructVector, Vector } from "../../../vector/vector.ts";
import type { ColumnNode } from "../column_tree.ts";

/** Whole rows of one leaf. */
export interface Shreds {
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  /** Those that are not NULL, in the type that is stored. */
  readonly values: FlatVector;
}

/** `rows` has the row of each entry in the vector at hand, or -1 if it ended at a NULL or an empty list. */
interface Entries {
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  readonly rows: Int32Array;
  /** The levels that an entry which has not ended has reached. */
  readonly repetition: number;
  readonly definition: number;
}

/** The shreds of each leaf of a column, in order. */
export function shred(node: ColumnNode, vector: Vector): Shreds[] {
  const zeros = new Uint8Array(vector.length);
  const rows = rowRange(0, vector.length);
  return descend(node, vector, { repetitions: zeros, definitions: zeros, rows, repetition: 0, definition: 0 });
}

function descend(node: ColumnNode, vector: Vector, outer: Entries): Shreds[] {
  const flat = flatten(vector);
  const entries = endAtNulls(node, flat, outer);
  switch (node.kind) {
    case "leaf": {
      const { repetitions, definitions, rows } = entries;
      const present = takeFlat(flat, rows.includes(-1) ? rows.filter((row) => row >= 0) : rows);
      const values = node.storedType ? flatten(castKernel(node.type, node.storedType)(present)) : present;
      return [{ repetitions, definitions, values }];
    }
    case "struct":
      return node.members.flatMap((member, i) => descend(member, (flat as StructVector).members[i], entries));
    case "list":
      return descend(node.item, (flat as ListVector).items, enterLists(flat as ListVector, entries));
  }
}

function endAtNulls({ definition, type }: ColumnNode, { nulls }: FlatVector, entries: Entries): Entries {
  const definitions = entries.definitions.slice();
  const rows = entries.rows.slice();
  const isAlwaysNull = type.kind === "null";
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] < 0) continue;
    if (!isAlwaysNull && (nulls === null || nulls[rows[i]] === 0)) definitions[i] = definition;
    else if (definition > entries.definition) rows[i] = -1;
    else {throw new QuernError(
        "execution",
        "Cannot write a NULL to a Parquet column or map key that does not allow one",
      );}
  }
  return { ...entries, definitions, rows, definition };
}

function enterLists({ starts, ends }: ListVector, outer: Entries): Entries {
  const count = outer.rows.reduce((sum, row) => sum + (row < 0 ? 1 : Math.max(1, ends[row] - starts[row])), 0);
  const repetition = outer.repetition + 1;
  const definition = outer.definition + 1;
  const repetitions = new Uint8Array(count).fill(repetition);
  const definitions = new Uint8Array(count).fill(definition);
  const rows = new Int32Array(count);
  for (let i = 0, at = 0; i < outer.rows.length; i++) {
    const row = outer.rows[i];
    repetitions[at] = outer.repetitions[i];
    if (row >= 0 && ends[row] > starts[row]) {
      for (let item = starts[row]; item < ends[row]; item++) rows[at++] = item;
    } else {
      definitions[at] = outer.definitions[i];
      rows[at++] = -1;
    }
  }
  return { repetitions, definitions, rows, repetition, definition };
}
