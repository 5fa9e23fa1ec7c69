// Functions that apply a lambda to each item. It is evaluated once a batch, on the items of all rows.
import { Bool, type DataType, Int64, listType, Null, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { flatten, rowsWhere, take } from "../../vector/take.ts";
import {
  type BooleanVector,
  booleanVector,
  constantVector,
  type Nulls,
  numberVector,
  packedListVector,
  type Vector,
} from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, Lambda, ScalarFunction } from "../function.ts";
import { isNullAt, listsOf } from "../operands.ts";
import type { TypeClass } from "../signature.ts";
import { itemsFitting, offsetsFor, ownersOf } from "./list_items.ts";
import { firstItemType, LIST, listLike, sublistType } from "./list_signature.ts";

const MAPPING: TypeClass = { label: "(item, position?) -> Any", coerce: (type) => type };

const PREDICATE: TypeClass = {
  label: "(item, position?) -> Boolean",
  coerce: (type) => type.kind === "boolean" || type.kind === "null" ? type : undefined,
};

export const arrayTransform: ScalarFunction = defineScalar({
  name: "array_transform",
  aliases: ["list_transform", "list_apply", "array_apply", "apply"],
  signature: { args: { array: LIST, lambda: MAPPING }, returns: ([list, result]) => listLike([list], result) },
  lambdaParameters,
  strict: false,
  doc: "The lambda's result for each item. A second parameter gets the item's position, from 1.",
  examples: [{ sql: "array_transform([1, 2, 3], x -> x * 2)", result: "[2, 4, 6]" }],
  kernel: ({ returns }) => ([list], _, lambda) => {
    const { results, offsets, nulls } = applyToItems("array_transform", list, lambda!, firstItemType([returns]));
    return packedListVector(returns, results, offsets, nulls);
  },
});

export const arrayFilter: ScalarFunction = defineScalar({
  name: "array_filter",
  aliases: ["list_filter", "filter"],
  signature: { args: { array: LIST, predicate: PREDICATE }, returns: sublistType },
  lambdaParameters,
  strict: false,
  doc: "The items for which the lambda is true.",
  examples: [{ sql: "array_filter([1, 2, 3], x -> x <> 2)", result: "[1, 3]" }],
  kernel: ({ returns }) => ([list], length, lambda) => {
    const { items, results, offsets, nulls } = applyToItems("array_filter", list, lambda!, Bool);
    const { values, nulls: unknown } = truthsOf(results);
    const isKept = unknown === null ? values : values.map((value, item) => value & ~unknown[item]);
    const kept = rowsWhere(isKept, 1);
    const keptOffsets = scratch.int32(length + 1);
    for (let row = 0, count = 0; row <= length; row++) {
      while (count < kept.length && kept[count] < offsets[row]) count++;
      keptOffsets[row] = count;
    }
    return packedListVector(returns, take(items, kept), keptOffsets, nulls);
  },
});

export const arrayAnyMatch: ScalarFunction = defineScalar({
  name: "array_any_match",
  aliases: ["any_match", "list_any_match"],
  signature: { args: { array: LIST, predicate: PREDICATE }, returns: Bool },
  lambdaParameters,
  strict: false,
  doc: "Whether the lambda is true for any item; NULL if it is true for none and NULL for some.",
  examples: [{ sql: "array_any_match([1, 2, 3], x -> x > 2)", result: "true" }],
  kernel: () => ([list], length, lambda) => {
    const { results, offsets, nulls } = applyToItems("array_any_match", list, lambda!, Bool);
    const truths = truthsOf(results);
    const matches = scratch.uint8(length);
    const unknowns = scratch.uint8(length);
    for (let row = 0; row < length; row++) {
      let match = 0;
      let unknown = isNullAt(nulls, row);
      for (let item = offsets[row]; item < offsets[row + 1]; item++) {
        if (isNullAt(truths.nulls, item)) unknown = true;
        else match |= truths.values[item];
      }
      matches[row] = match;
      unknowns[row] = Number(unknown && match === 0);
    }
    return booleanVector(matches, unknowns.includes(1) ? unknowns : null);
  },
});

function lambdaParameters([list]: readonly Argument[]): readonly DataType[] {
  return [firstItemType([(list && LIST.coerce(valueType(list.type))) ?? listType(Null)]), Int64];
}

/** The items of the lists that are not NULL, packed end to end, and the lambda's result for each. */
interface Applied {
  readonly items: Vector;
  readonly results: Vector;
  readonly offsets: Int32Array;
  readonly nulls: Nulls;
}

function applyToItems(name: string, list: Vector, lambda: Lambda, resultType: DataType): Applied {
  const lists = listsOf(list);
  const { starts, ends, nulls, length } = lists;
  const offsets = offsetsFor(name, length, nulls, (row) => ends[row] - starts[row]);
  const items = itemsFitting(lists, offsets);
  if (items.length === 0) return { items, results: constantVector(resultType, null, 0), offsets, nulls };
  const owners = ownersOf(offsets);
  const positions = scratch.int32(owners.length);
  for (let item = 0; item < owners.length; item++) positions[item] = item - offsets[owners[item]] + 1;
  return { items, results: lambda([items, numberVector(Int64, positions)], owners), offsets, nulls };
}

/** A predicate's results. Those of an untyped NULL are all unknown. */
function truthsOf(results: Vector): BooleanVector {
  return flatten(results.type.kind === "null" ? constantVector(Bool, null, results.length) : results) as BooleanVector;
}
