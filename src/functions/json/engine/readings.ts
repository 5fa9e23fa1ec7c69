// What the functions that take a path make of the values that it leads to.
import { ARRAY, itemsOf, kindAt, MISSING, NULL, OBJECT, type Tape } from "../../../formats/json/tape.ts";
import { type DataType, Int64, itemType, Json, type TypeOf, Utf8 } from "../../../types/data_type.ts";
import { scratch } from "../../../vector/allocator.ts";
import { BytesBuilder } from "../../../vector/bytes_builder.ts";
import { slice } from "../../../vector/take.ts";
import { booleanVector, numberVector, packedListVector, structVector, type Vector } from "../../../vector/vector.ts";
import { itemCount, nullWhereMissing, onlyOfKind } from "./nodes.ts";
import { appendJson, appendKey, appendText, textsOf } from "./texts.ts";
import { SQL_TYPES, STANDARD_TYPES, typeNamesOf } from "./type_names.ts";

export interface Reading {
  /** A value of `type` for each node. */
  read(tape: Tape, nodes: Int32Array, type: DataType): Vector;
  /** Whether it looks at the items of the nodes. */
  readonly opens?: true;
}

/** The nodes, with `MISSING` in place of those of these kinds. */
function exceptKinds({ entries }: Tape, nodes: Int32Array, ...kinds: readonly number[]): Int32Array {
  const kindSet = kinds.reduce((set, kind) => set | 1 << kind, 0);
  const kept = scratch.int32(nodes.length);
  for (let row = 0; row < nodes.length; row++) {
    kept[row] = kindSet & 1 << kindAt(entries, nodes[row]) ? MISSING : nodes[row];
  }
  return kept;
}

function exists(_: Tape, nodes: Int32Array): Vector {
  const values = scratch.uint8(nodes.length);
  for (let row = 0; row < nodes.length; row++) values[row] = Number(nodes[row] !== MISSING);
  return booleanVector(values);
}

function lengths(tape: Tape, nodes: Int32Array): Vector {
  const arrays = onlyOfKind(tape, nodes, ARRAY);
  const counts = scratch.int32(nodes.length);
  for (let row = 0; row < nodes.length; row++) counts[row] = itemCount(tape, arrays[row]);
  return numberVector(Int64, counts, nullWhereMissing(nodes));
}

function keys(tape: Tape, nodes: Int32Array, type: DataType): Vector {
  const { offsets, items } = itemsOf(tape, onlyOfKind(tape, nodes, OBJECT));
  return packedListVector(type, textsOf(tape, items, Utf8, appendKey), offsets, nullWhereMissing(nodes));
}

/** For each member or item: its key or position, its JSON and its type. Any other value is its own item, with no key. */
function entries(tape: Tape, nodes: Int32Array, type: DataType): Vector {
  const { offsets: itemOffsets, items: inner } = itemsOf(tape, nodes);
  const offsets = scratch.int32(nodes.length + 1);
  const items = scratch.int32(inner.length + nodes.length);
  const names = new BytesBuilder(items.length);
  const isUnnamed = scratch.uint8(items.length).fill(0);
  let count = offsets[0] = 0;
  for (let row = 0; row < nodes.length; row++) {
    const kind = kindAt(tape.entries, nodes[row]);
    for (let i = itemOffsets[row]; i < itemOffsets[row + 1]; i++) {
      if (kind === OBJECT) appendKey(tape, inner[i], names);
      else names.appendText(String(i - itemOffsets[row]));
      names.endRow();
      items[count++] = inner[i];
    }
    if (kind !== OBJECT && kind !== ARRAY && nodes[row] !== MISSING) {
      names.endRow();
      isUnnamed[count] = 1;
      items[count++] = nodes[row];
    }
    offsets[row + 1] = count;
  }
  const used = items.subarray(0, count);
  const members = [
    slice(names.finish(Utf8, isUnnamed), 0, count),
    textsOf(tape, used, Json, appendJson),
    typeNamesOf(tape, used, SQL_TYPES),
  ];
  return packedListVector(type, structVector(itemType(type as TypeOf<"list">), count, members), offsets);
}

export const READINGS = {
  json: { read: (tape, nodes, type) => textsOf(tape, nodes, type, appendJson) },
  text: { read: (tape, nodes, type) => textsOf(tape, exceptKinds(tape, nodes, NULL), type, appendText) },
  scalar: {
    read: (tape, nodes, type) => textsOf(tape, exceptKinds(tape, nodes, NULL, OBJECT, ARRAY), type, appendJson),
  },
  exists: { read: exists },
  sqlType: { read: (tape, nodes) => typeNamesOf(tape, nodes, SQL_TYPES) },
  standardType: { read: (tape, nodes) => typeNamesOf(tape, nodes, STANDARD_TYPES) },
  length: { read: lengths, opens: true },
  keys: { read: keys, opens: true },
  entries: { read: entries, opens: true },
} as const satisfies Record<string, Reading>;
