// Samples. Each row draws a random number, and those with the least are kept.
import { QuernError } from "../../common/errors.ts";
import { Float64, Int64 } from "../../types/data_type.ts";
import { type Expr, literal, type SortKey } from "../expr.ts";
import type { Plan } from "../plan.ts";
import { buildWindowCall } from "./aggregate_call.ts";
import { buildCall } from "./call.ts";
import type { BuildContext } from "./context.ts";
import { buildRowNumber, buildRowsWhere } from "./positions.ts";
import { buildLimit } from "./relation.ts";
import { buildSort } from "./sort.ts";

/** A number of rows, or a fraction of them. Unless that is to be `exact`, it is each row's chance. */
export type SampleSize = { readonly rows: number } | { readonly fraction: number; readonly exact?: boolean };

/** With a seed, a row's draw depends only on its position, so the same input gives the same sample. */
export function buildSample(context: BuildContext, input: Plan, size: SampleSize, seed?: number): Plan {
  if (seed !== undefined && !Number.isSafeInteger(seed)) {
    throw new QuernError("plan", `A sample's seed must be an integer, but is ${seed}`);
  }
  const draw = seed === undefined
    ? buildCall(context, "random", [])
    : buildCall(context, "seeded_random", [literal(seed, Int64), buildRowNumber(context)]);
  const order: SortKey[] = [{ expr: draw, descending: false, nullsFirst: false }];
  if ("rows" in size) {
    if (!Number.isSafeInteger(size.rows) || size.rows < 0) {
      throw new QuernError("plan", `A sample takes a whole number of rows, not ${size.rows}`);
    }
    return buildLimit(buildSort(input, order), { fetch: literal(size.rows, Int64) });
  }
  if (!(size.fraction >= 0 && size.fraction <= 1)) {
    throw new QuernError("plan", `A sample takes from 0% to 100% of the rows, not ${100 * size.fraction}%`);
  }
  const fraction = literal(size.fraction, Float64);
  if (!size.exact) return buildRowsWhere(input, buildCall(context, "<", [draw, fraction]));
  const total = buildWindowCall(context, "count", [], { partitionBy: [], orderBy: [] });
  const wanted: Expr = buildCall(context, "round", [buildCall(context, "*", [total, fraction])]);
  return buildRowsWhere(input, buildCall(context, "<=", [buildRowNumber(context, order), wanted]));
}
