// Casts of lists, structs, maps and unions. Only values that some row really holds are cast, so no other can fail.
import { structSources, unionMemberFor } from "../../types/castability.ts";
import { type DataType, itemType, memberTypes, type TypeOf } from "../../types/data_type.ts";
import { scratch } from "../allocator.ts";
import { checkVectorSize } from "../bytes_builder.ts";
import { NullMask } from "../checked_exact.ts";
import { flatten, nullsOf, rowRange, take, takeOrNull, unionNulls, withNulls } from "../take.ts";
import { valueAt } from "../values.ts";
import {
  constantVector,
  type ListVector,
  listVector,
  type Nulls,
  packedListVector,
  type StructVector,
  structVector,
  type Vector,
} from "../vector.ts";
import { castError, type CastOptions, type FlatCast } from "./convert_value.ts";

type VectorCast = (vector: Vector) => Vector;

/** Makes the cast of a part, with the options of the whole. */
type PartCast = (from: DataType, to: DataType) => VectorCast;

/** Whether a cast works on the parts of values. A cast of a list, struct or map to text does not. */
export function isNested(from: DataType, to: DataType): boolean {
  if (from.kind === "union") return true;
  return to.kind === "list" || to.kind === "struct" || to.kind === "map" ||
    (from.kind === "list" && to.kind !== "string");
}

export function nestedCast(
  from: DataType,
  to: DataType,
  options: CastOptions,
  castKernel: (from: DataType, to: DataType, options: CastOptions) => VectorCast,
): FlatCast {
  const castPart: PartCast = (fromPart, toPart) => castKernel(fromPart, toPart, options);
  if (from.kind === "union") return unionCast(from, to, castPart);
  if (from.kind === "map" && to.kind === "map") return mapCast(from, to, options, castPart);
  if (from.kind === "struct" && to.kind === "struct") return structCast(from, to, structSources(from, to), castPart);
  if (from.kind === "list" && to.kind === "list") return listCast(from, to, options, castPart);
  if (to.kind === "list") {
    const castItems = castPart(from, to.item.type);
    return (vector) => packedListVector(to, castItems(vector), rowRange(0, vector.length + 1), vector.nulls);
  }
  const castItems = castPart(itemType(from as TypeOf<"list">), to);
  return (vector) => castItems(firstItems(vector as ListVector));
}

function listCast(from: TypeOf<"list">, to: TypeOf<"list">, options: CastOptions, castPart: PartCast): FlatCast {
  const castItems = castPart(from.item.type, to.item.type);
  return (vector) => {
    const { items, starts, ends, length } = vector as ListVector;
    const mask = new NullMask(length, vector.nulls);
    for (let row = 0; to.size !== null && row < length; row++) {
      if (ends[row] - starts[row] === to.size || vector.nulls?.[row]) continue;
      if (!options.lenient) throw castError(valueAt(vector, row), from, to, `it does not have ${to.size} items`);
      mask.add(row);
    }
    const lists = withCastItems(listVector(from, items, starts, ends, mask.nulls), to, castItems);
    if (to.item.nullable) return lists;
    return withoutFailedItems(lists, nullsOf(lists.items), (row) => {
      if (!options.lenient) throw castError(valueAt(vector, row), from, to, "an item is NULL");
    });
  };
}

/** Keys and values are paired by position, whatever they are named. A map in which a key fails is NULL. */
function mapCast(from: TypeOf<"map">, to: TypeOf<"map">, { lenient }: CastOptions, castPart: PartCast): FlatCast {
  const castEntries = structCast(itemType(from), itemType(to), [0, 1], castPart);
  return (vector) => {
    const maps = withCastItems(vector as ListVector, to, (entries) => castEntries(flatten(entries)));
    return lenient ? withoutFailedItems(maps, nullsOf((maps.items as StructVector).members[0])) : maps;
  };
}

/** Makes NULL each list that holds a `failed` item, unless `reject` throws for it. */
function withoutFailedItems(lists: ListVector, failed: Nulls, reject?: (row: number) => void): ListVector {
  if (failed === null) return lists;
  const { type, items, starts, ends, length } = lists;
  const mask = new NullMask(length, lists.nulls);
  for (let row = 0; row < length; row++) {
    if (!failed.subarray(starts[row], ends[row]).includes(1)) continue;
    reject?.(row);
    mask.add(row);
  }
  return listVector(type, items, starts, ends, mask.nulls);
}

function withCastItems({ items, starts, ends, nulls, length }: ListVector, to: DataType, cast: VectorCast): ListVector {
  const offsets = scratch.int32(length + 1);
  let count = offsets[0] = 0;
  for (let row = 0; row < length; row++) offsets[row + 1] = count += nulls?.[row] ? 0 : ends[row] - starts[row];
  checkVectorSize(count);
  const used = scratch.int32(count);
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) used[at] = starts[row] + at - offsets[row];
  }
  return packedListVector(to, cast(take(items, used)), offsets, nulls);
}

function firstItems({ items, starts, nulls, length }: ListVector): Vector {
  const rows = scratch.int32(length);
  for (let row = 0; row < length; row++) rows[row] = nulls?.[row] ? -1 : starts[row];
  return takeOrNull(items, rows);
}

function structCast(from: DataType, to: DataType, sources: readonly number[], castPart: PartCast): FlatCast {
  const [fromTypes, toTypes] = [memberTypes(from), memberTypes(to)];
  const casts = toTypes.map((type, i) => sources[i] < 0 ? undefined : castPart(fromTypes[sources[i]], type));
  return (vector) => {
    const { members, length, nulls } = vector as StructVector;
    const results = casts.map((cast, i) =>
      cast?.(withNulls(members[sources[i]], nulls)) ?? constantVector(toTypes[i], null, length)
    );
    return structVector(to, length, results, nulls);
  };
}

/** Reads one member; a row that holds another is NULL. */
function unionCast(from: TypeOf<"union">, to: DataType, castPart: PartCast): FlatCast {
  const position = unionMemberFor(from, to);
  const cast = castPart(from.fields[position].type, to);
  return (vector) => {
    const [chosen, ...members] = (vector as StructVector).members;
    const others = scratch.uint8(vector.length);
    for (let row = 0; row < vector.length; row++) others[row] = +(valueAt(chosen, row) !== position);
    return cast(withNulls(members[position], unionNulls(vector.nulls, others)));
  };
}
