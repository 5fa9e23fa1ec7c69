import { QuernError } from "../../common/errors.ts";
import { Int64, listType, Utf8 } from "../../types/data_type.ts";
import type { Exact } from "../../types/value.ts";
import { defineAggregate, type RowAggregate } from "../define_aggregate.ts";
import type { AggregateFunction, AggregateSite } from "../function.ts";
import { checkResultBytes } from "../result_size.ts";
import { BIGINT } from "../type_classes.ts";
import { constantArgument } from "./groups.ts";

/** A guess at what one member of a set costs. */
const MEMBER_BYTES = 32;

function bitsOfRows(site: AggregateSite): RowAggregate<Set<Exact>> {
  const bounds = site.args.slice(1).map((_, i) => constantArgument(site, i + 1, "range of bitstring_agg") as Exact);
  return {
    start: () => new Set(),
    add: (seen, value: Exact) => seen.add(value),
    finish(seen) {
      if (seen.size === 0) return null;
      const values = [...seen];
      const least = values.reduce((a, b) => b < a ? b : a);
      const greatest = values.reduce((a, b) => b > a ? b : a);
      const [low = least, high = greatest] = bounds;
      if (least < low || greatest > high) {
        const outlier = least < low ? least : greatest;
        throw new QuernError("execution", `bitstring_agg got ${outlier}, which is not from ${low} to ${high}`);
      }
      const placeOf = (value: Exact): number => Number(BigInt(value) - BigInt(low));
      checkResultBytes("bitstring_agg", placeOf(high) + 1);
      const digits = new Uint8Array(placeOf(high) + 1);
      for (const value of values) digits[placeOf(value)] = 1;
      return digits.join("");
    },
    partial: {
      type: listType(Int64),
      save: (seen) => [...seen],
      merge: (seen, others: Exact[]) => others.reduce((all, value) => all.add(value), seen),
    },
    byteSize: (seen) => MEMBER_BYTES * seen.size,
  };
}

export const bitstringAgg: AggregateFunction = defineAggregate({
  name: "bitstring_agg",
  doc: "A text with a binary digit for each integer from `min` to `max`, which is 1 where the group has that value. " +
    "Without them, the range is that of the group's values.",
  examples: [{ sql: "SELECT bitstring_agg(x, 1, 5) FROM (VALUES (4), (2), (4)) t(x)", result: "01010" }],
  signature: [
    { args: { value: BIGINT }, returns: Utf8 },
    { args: { value: BIGINT, min: BIGINT, max: BIGINT }, returns: Utf8 },
  ],
  rows: bitsOfRows,
});
