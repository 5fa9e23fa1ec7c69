import { QuernError } from "../../common/errors.ts";
import { Int32 } from "../../types/data_type.ts";
import { defineAggregate } from "../define_aggregate.ts";
import type { AggregateFunction } from "../function.ts";
import { ANY } from "../type_classes.ts";

/** The plan builder answers it from the grouping sets, so only a call outside a grouped query gets an accumulator. */
export const grouping: AggregateFunction = defineAggregate({
  name: "grouping",
  aliases: ["grouping_id"],
  doc: "A bit for each key, the last key's lowest: 1 where the row's grouping set leaves that key out.",
  examples: [{
    sql: "SELECT grouping(x) AS g FROM (VALUES (1)) t(x) GROUP BY ROLLUP (x) ORDER BY g DESC LIMIT 1",
    result: "1",
  }],
  signature: { args: { key: ANY }, variadic: true, returns: Int32 },
  accumulator() {
    throw new QuernError("plan", "grouping() can only be used on the keys of a GROUP BY");
  },
});
