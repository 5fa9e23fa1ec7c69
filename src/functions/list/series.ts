// Series as lists.
import type { Value } from "../../types/value.ts";
import { concatFlat } from "../../vector/concat.ts";
import { valueAt } from "../../vector/values.ts";
import { packedListVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { CallSite, Kernel, ScalarFunction } from "../function.ts";
import { isNullAt, nullsOfAny } from "../operands.ts";
import { checkResultItems } from "../result_size.ts";
import { SERIES_SIGNATURE, seriesOf } from "../table/series.ts";
import { offsetsFor } from "./list_items.ts";
import { firstItemType } from "./list_signature.ts";

export const generateSeries: ScalarFunction = defineScalar({
  name: "generate_series",
  signature: SERIES_SIGNATURE,
  doc: "A list from `start` (by default 0) to `stop`, inclusive, in steps of `step` (by default 1).",
  examples: [{ sql: "generate_series(1, 7, 3)", result: "[1, 4, 7]" }],
  kernel: (site) => seriesKernel("generate_series", site, true),
});

export const range: ScalarFunction = defineScalar({
  name: "range",
  signature: SERIES_SIGNATURE,
  doc: "As `generate_series`, but without `stop` itself.",
  examples: [
    { sql: "range(3)", result: "[0, 1, 2]" },
    { sql: "range(DATE '2024-01-01', DATE '2024-03-01', INTERVAL '1 month')", result: "[2024-01-01, 2024-02-01]" },
  ],
  kernel: (site) => seriesKernel("range", site, false),
});

function seriesKernel(name: string, { returns }: CallSite, includesStop: boolean): Kernel {
  const type = firstItemType([returns]);
  return (args, length) => {
    const nulls = nullsOfAny(args);
    const valuesAt = (row: number): Value[] => args.map((arg) => valueAt(arg, row));
    const rows = Array.from(
      { length },
      (_, row) => isNullAt(nulls, row) ? null : seriesOf(type, valuesAt(row), includesStop),
    );
    checkResultItems(name, rows.reduce((total, series) => total + (series?.estimatedCount ?? 0), 0));
    const lists = rows.map((series) => series?.next(Infinity));
    const offsets = offsetsFor(name, length, nulls, (row) => lists[row]!.length);
    return packedListVector(returns, concatFlat(type, lists.filter((list) => list !== undefined)), offsets, nulls);
  };
}
