// Making lists from elements and from other lists.
import { QuernError } from "../../common/errors.ts";
import { ITEM_BYTES, noteValueBytes } from "../../common/meter.ts";
import { commonType } from "../../types/coercion.ts";
import { type DataType, field, listType, Null, structType, type TypeOf, valueType } from "../../types/data_type.ts";
import type { Exact, Value } from "../../types/value.ts";
import { scratch } from "../../vector/allocator.ts";
import { concatFlat } from "../../vector/concat.ts";
import { nullsOf, take } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import {
  constantVector,
  type ListVector,
  type Nulls,
  packedListVector,
  structVector,
  type Vector,
} from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, Resolution, ScalarFunction } from "../function.ts";
import { doublesOf, isNullAt, listsOf, nullsOfAny } from "../operands.ts";
import { checkResultItems } from "../result_size.ts";
import { ANY, BIGINT } from "../type_classes.ts";
import { itemsFitting, joinLists, nullsOfAll, offsetsFor, ownersOf, singletons, sizeAt } from "./list_items.ts";
import { firstItemType, leafType, LIST, type List, listDepth, listLike, listSignature } from "./list_signature.ts";

export const makeArray: ScalarFunction = defineScalar({
  name: "make_array",
  aliases: ["make_list", "list_value", "list_pack", "array_value"],
  signature: {
    forms: ["expression?: Any, ..."],
    resolve(args) {
      const item = args.length === 0 ? Null : commonType(args.map((arg) => arg.type));
      return item && { args: args.map(() => item), returns: listType(item), nullable: false };
    },
  },
  strict: false,
  doc: "A list of the arguments, cast to their common type. `[a, b]` means the same.",
  examples: [{ sql: "make_array(1, 2.5, NULL)", result: "[1.0, 2.5, NULL]" }],
  kernel: ({ returns }) => (args, length) => {
    const offsets = offsetsFor("make_array", length, null, () => args.length);
    const picks = scratch.int32(length * args.length);
    for (let row = 0, at = 0; row < length; row++) {
      for (let i = 0; i < args.length; i++) picks[at++] = i * length + row;
    }
    return packedListVector(returns, take(concatFlat(firstItemType([returns]), args), picks), offsets);
  },
});

export const arrayAppend: ScalarFunction = defineScalar({
  name: "array_append",
  aliases: ["list_append", "array_push_back", "list_push_back"],
  signature: listSignature({ array: "List", element: "Element" }),
  strict: false,
  doc: "Adds `element` at the end. A NULL list counts as empty.",
  examples: [{ sql: "array_append([1, 2], 3)", result: "[1, 2, 3]" }],
  kernel: ({ returns }) => ([list, element]) =>
    joinLists("array_append", returns, [listsOf(list), singletons(element)]),
});

export const arrayPrepend: ScalarFunction = defineScalar({
  name: "array_prepend",
  aliases: ["list_prepend", "array_push_front", "list_push_front"],
  signature: listSignature({ element: "Element", array: "List" }),
  strict: false,
  doc: "Adds `element` at the start. A NULL list counts as empty.",
  examples: [{ sql: "array_prepend(0, [1, 2])", result: "[0, 1, 2]" }],
  kernel: ({ returns }) => ([element, list]) =>
    joinLists("array_prepend", returns, [singletons(element), listsOf(list)]),
});

export const arrayConcat: ScalarFunction = defineScalar({
  name: "array_concat",
  aliases: ["array_cat", "list_concat", "list_cat"],
  signature: { forms: ["array: List, ..."], resolve: resolveConcat },
  strict: false,
  doc: "Joins lists end to end, skipping NULL ones. A list with fewer dimensions than the rest becomes one item.",
  examples: [
    { sql: "array_concat([1], [2, 3])", result: "[1, 2, 3]" },
    { sql: "array_concat([[1]], [2, 3])", result: "[[1], [2, 3]]" },
  ],
  kernel: ({ args, returns }) => (lists) => {
    const deepened = lists.map((list, i) => nest(listsOf(list), listDepth(returns) - listDepth(args[i].type)));
    return joinLists("array_concat", returns, deepened);
  },
});

function nest(lists: ListVector, levels: number): ListVector {
  return levels === 0 ? lists : nest(singletons(lists, lists.nulls), levels - 1);
}

function resolveConcat(args: readonly Argument[]): Resolution | undefined {
  const lists = args.map((arg) => LIST.coerce(valueType(arg.type)));
  if (lists.length === 0 || !lists.every((type) => type !== undefined)) return undefined;
  const item = commonType(lists.map((type) => firstItemType([type])));
  if (item) return { args: lists.map(() => listLike(lists, item)), returns: listLike(lists, item) };
  const leaf = commonType(lists.map(leafType));
  if (leaf === undefined) return undefined;
  const ofDepth = (depth: number): DataType => depth === 0 ? leaf : listLike(lists, ofDepth(depth - 1));
  const depths = lists.map(listDepth);
  return { args: depths.map(ofDepth), returns: ofDepth(depths.reduce((a, b) => Math.max(a, b))) };
}

