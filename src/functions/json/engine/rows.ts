// Lists with a struct for each of some values within a document.
import {
  ARRAY,
  ENTRY_WORDS,
  itemsOf,
  kindAt,
  MISSING,
  nodeAfter,
  OBJECT,
  type Tape,
} from "../../../formats/json/tape.ts";
import { type DataType, itemType, Json, type TypeOf, Utf8 } from "../../../types/data_type.ts";
import { scratch } from "../../../vector/allocator.ts";
import { vectorOf } from "../../../vector/values.ts";
import { packedListVector, structVector, type Vector } from "../../../vector/vector.ts";
import { mapDocuments } from "./documents.ts";
import { keyText, nullWhereMissing, onlyOfKind } from "./nodes.ts";
import { READINGS } from "./readings.ts";
import { appendKey, textsOf } from "./texts.ts";

function listsOfStructs(type: DataType, members: Vector[], offsets: Int32Array, roots: Int32Array): Vector {
  const structs = structVector(itemType(type as TypeOf<"list">), members[0].length, members);
  return packedListVector(type, structs, offsets, nullWhereMissing(roots));
}

/** The key and the text of each member. */
export function textEntries(texts: Vector, type: DataType): Vector {
  return mapDocuments([texts], ({ tape, roots: [roots] }) => {
    const { offsets, items } = itemsOf(tape, onlyOfKind(tape, roots, OBJECT));
    return listsOfStructs(
      type,
      [textsOf(tape, items, Utf8, appendKey), READINGS.text.read(tape, items, Utf8)],
      offsets,
      roots,
    );
  }, { levels: 1 });
}

/** Where a value is in its document. */
interface Place {
  readonly node: number;
  readonly key: string | null;
  readonly path: string;
  readonly parentPath: string;
}

/** The columns of `json_tree`. */
export function allNodes(texts: Vector, type: DataType): Vector {
  return mapDocuments([texts], ({ tape, roots: [roots] }) => {
    const places: Place[] = [];
    const offsets = scratch.int32(roots.length + 1).fill(0);
    roots.forEach((node, row) => {
      if (node !== MISSING) addPlaces(tape, { node, key: null, path: "$", parentPath: "$" }, places);
      offsets[row + 1] = places.length;
    });
    const nodes = Int32Array.from(places, ({ node }) => node);
    const members = [
      vectorOf(Utf8, places.map(({ key }) => key)),
      READINGS.json.read(tape, nodes, Json),
      READINGS.sqlType.read(tape, nodes),
      READINGS.scalar.read(tape, nodes, Json),
      vectorOf(Utf8, places.map(({ path }) => path)),
      vectorOf(Utf8, places.map(({ parentPath }) => parentPath)),
    ];
    return listsOfStructs(type, members, offsets, roots);
  });
}

function addPlaces(tape: Tape, place: Place, places: Place[]): void {
  const { entries } = tape;
  const isArray = kindAt(entries, place.node) === ARRAY;
  const end = nodeAfter(entries, place.node);
  places.push(place);
  for (let node = place.node + ENTRY_WORDS, index = 0; node < end; node = nodeAfter(entries, node), index++) {
    const key = isArray ? String(index) : keyText(tape, node);
    const step = isArray ? `[${key}]` : /^\w+$/.test(key) ? `.${key}` : `."${key.replace(/["\\]/g, "\\$&")}"`;
    addPlaces(tape, { node, key, path: place.path + step, parentPath: place.path }, places);
  }
}
