import { QuernError } from "../../common/errors.ts";
import { Int64, listType, Null, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { concatFlat } from "../../vector/concat.ts";
import { rowRange, take, takeOrNull } from "../../vector/take.ts";
import { constantVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { isNullAt, listsOf } from "../operands.ts";
import { sizeAt } from "./list_items.ts";
import { firstItemType, LIST } from "./list_signature.ts";

export const listReduce: ScalarFunction = defineScalar({
  name: "list_reduce",
  aliases: ["array_reduce", "reduce"],
  signature: {
    forms: ["array: List, lambda: (result, item, position?) -> Any"],
    resolve(args) {
      const list = args.length === 2 ? LIST.coerce(valueType(args[0].type)) : undefined;
      return list && { args: [list, firstItemType([list])], returns: firstItemType([list]) };
    },
  },
  lambdaParameters([list]) {
    const item = firstItemType([LIST.coerce(valueType(list.type)) ?? listType(Null)]);
    return [item, item, Int64];
  },
  strict: false,
  doc: "Folds a list into one value of its items' type. The lambda gets the result so far, which is at first the " +
    "first item, and each further item. An empty list is an error.",
  examples: [{ sql: "list_reduce([1, 2, 3], (sum, x) -> sum + x)", result: "6" }],
  // The lambda is evaluated once for each position, on all the lists that reach it.
  kernel: ({ returns }) => ([list], length, lambda) => {
    const lists = listsOf(list);
    let rows = rowRange(0, length).filter((row) => !isNullAt(lists.nulls, row));
    if (rows.some((row) => sizeAt(lists, row) === 0)) throw new QuernError("execution", "Cannot reduce an empty list");
    const itemsAt = (position: number): Vector =>
      take(lists.items, rows.map((row) => lists.starts[row] + position - 1));
    const finished: Vector[] = [];
    const picks = scratch.int32(length).fill(-1);
    let finishedCount = 0;
    let results = itemsAt(1);
    for (let position = 2; rows.length > 0; position++) {
      const places = rowRange(0, rows.length);
      const ending = places.filter((place) => sizeAt(lists, rows[place]) < position);
      for (const place of ending) picks[rows[place]] = finishedCount++;
      if (ending.length > 0) finished.push(take(results, ending));
      const going = places.filter((place) => sizeAt(lists, rows[place]) >= position);
      rows = going.map((place) => rows[place]);
      if (rows.length === 0) break;
      results = lambda!([take(results, going), itemsAt(position), constantVector(Int64, position, rows.length)], rows);
    }
    return finishedCount === 0
      ? constantVector(returns, null, length)
      : takeOrNull(concatFlat(returns, finished), picks);
  },
});
