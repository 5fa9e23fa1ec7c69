// Steps that keep or count some of the rows.
import { QuernError } from "../common/errors.ts";
import { checkOptionNames } from "../common/option_names.ts";
import {
  buildAggregate,
  buildAggregateCall,
  buildCall,
  buildFilter,
  buildLogical,
  buildSort,
  outputsOf,
} from "../plan/builder/mod.ts";
import { buildSample } from "../plan/builder/sample.ts";
import { columnExpr, type Expr, literal } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { Int64 } from "../types/data_type.ts";
import type { ColumnLike, OneOrMore } from "./expressions/types.ts";
import type { Step } from "./step.ts";

/** The size of a sample, as `rows` or as a `fraction`, and what makes it repeatable. */
export type SampleOptions =
  & ({ readonly rows: number; readonly fraction?: undefined } | {
    readonly fraction: number;
    readonly rows?: undefined;
  })
  & { readonly seed?: number };

/** The number of rows that `method` was asked for. */
export function rowCount(method: string, count: number): Expr {
  if (Number.isSafeInteger(count) && count >= 0) return literal(count, Int64);
  throw new QuernError("config", `${method} takes a whole number of rows`);
}

export function sample({ context, input }: Step, options: SampleOptions): Plan {
  checkOptionNames(options, ["rows", "fraction", "seed"]);
  const [option] = Object.entries(options).find(([, value]) => value !== undefined && typeof value !== "number") ?? [];
  if (option) throw new QuernError("config", `The option ${option} must be a number`, { option });
  const { rows, fraction, seed } = options;
  if ((rows === undefined) === (fraction === undefined)) {
    throw new QuernError("config", "sample needs either rows or fraction");
  }
  return buildSample(context, input, rows === undefined ? { fraction } : { rows }, seed);
}

export function dropNulls(step: Step, names: OneOrMore<ColumnLike> | undefined): Plan {
  const columns = names === undefined ? step.input.schema : [...step.columns([names])];
  const tests = columns.map((column) => buildCall(step.context, "is not null", [columnExpr(column)]));
  return tests.length === 0 ? step.input : buildFilter(step.input, buildLogical("and", tests));
}

/** Values that are equally frequent come in their own order. */
export function valueCounts(step: Step, name: ColumnLike): Plan {
  const { context, input } = step;
  const counted = { expr: buildAggregateCall(context, "count", []), name: "count" };
  const plan = buildAggregate(context, input, { keys: outputsOf([step.column(name)]) }, [counted]);
  const [value, count] = plan.schema.map(columnExpr);
  return buildSort(plan, [
    { expr: count, descending: true, nullsFirst: false },
    { expr: value, descending: false, nullsFirst: false },
  ]);
}