export const arrayRepeat: ScalarFunction = defineScalar({
  name: "array_repeat",
  aliases: ["list_repeat"],
  signature: { args: { element: ANY, count: BIGINT }, returns: ([element]) => listLike([element], element) },
  strict: false,
  doc: "A list that holds `element` `count` times.",
  examples: [{ sql: "array_repeat('ab', 3)", result: "[ab, ab, ab]" }],
  kernel: ({ returns }) => ([element, count], length) => {
    const counts = doublesOf(count);
    const nulls = nullsOf(count);
    checkCopies("array_repeat", element, counts, nulls);
    const offsets = offsetsFor("array_repeat", length, nulls, (row) => counts[row]);
    return packedListVector(returns, take(element, ownersOf(offsets)), offsets, nulls);
  },
});

export const arrayResize: ScalarFunction = defineScalar({
  name: "array_resize",
  aliases: ["list_resize"],
  signature: listSignature({ array: "List", size: "Integer", value: "Element" }, { optional: 1 }),
  strict: false,
  doc: "Cuts a list to `size` items, or fills it up with `value`, which by default is NULL.",
  examples: [{ sql: "array_resize([1, 2], 4, 0)", result: "[1, 2, 0, 0]" }],
  // Measures the whole batch, and leaves the building to `call`.
  kernel: () => ([list, size, filler = constantVector(Null, null, list.length)]) => {
    checkCopies("array_resize", filler, doublesOf(size), nullsOfAny([list, size]));
    return undefined;
  },
  call(list: List | null, size: Exact | null, filler: Value = null) {
    if (list === null || size === null) return null;
    if (size < 0) throw new QuernError("execution", `array_resize needs a size of 0 or more, not ${size}`);
    noteValueBytes(ITEM_BYTES * Number(size));
    return Array.from({ length: Number(size) }, (_, i) => i < list.length ? list[i] : filler);
  },
});

/** Refuses too many copies of the elements, counting all that nested ones hold. */
function checkCopies(name: string, elements: Vector, counts: Float64Array, nulls: Nulls): void {
  let total = 0;
  for (let row = 0; row < counts.length; row++) {
    if (!isNullAt(nulls, row) && counts[row] > 0) total += counts[row] * weightOf(valueAt(elements, row));
    checkResultItems(name, total);
  }
}

/** A string weighs as much as an item for each so many bytes. */
const BYTES_PER_ITEM = 10;

function weightOf(value: Value): number {
  if (typeof value === "string" || value instanceof Uint8Array) return Math.max(1, value.length / BYTES_PER_ITEM);
  return Array.isArray(value) ? value.reduce((sum: number, item: Value) => sum + weightOf(item), 1) : 1;
}

export const arraysZip: ScalarFunction = defineScalar({
  name: "arrays_zip",
  aliases: ["list_zip", "array_zip"],
  signature: {
    args: { array: LIST },
    variadic: true,
    returns: (lists) => listType(structType(lists.map((list, i) => field(`${i + 1}`, firstItemType([list]))))),
  },
  strict: false,
  doc: "A list of structs, each with the items at one position of the lists. Short lists are filled with NULLs.",
  examples: [{ sql: "arrays_zip([1, 2], ['a'])", result: "[{1: 1, 2: a}, {1: 2, 2: NULL}]" }],
  kernel: ({ returns }) => (args, length) => {
    const lists = args.map(listsOf);
    const nulls = nullsOfAll(lists);
    const longest = (row: number): number => lists.reduce((most, list) => Math.max(most, sizeAt(list, row)), 0);
    const offsets = offsetsFor("arrays_zip", length, nulls, longest);
    const members = lists.map((list) => itemsFitting(list, offsets));
    return packedListVector(returns, structVector(firstItemType([returns]), offsets[length], members), offsets, nulls);
  },
});

export const flatten: ScalarFunction = defineScalar({
  name: "flatten",
  signature: {
    args: { array: LIST },
    returns([list]) {
      const { type: item } = (list as TypeOf<"list">).item;
      return listLike([list, item], item.kind === "list" ? item.item.type : item);
    },
  },
  doc: "Joins the lists in a list, which takes away one dimension.",
  examples: [{ sql: "flatten([[1, 2], NULL, [3]])", result: "[1, 2, 3]" }],
  prepare({ args }) {
    if (listDepth(args[0].type) === 1) return (list: List) => list;
    return (lists: readonly (List | null)[]) => lists.flatMap((list) => list ?? []);
  },
});
