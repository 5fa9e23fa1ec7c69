import { QuernError } from "../../common/errors.ts";
import { commonType } from "../../types/coercion.ts";
import { type DataType, Int64, listType, Null, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { concatFlat } from "../../vector/concat.ts";
import { rowRange, take, takeOrNull } from "../../vector/take.ts";
import { constantVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, ScalarFunction } from "../function.ts";
import { isNullAt, listsOf } from "../operands.ts";
import { sizeAt } from "./list_items.ts";
import { firstItemType, LIST } from "./list_signature.ts";

const LAMBDA = "lambda: (result, item, position?) -> Any";

/** The result holds both the items and the initial value, or has the latter's type where none does. */
function typesOf([given, initial]: readonly Argument[]): { list: DataType; result: DataType } | undefined {
  const list = LIST.coerce(valueType(given.type));
  if (list === undefined) return undefined;
  const item = firstItemType([list]);
  if (initial === undefined) return { list, result: item };
  const start = valueType(initial.type);
  return { list, result: start.kind === "string" ? start : commonType([item, start]) ?? start };
}

export const listReduce: ScalarFunction = defineScalar({
  name: "list_reduce",
  aliases: ["array_reduce", "reduce"],
  signature: {
    forms: [`array: List, ${LAMBDA}`, `array: List, initial: Any, ${LAMBDA}`],
    resolve(args) {
      const types = args.length === 2 || args.length === 3 ? typesOf(args.slice(0, -1)) : undefined;
      return types && { args: [types.list, ...args.slice(1).map(() => types.result)], returns: types.result };
    },
  },
  lambdaParameters(args) {
    const { list, result } = typesOf(args) ?? { list: listType(Null), result: Null };
    return [result, firstItemType([list]), Int64];
  },
  strict: false,
  doc: "Folds a list into one value. The lambda gets the result so far, and each further item. That result starts as " +
    "`initial`, which in SQL may also follow the lambda. Without it, it is the first item, and an empty list is an error.",
  examples: [
    { sql: "list_reduce([1, 2, 3], (sum, x) -> sum + x)", result: "6" },
    { sql: "list_reduce([1, 2, 3], (sum, x) -> sum + x, 0.5)", result: "6.5" },
  ],
  // The lambda is evaluated once for each position, on all the lists that reach it.
  kernel: ({ returns }) => ([list, initial], length, lambda) => {
    const lists = listsOf(list);
    let rows = rowRange(0, length).filter((row) => !isNullAt(lists.nulls, row));
    if (!initial && rows.some((row) => sizeAt(lists, row) === 0)) {
      throw new QuernError("execution", "Cannot reduce an empty list");
    }
    const itemsAt = (position: number): Vector =>
      take(lists.items, rows.map((row) => lists.starts[row] + position - 1));
    const finished: Vector[] = [];
    const picks = scratch.int32(length).fill(-1);
    let finishedCount = 0;
    let results = initial ? take(initial, rows) : itemsAt(1);
    for (let position = initial ? 1 : 2; rows.length > 0; position++) {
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
