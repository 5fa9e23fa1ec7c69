// Histograms whose bins are given.
import { QuernError } from "../../common/errors.ts";
import { withoutPauses } from "../../common/pausing.ts";
import { commonType } from "../../types/coercion.ts";
import { type DataType, isExact, listType, mapType, UInt64, valueType } from "../../types/data_type.ts";
import { compareValues, exactRange, type Value } from "../../types/value.ts";
import { concatFlat } from "../../vector/concat.ts";
import { rowComparer } from "../../vector/value_order.ts";
import { vectorOf } from "../../vector/values.ts";
import type { FlatVector } from "../../vector/vector.ts";
import { defineAggregate } from "../define_aggregate.ts";
import type { AggregateFunction, AggregateSite, MergingAccumulator, Signature } from "../function.ts";
import { constantArgument } from "./groups.ts";
import { Slots } from "./slots.ts";

const SIGNATURE: Signature = {
  forms: ["value: Any, bins: List"],
  resolve(args) {
    const [value, bins] = args.map(({ type }) => valueType(type));
    const type = args.length === 2 && bins.kind === "list" ? commonType([value, bins.item.type]) : undefined;
    if (type === undefined || !(isExact(type) || type.kind === "float" || type.kind === "string")) return undefined;
    return { args: [type, listType(type)], returns: mapType(type, UInt64) };
  },
};

/** The key under which the values that no bin takes are counted. */
function otherKey(type: DataType): Value {
  if (type.kind === "string") return "";
  return type.kind === "float" ? Infinity : exactRange(type)[1];
}

function boundsOf(site: AggregateSite, name: string): Value[] {
  const given = constantArgument(site, 1, `bins given to ${name}`) as readonly Value[] | null;
  if (given === null || given.includes(null)) throw new QuernError("plan", `The bins given to ${name} cannot be NULL`);
  const sorted = given.toSorted((a, b) => compareValues(a, b));
  return sorted.filter((bound, i) => i === 0 || compareValues(sorted[i - 1], bound) !== 0);
}

/** One slot counts each bin, and a last one the other values. */
function binned(site: AggregateSite, name: string, takesOnlyEqual: boolean): MergingAccumulator {
  const { type } = site.args[0];
  const bounds = boundsOf(site, name);
  const other = bounds.length;
  const width = other + 1;

  function add(slots: Float64Array, [values]: readonly FlatVector[], groups: Int32Array): void {
    const compare = withoutPauses(rowComparer(concatFlat(type, [vectorOf(type, bounds), values])));
    for (let row = 0; row < groups.length; row++) {
      let bin = 0;
      for (let end = other; bin < end;) {
        const middle = (bin + end) >>> 1;
        if (compare(middle, other + row) < 0) bin = middle + 1;
        else end = middle;
      }
      if (takesOnlyEqual && compare(bin, other + row) !== 0) bin = other;
      slots[groups[row] * width + bin]++;
    }
  }

  function result(slots: Float64Array, at: number): Value {
    if (slots.subarray(at, at + width).every((count) => count === 0)) return null;
    const entries = bounds.map((bound, bin): [Value, number] => [bound, slots[at + bin]]);
    if (slots[at + other] === 0) return entries;
    const key = otherKey(type);
    const twin = entries.find(([bound]) => compareValues(bound, key) === 0);
    if (twin) twin[1] += slots[at + other];
    return twin ? entries : [...entries, [key, slots[at + other]]];
  }

  return new Slots({ width, add, result }, site.returns);
}

export const BINNED_HISTOGRAMS: readonly AggregateFunction[] = [
  defineAggregate({
    name: "histogram_bins",
    doc: "A map from each of the `bins` to the number of values up to it and above the one before. Any beyond the " +
      "last are counted under the greatest value of the type, or for text the empty string.",
    examples: [{
      sql: "SELECT histogram_bins(x, [10, 20]) FROM (VALUES (3), (10), (15)) t(x)",
      result: "{10: 2, 20: 1}",
    }],
    signature: SIGNATURE,
    accumulator: (site) => binned(site, "histogram", false),
  }),
  defineAggregate({
    name: "histogram_exact",
    doc: "As `histogram_bins`, but a bin counts only the values that are equal to it.",
    examples: [{ sql: "SELECT histogram_exact(x, [1, 2]) FROM (VALUES (1), (1)) t(x)", result: "{1: 2, 2: 0}" }],
    signature: SIGNATURE,
    accumulator: (site) => binned(site, "histogram_exact", true),
  }),
];
