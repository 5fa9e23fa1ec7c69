// Bringing a file's column to the table's type, where the files of a table differ.
import { QuernError } from "../common/errors.ts";
import { type DataType, itemType, sameType, type TypeOf, valueType } from "../types/data_type.ts";
import { typeName } from "../types/type_name.ts";
import { castKernel } from "../vector/cast/mod.ts";
import { flatten } from "../vector/take.ts";
import {
  constantVector,
  type ListVector,
  listVector,
  type StructVector,
  structVector,
  type Vector,
} from "../vector/vector.ts";
import { narrow } from "../vector/wide.ts";

/** Converts vectors of one type to another. */
export type Adapter = (vector: Vector) => Vector;

/** Like a cast, but struct members always go by name: those that `from` lacks are NULL, and its others are dropped. */
export function adapter(from: DataType, logicalType: DataType): Adapter {
  const to = valueType(logicalType);
  if (sameType(from, to)) return (vector) => vector;
  if (from.kind === "null") return (vector) => constantVector(to, null, vector.length);
  if (from.kind === "struct" && to.kind === "struct") return structAdapter(from, to);
  if (from.kind === "list" && to.kind === "list" && to.variant !== "fixed") return listAdapter(from, to);
  const cast = castKernel(from, to, { lenient: false });
  if (from.kind === "int" && to.kind === "float") return (vector) => cast(checkFitsDouble(vector, to));
  return cast;
}

function structAdapter(from: TypeOf<"struct">, to: TypeOf<"struct">): Adapter {
  const positions = new Map(from.fields.map(({ name }, position) => [name, position]));
  if (from.fields.length > 0 && !to.fields.some(({ name }) => positions.has(name))) {
    throw new QuernError("data", `The file's ${typeName(from)} has no member of the table's ${typeName(to)}`);
  }
  const members = to.fields.map(({ name, type }) => {
    const position = positions.get(name);
    if (position === undefined) return (struct: StructVector) => constantVector(type, null, struct.length);
    const adapt = adapter(valueType(from.fields[position].type), type);
    return (struct: StructVector) => adapt(struct.members[position]);
  });
  return (vector) => {
    const struct = flatten(vector) as StructVector;
    return structVector(to, struct.length, members.map((member) => member(struct)), struct.nulls);
  };
}

function listAdapter(from: TypeOf<"list">, to: TypeOf<"list">): Adapter {
  const adaptItems = adapter(valueType(itemType(from)), itemType(to));
  return (vector) => {
    const { items, starts, ends, nulls } = flatten(vector) as ListVector;
    return listVector(to, adaptItems(items), starts, ends, nulls);
  };
}

/** Integers and floats merge into a float column, which must not round the integers in silence. */
function checkFitsDouble(vector: Vector, to: DataType): Vector {
  const flat = flatten(vector);
  if (flat.kind !== "wide" || narrow(flat).kind !== "wide") return flat;
  throw new QuernError("data", `An integer beyond 2^53 would lose digits as ${typeName(to)}`, {
    hint: "Declare the column as a DECIMAL, or read this file apart.",
  });
}
