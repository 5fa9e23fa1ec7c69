// Puts lists, maps and structs back together from the levels of their leaves.
import { memberTypes } from "../../../types/data_type.ts";
import { scratch } from "../../../vector/allocator.ts";
import { take } from "../../../vector/take.ts";
import { constantVector, type Nulls, packedListVector, structVector, type Vector } from "../../../vector/vector.ts";
import type { ColumnNode, Leaf, ListNode } from "../column_tree.ts";
import { damaged } from "../damaged.ts";
import type { ChunkPages } from "./chunk_pages.ts";
import type { ColumnReader } from "./flat_column.ts";
import { countAtLeast } from "./levels.ts";
import { type LeafRows, NestedLeaf } from "./nested_leaf.ts";
import { nullKernelsFor } from "./null_kernels.ts";
import { spread } from "./spread.ts";

/** The entries at which a node has a slot: those that repeat no deeper than its list, and are items of that list. */
interface Slots {
  readonly repetition: number;
  readonly definition: number;
  readonly count: number;
}

export class NestedColumn implements ColumnReader {
  readonly #root: ColumnNode;
  readonly #leaves: ReadonlyMap<Leaf, { readonly pages: ChunkPages; readonly reader: NestedLeaf }>;
  readonly #rows: Map<Leaf, LeafRows> = new Map();

  constructor(root: ColumnNode, chunks: readonly ChunkPages[]) {
    this.#root = root;
    this.#leaves = new Map(chunks.map((pages) => [pages.leaf, { pages, reader: new NestedLeaf(pages) }]));
  }

  read(start: number, count: number, picks: Int32Array | null): Vector {
    for (const [leaf, { reader }] of this.#leaves) this.#rows.set(leaf, reader.read(start, count));
    const vector = this.#assemble(this.#root, { repetition: 0, definition: 0, count });
    return picks === null ? vector : take(vector, fromFirst(picks));
  }

  #assemble(node: ColumnNode, slots: Slots): Vector {
    const rows = this.#rows.get(firstLeaf(node))!;
    const nulls = nullsAt(rows, slots, node.definition);
    switch (node.kind) {
      case "leaf":
        if (nulls === null && (rows.values?.length ?? 0) !== slots.count) throw leavesDisagree();
        if (rows.values === undefined) return constantVector(node.type, null, slots.count);
        return nulls === null ? rows.values : spread(rows.values, nulls, this.#leaves.get(node)!.pages.dictionary);
      case "struct": {
        const members: Vector[] = memberTypes(node.type).map((type) => constantVector(type, null, slots.count));
        node.members.forEach((member, i) => members[node.positions?.[i] ?? i] = this.#assemble(member, slots));
        return structVector(node.type, slots.count, members, nulls);
      }
      case "list": {
        const offsets = listOffsets(node, rows, slots);
        if (node.type.kind === "list" && node.type.size !== null) checkSizes(offsets, nulls, node.type.size);
        const items = {
          repetition: slots.repetition + 1,
          definition: node.definition + 1,
          count: offsets[slots.count],
        };
        return packedListVector(node.type, this.#assemble(node.item, items), offsets, nulls);
      }
    }
  }
}

function fromFirst(picks: Int32Array): Int32Array {
  const rows = scratch.int32(picks.length);
  for (let i = 0; i < picks.length; i++) rows[i] = picks[i] - picks[0];
  return rows;
}

/** Any leaf tells the shape of the nodes above it. */
function firstLeaf(node: ColumnNode): Leaf {
  if (node.kind === "leaf") return node;
  return firstLeaf(node.kind === "list" ? node.item : node.members[0]);
}

/** 1 if `a` is less than `b`, and else 0. Levels follow no pattern, so the loops over them do not branch. */
function isBelow(a: number, b: number): number {
  return (a - b) >>> 31;
}

function nullsAt({ repetitions, definitions }: LeafRows, slots: Slots, present: number): Nulls {
  const { repetition, definition } = slots;
  if (present === definition || countAtLeast(definitions, definition) === countAtLeast(definitions, present)) {
    return null;
  }
  // Outside any list, each entry is a row.
  const kernels = slots.repetition === 0 && definitions.length === slots.count && nullKernelsFor(slots.count);
  if (kernels) return kernels.areBelow(definitions, present);
  const nulls = scratch.uint8(definitions.length);
  let count = 0;
  for (let entry = 0; entry < definitions.length; entry++) {
    nulls[count] = isBelow(definitions[entry], present);
    count += (isBelow(repetition, repetitions[entry]) | isBelow(definitions[entry], definition)) ^ 1;
  }
  if (count !== slots.count) throw leavesDisagree();
  return nulls.subarray(0, count);
}

function listOffsets(list: ListNode, { repetitions, definitions }: LeafRows, slots: Slots): Int32Array {
  const { repetition, definition } = slots;
  const empty = list.definition;
  const offsets = scratch.int32(definitions.length + 1);
  let lists = 0;
  let items = 0;
  let isOpen = 0;
  let strays = 0;
  for (let entry = 0; entry < definitions.length; entry++) {
    const hasItem = isBelow(empty, definitions[entry]);
    const continues = isBelow(repetition, repetitions[entry]);
    offsets[lists] = items;
    lists += (continues | isBelow(definitions[entry], definition)) ^ 1;
    items += hasItem & isBelow(repetitions[entry], repetition + 2);
    strays |= continues & ~(isOpen & hasItem);
    isOpen = hasItem;
  }
  if (strays !== 0) throw damaged("a list continues where there is none");
  if (lists !== slots.count) throw leavesDisagree();
  offsets[lists] = items;
  return offsets.subarray(0, lists + 1);
}

function leavesDisagree(): Error {
  return damaged("the leaves of a nested column disagree");
}

function checkSizes(offsets: Int32Array, nulls: Nulls, size: number): void {
  for (let row = 1; row < offsets.length; row++) {
    const length = offsets[row] - offsets[row - 1];
    if (length !== size && !nulls?.[row - 1]) throw damaged(`a list of the fixed size ${size} has ${length} items`);
  }
}
