// Picking items of a list by their positions or their order.
import { QuernError } from "../../common/errors.ts";
import { Bool, Int64, listType, Utf8 } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { STRING } from "../type_classes.ts";
import { comparingItems } from "./equal_items.ts";
import { firstItemType, LIST, type List, listLike, sublistType } from "./list_signature.ts";
import { isFirstOption } from "./order.ts";

function defineEnd(end: "first" | "last", index: number, result: string): ScalarFunction {
  return defineScalar({
    name: `list_${end}`,
    signature: { args: { array: LIST }, returns: firstItemType },
    doc: `The ${end} item.`,
    examples: [{ sql: `list_${end}([10, 20, 30])`, result }],
    expand: ([list], { call, literal }) => call("array_element", list, literal(index, Int64)),
  });
}

function notNull<Item>(item: Item | null, place: string): Item {
  if (item === null) throw new QuernError("execution", `The ${place} cannot hold NULL`);
  return item;
}

export const SELECTING_FUNCTIONS: readonly ScalarFunction[] = [
  defineEnd("first", 1, "10"),
  defineScalar({
    name: "list_grade_up",
    aliases: ["array_grade_up", "grade_up"],
    signature: { args: { array: LIST, desc: STRING, nulls_first: STRING }, optional: 2, returns: listType(Int64) },
    doc: "The positions of the items, in the order that sorts them. NULLs come last unless it is told otherwise.",
    examples: [{ sql: "list_grade_up([30, 10, 20])", result: "[2, 3, 1]" }],
    prepare: comparingItems(({ compare }, list: List, direction: string = "ASC", nullOrder: string = "NULLS LAST") => {
      const sign = isFirstOption(direction, "ASC", "DESC") ? 1 : -1;
      const positions = list.map((_, i) => i + 1);
      const nulls = positions.filter((position) => list[position - 1] === null);
      const sorted = positions.filter((position) => list[position - 1] !== null)
        .sort((a, b) => sign * compare(list[a - 1]!, list[b - 1]!));
      return isFirstOption(nullOrder, "NULLS FIRST", "NULLS LAST") ? [...nulls, ...sorted] : [...sorted, ...nulls];
    }),
  }),
  defineEnd("last", -1, "30"),
  defineScalar({
    name: "list_reverse_sort",
    aliases: ["array_reverse_sort"],
    signature: { args: { array: LIST, nulls_first: STRING }, optional: 1, returns: sublistType },
    doc: "Sorts a list from its greatest item down. NULLs come last unless it is told `'NULLS FIRST'`.",
    examples: [{ sql: "list_reverse_sort([1, NULL, 3])", result: "[3, 1, NULL]" }],
    expand: ([list, nullOrder], { call, literal }) =>
      call("array_sort", list, literal("DESC", Utf8), nullOrder ?? literal("NULLS LAST", Utf8)),
  }),
  defineScalar({
    name: "list_select",
    aliases: ["array_select"],
    signature: {
      args: { array: LIST, positions: listType(Int64) },
      returns: (types) => listLike(types, firstItemType(types)),
    },
    doc: "The items at the given positions, from 1, and NULL for a position that the list lacks.",
    examples: [{ sql: "list_select([10, 20, 30], [3, 1])", result: "[30, 10]" }],
    call: (list: List, positions: readonly (Exact | null)[]) =>
      positions.map((position) => list[Number(notNull(position, "positions of list_select")) - 1] ?? null),
  }),
  defineScalar({
    name: "list_unique",
    aliases: ["array_unique"],
    signature: { args: { array: LIST }, returns: Int64 },
    doc: "The number of different items that are not NULL.",
    examples: [{ sql: "list_unique([1, 1, NULL, 2])", result: "2" }],
    expand: ([list], { call, cast }) =>
      cast(call("array_length", call("array_distinct", call("array_compact", list))), Int64),
  }),
  defineScalar({
    name: "list_where",
    aliases: ["array_where"],
    signature: {
      args: { array: LIST, mask: listType(Bool) },
      returns: (types) => listLike(types, firstItemType(types)),
    },
    doc: "The items at the positions where `mask` is true.",
    examples: [{ sql: "list_where([10, 20, 30], [true, false, true])", result: "[10, 30]" }],
    call: (list: List, mask: readonly (boolean | null)[]) =>
      mask.flatMap((isKept, i) => notNull(isKept, "mask of list_where") ? [list[i] ?? null] : []),
  }),
];
