// From JSON to SQL's types, a column at a time. A nested value is split into its parts, which are columns in turn.
import { QuernError } from "../../../common/errors.ts";
import { nestingOf } from "../../../formats/json/columns.ts";
import {
  ARRAY,
  BOOLEAN,
  itemsOf,
  kindAt,
  MISSING,
  NULL,
  NUMBER,
  OBJECT,
  type Tape,
} from "../../../formats/json/tape.ts";
import {
  Bool,
  type DataType,
  Float64,
  isJson,
  isNumeric,
  itemType,
  memberTypes,
  Utf8,
  valueType,
} from "../../../types/data_type.ts";
import { typeName } from "../../../types/type_name.ts";
import { scratch } from "../../../vector/allocator.ts";
import { castKernel } from "../../../vector/cast/mod.ts";
import { concat } from "../../../vector/concat.ts";
import { flatten, take } from "../../../vector/take.ts";
import {
  constantVector,
  type NumberVector,
  numberVector,
  packedListVector,
  structVector,
  type Vector,
} from "../../../vector/vector.ts";
import { mapDocuments } from "./documents.ts";
import { itemCount, keyOf, memberOf, nullWhereMissing } from "./nodes.ts";
import { appendJson, appendKey, appendText, textsInPlace, textsOf } from "./texts.ts";
import { isInteger, SQL_TYPES, typeCode } from "./type_names.ts";

/** JSON as values of a type. What does not fit is an error if it `isStrict`, and otherwise NULL. */
export function fromJson(texts: Vector, type: DataType, isStrict: boolean): Vector {
  if (isJson(type)) return checked(texts, type);
  const levels = nestingOf(type);
  return mapDocuments([texts], ({ tape, roots }) => convert(tape, roots[0], type, isStrict), { levels });
}

/** Text that is cast to JSON stays as it is written. */
function checked(texts: Vector, type: DataType): Vector {
  mapDocuments([texts], ({ roots }) => constantVector(Bool, true, roots[0].length), { levels: 0 });
  return { ...flatten(texts), type };
}

function convert(tape: Tape, given: Int32Array, logicalType: DataType, isStrict: boolean): Vector {
  const type = valueType(logicalType);
  const nodes = fitting(tape, given, type, isStrict);
  switch (type.kind) {
    case "string":
      return textsOf(tape, nodes, type, isJson(type) ? appendJson : appendText);
    case "struct": {
      const members = type.fields.map((field) =>
        convert(tape, membersOf(tape, nodes, field.name), field.type, isStrict)
      );
      return structVector(type, nodes.length, members, nullWhereMissing(nodes));
    }
    case "list": {
      const { offsets, items } = itemsOf(tape, nodes);
      return packedListVector(type, convert(tape, items, type.item.type, isStrict), offsets, nullWhereMissing(nodes));
    }
    case "map": {
      const { offsets, items } = itemsOf(tape, nodes);
      const [keyType, mappedType] = memberTypes(itemType(type));
      const keys = castKernel(Utf8, keyType)(textsOf(tape, items, Utf8, appendKey));
      const entries = structVector(itemType(type), items.length, [keys, convert(tape, items, mappedType, isStrict)]);
      return packedListVector(type, entries, offsets, nullWhereMissing(nodes));
    }
    default:
      return scalars(tape, nodes, type, isStrict);
  }
}

/** The nodes, with `MISSING` in place of nulls and of those whose shape is not the type's. */
function fitting(tape: Tape, nodes: Int32Array, type: DataType, isStrict: boolean): Int32Array {
  const kindSet = kindsOf(type);
  const size = type.kind === "list" ? type.size : null;
  const kept = scratch.int32(nodes.length);
  for (let row = 0; row < nodes.length; row++) {
    const node = nodes[row];
    const kind = kindAt(tape.entries, node);
    const fits = (kindSet & 1 << kind) !== 0 && (size === null || size === itemCount(tape, node));
    if (!fits && kind !== NULL && isStrict) {
      throw new QuernError("execution", `Cannot cast a JSON ${SQL_TYPES[typeCode(tape, node)]} to ${typeName(type)}`);
    }
    kept[row] = fits ? node : MISSING;
  }
  return kept;
}

/** A bit for each kind of value that may be of the type. */
function kindsOf({ kind }: DataType): number {
  if (kind === "list") return 1 << ARRAY;
  if (kind === "struct" || kind === "map") return 1 << OBJECT;
  return kind === "string" ? ~(1 << NULL) : ~(1 << NULL | 1 << ARRAY | 1 << OBJECT);
}

function membersOf(tape: Tape, objects: Int32Array, name: string): Int32Array {
  const key = keyOf(name);
  const members = scratch.int32(objects.length);
  for (let row = 0; row < objects.length; row++) members[row] = memberOf(tape, objects[row], key);
  return members;
}

/** A value is cast from its text, but `true` is a number only as a boolean, and `1.5` an integer only as a float. */
function scalars(tape: Tape, nodes: Int32Array, type: DataType, isStrict: boolean): Vector {
  const ways = scratch.uint8(nodes.length).fill(0);
  for (let row = 0; isNumeric(type) && row < nodes.length; row++) {
    const kind = kindAt(tape.entries, nodes[row]);
    if (kind === BOOLEAN) ways[row] = 1;
    else if (kind === NUMBER && type.kind === "int" && !isInteger(tape, nodes[row])) ways[row] = 2;
  }
  function castBy(way: DataType, chosen: Int32Array): Vector {
    const texts = isNumeric(type) ? textsInPlace(tape, chosen) : textsOf(tape, chosen, Utf8, appendText);
    const values = castKernel(Utf8, way)(texts);
    return castKernel(way, type, { lenient: !isStrict })(way === Float64 ? rounded(values) : values);
  }
  if (!ways.includes(1) && !ways.includes(2)) return castBy(Utf8, nodes);

  const positions = scratch.int32(nodes.length);
  let count = 0;
  const parts = [Utf8, Bool, Float64].map((way, code) => {
    for (let row = 0; row < nodes.length; row++) if (ways[row] === code) positions[row] = count++;
    return castBy(way, nodes.filter((_, row) => ways[row] === code));
  });
  return take(concat(parts), positions);
}

/** To the nearest integer, and a half to the even one. */
function rounded(floats: Vector): Vector {
  const { values, nulls } = flatten(floats) as NumberVector;
  const nearest = (value: number): number =>
    Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
  return numberVector(Float64, values.map(nearest), nulls);
}
