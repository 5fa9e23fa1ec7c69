// Aggregates of the items of each list. A row is a group, so the aggregate's own accumulator does the work.
import { QuernError } from "../../common/errors.ts";
import { withoutPauses } from "../../common/pausing.ts";
import type { Settings } from "../../common/settings.ts";
import { type DataType, Float64, Utf8, valueType } from "../../types/data_type.ts";
import { orderingOf } from "../../types/ordering.ts";
import type { ValueKey } from "../../types/value.ts";
import { castKernel } from "../../vector/cast/mod.ts";
import { gatherInt32, take, withNulls } from "../../vector/take.ts";
import { valuesOf } from "../../vector/values.ts";
import { numberVector, type Vector } from "../../vector/vector.ts";
import { AGGREGATE_FUNCTIONS } from "../aggregate/mod.ts";
import { defineScalar } from "../define_scalar.ts";
import type { AggregateFunction, Argument, Resolution, ScalarFunction } from "../function.ts";
import { listsOf } from "../operands.ts";
import { FunctionRegistry } from "../registry.ts";
import { resolveCall } from "../signature.ts";
import { ANY, STRING } from "../type_classes.ts";
import { itemsFitting, offsetsFor, ownersOf, sizeAt } from "./list_items.ts";
import { firstItemType, LIST } from "./list_signature.ts";

const AGGREGATES = new FunctionRegistry(AGGREGATE_FUNCTIONS);

interface ResolvedAggregate extends Resolution {
  readonly definition: AggregateFunction;
  /** The item, and any further arguments. */
  readonly given: readonly Argument[];
}

function resolveAggregate(
  name: unknown,
  list: DataType,
  more: readonly Argument[],
  settings: Settings,
): ResolvedAggregate {
  if (typeof name !== "string") throw new QuernError("plan", "The aggregate of list_aggregate must be a constant name");
  const lowerCase = name.toLowerCase();
  // `group_concat` is `string_agg` for items of any type, and needs no separator.
  const definition = AGGREGATES.get("aggregate", lowerCase === "string_agg" ? "group_concat" : lowerCase);
  const given = [{ type: firstItemType([valueType(list)]), nullable: true }, ...more];
  return { ...resolveCall(definition, given, settings), definition, given };
}

const listAggregate: ScalarFunction = defineScalar({
  name: "list_aggregate",
  aliases: ["list_aggr", "array_aggregate", "array_aggr", "aggregate"],
  signature: {
    args: { array: LIST, name: STRING, argument: ANY },
    optional: 1,
    variadic: true,
    returns: ([list], [, name, ...more], settings) => resolveAggregate(name.constant, list, more, settings).returns,
  },
  strict: false,
  doc: "Applies the built-in aggregate of that name to the items of a list, and to any further arguments.",
  examples: [{ sql: "list_aggregate([2, 4, 9], 'median')", result: "4.0" }],
  load: () => AGGREGATES.load(AGGREGATE_FUNCTIONS.map(({ name }) => name)),
  kernel(site) {
    const [list, name, ...more] = site.args;
    const { definition, given, args: types } = resolveAggregate(name.constant, list.type, more, site.settings);
    const casts = given.map(({ type }, i) => castKernel(type, types[i]));
    const args = given.map((arg, i) => ({ ...arg, type: types[i] }));
    return ([list, , ...more], length) => {
      const lists = listsOf(list);
      const offsets = offsetsFor("list_aggregate", length, lists.nulls, (row) => sizeAt(lists, row));
      const owners = ownersOf(offsets);
      const items = [itemsFitting(lists, offsets), ...more.map((vector) => take(vector, owners))];
      const inputs = items.map((vector, i) => casts[i](vector));
      const rows = definition.readsCounts ? counted(inputs[0], owners) : { inputs, owners };
      const accumulator = definition.accumulator({ ...site, args, ignoreNulls: false, descending: false });
      accumulator.resize(length);
      if (rows.owners.length > 0) accumulator.update(rows.inputs, rows.owners);
      if (accumulator.prepare) withoutPauses(accumulator.prepare());
      return withNulls(accumulator.finish(0, length), lists.nulls);
    };
  },
});

/** Each list's different items that are not NULL, and how often each comes. */
function counted(items: Vector, owners: Int32Array): { inputs: Vector[]; owners: Int32Array } {
  const ordering = orderingOf(valueType(items.type));
  const placeOf = new Map<ValueKey, number>();
  const firsts: number[] = [];
  const counts: number[] = [];
  for (const [item, value] of valuesOf(items).entries()) {
    if (owners[item] !== owners[item - 1]) placeOf.clear();
    if (value === null) continue;
    const key = ordering.key(value);
    if (!placeOf.has(key)) placeOf.set(key, firsts.push(item) - 1);
    const place = placeOf.get(key)!;
    counts[place] = (counts[place] ?? 0) + 1;
  }
  const picks = Int32Array.from(firsts);
  return {
    inputs: [take(items, picks), numberVector(Float64, Float64Array.from(counts))],
    owners: gatherInt32(owners, picks),
  };
}

function defineListAggregate(aggregate: string, list: string, result: string): ScalarFunction {
  const name = `list_${aggregate}`;
  return defineScalar({
    name,
    signature: {
      args: { array: LIST },
      returns: ([type], _, settings) => resolveAggregate(aggregate, type, [], settings).returns,
    },
    doc: `The aggregate \`${aggregate}\` of the items of a list.`,
    examples: [{ sql: `${name}(${list})`, result }],
    expand: ([items], { call, literal }) => call("list_aggregate", items, literal(aggregate, Utf8)),
  });
}

export const LIST_AGGREGATES: readonly ScalarFunction[] = [
  listAggregate,
  defineListAggregate("approx_count_distinct", "[1, 1, 2]", "2"),
  defineListAggregate("avg", "[1, 2]", "1.5"),
  defineListAggregate("bit_and", "[5, 3]", "1"),
  defineListAggregate("bit_or", "[5, 3]", "7"),
  defineListAggregate("bit_xor", "[5, 3]", "6"),
  defineListAggregate("bool_and", "[true, false]", "false"),
  defineListAggregate("bool_or", "[true, false]", "true"),
  defineListAggregate("count", "[1, NULL, 3]", "2"),
  defineListAggregate("entropy", "[1, 2]", "1.0"),
  defineListAggregate("histogram", "[5, 5, 7]", "{5: 2, 7: 1}"),
  defineListAggregate("kurtosis", "[1, 1, 3, 3]", "-6.0"),
  defineListAggregate("kurtosis_pop", "[1, 3]", "-2.0"),
  defineListAggregate("mad", "[1.0, 2.0, 9.0]", "1.0"),
  defineListAggregate("median", "[1.0, 2.0, 9.0]", "2.0"),
  defineListAggregate("mode", "[5, 5, 7]", "5"),
  defineListAggregate("sem", "[1, 1, 3, 3]", "0.5"),
  defineListAggregate("skewness", "[1, 2, 3]", "0.0"),
  defineListAggregate("stddev_pop", "[1, 3]", "1.0"),
  defineListAggregate("stddev_samp", "[1, 2, 3]", "1.0"),
  defineListAggregate("string_agg", "[1, 2]", "1,2"),
  defineListAggregate("var_pop", "[1, 3]", "1.0"),
  defineListAggregate("var_samp", "[1, 3]", "2.0"),
];
