// Leaving out files by filters that read only partition columns, whatever their form.
import { type Expr, literal } from "../../plan/expr.ts";
import { rewriteExpr, someExpr } from "../../plan/walk_expr.ts";
import type { Field } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";

/** Tells whether a condition that reads no column may be true. It says yes whenever it cannot be sure. */
export type ConstantTest = (condition: Expr) => boolean;

/** Tells whether rows with these values in the partition columns may be wanted. */
export type PartitionTest = (values: readonly Value[]) => boolean;

/** The test that `filters` make of the partition columns `fields`. */
export function partitionTest(
  fields: readonly Field[],
  filters: readonly Expr[],
  mayBeTrue: ConstantTest,
): PartitionTest {
  const positions = new Map(fields.map(({ name }, position) => [name, position]));
  // A lambda's parameter could have a partition column's name.
  const readsOther = (part: Expr): boolean =>
    part.kind === "lambda" || (part.kind === "column" && !positions.has(part.column.name));
  const usable = fields.length === 0 ? [] : filters.filter((filter) => !someExpr(filter, readsOther));

  const fill = (filter: Expr, values: readonly Value[]): Expr =>
    rewriteExpr(filter, (part) => {
      return part.kind === "column" ? literal(values[positions.get(part.column.name)!], part.type) : part;
    });
  // The files of one folder share their list of values.
  const verdicts = new Map<readonly Value[], boolean>();
  return (values) => {
    if (!verdicts.has(values)) verdicts.set(values, usable.every((filter) => mayBeTrue(fill(filter, values))));
    return verdicts.get(values)!;
  };
}
