// The lengths and dimensions of lists.
import { Bool, type DataType, Int64, listType, Null } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { nullsOf, withNulls } from "../../vector/take.ts";
import { booleanVector, constantVector, numberVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { listsOf } from "../operands.ts";
import { BIGINT, typeClass } from "../type_classes.ts";
import { LIST, type List, listDepth } from "./list_signature.ts";

export const arrayLength: ScalarFunction = defineScalar({
  name: "array_length",
  aliases: ["list_length"],
  signature: { args: { array: LIST, dimension: BIGINT }, optional: 1, returns: Int64 },
  doc: "The number of items in a list, or along one of its dimensions; NULL if it has no such dimension.",
  examples: [{ sql: "array_length([[1, 2, 3], [4, 5, 6]], 2)", result: "3" }],
  kernel: ({ args }) => args.length === 1 || args[1].constant === 1 ? ([list]) => lengthsOf(list) : undefined,
  prepare: ({ args }) => (list: List, dimension: Exact) =>
    dimensions(list, args[0].type)[Number(dimension) - 1] ?? null,
});

export const cardinality: ScalarFunction = defineScalar({
  name: "cardinality",
  signature: {
    args: { array: typeClass("List | Map", ({ kind }) => kind === "list" || kind === "map", listType(Null)) },
    returns: Int64,
  },
  doc: "The number of values in a list, through all its dimensions, or of entries in a map.",
  examples: [{ sql: "cardinality([[1, 2], [3, 4]])", result: "4" }],
  kernel: ({ args }) => listDepth(args[0].type) <= 1 ? ([list]) => lengthsOf(list) : undefined,
  prepare: ({ args }) => (list: List) => countLeaves(list, listDepth(args[0].type)),
});

export const empty: ScalarFunction = defineScalar({
  name: "empty",
  aliases: ["array_empty", "list_empty"],
  signature: { args: { array: LIST }, returns: Bool },
  doc: "Whether a list has no items.",
  examples: [{ sql: "empty([NULL])", result: "false" }],
  kernel: () => ([list], length) => {
    const { starts, ends, nulls } = listsOf(list);
    const values = scratch.uint8(length);
    for (let row = 0; row < length; row++) values[row] = Number(starts[row] === ends[row]);
    return booleanVector(values, nulls);
  },
});

export const arrayDims: ScalarFunction = defineScalar({
  name: "array_dims",
  aliases: ["list_dims"],
  signature: { args: { array: LIST }, returns: listType(Int64) },
  doc: "The length of each dimension, measured on the first item; NULL for an empty list.",
  examples: [{ sql: "array_dims([[1, 2, 3], [4, 5, 6]])", result: "[2, 3]" }],
  prepare: ({ args }) => (list: List) => list.length === 0 ? null : dimensions(list, args[0].type),
});

export const arrayNdims: ScalarFunction = defineScalar({
  name: "array_ndims",
  aliases: ["list_ndims"],
  signature: { args: { array: LIST }, returns: Int64 },
  doc: "The number of dimensions of a list.",
  examples: [{ sql: "array_ndims([[1], [2]])", result: "2" }],
  kernel: ({ args }) => ([list], length) =>
    withNulls(constantVector(Int64, listDepth(args[0].type), length), nullsOf(list)),
});

function lengthsOf(list: Vector): Vector {
  const { starts, ends, nulls, length } = listsOf(list);
  const lengths = scratch.int32(length);
  for (let row = 0; row < length; row++) lengths[row] = ends[row] - starts[row];
  return numberVector(Int64, lengths, nulls);
}

function dimensions(list: List | null, type: DataType): number[] {
  if (list === null || type.kind !== "list") return [];
  return [list.length, ...dimensions((list[0] ?? null) as List | null, type.item.type)];
}

function countLeaves(list: List | null, depth: number): number {
  if (list === null || depth === 1) return list?.length ?? 0;
  return list.reduce<number>((sum, item) => sum + countLeaves(item as List | null, depth - 1), 0);
}
