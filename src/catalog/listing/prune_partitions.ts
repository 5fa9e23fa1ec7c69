// Leaving out files by filters that read only partition columns, whatever their form.
import { type Expr, literal } from "../../plan/expr.ts";
import { rewriteExpr, someExpr } from "../../plan/walk_expr.ts";
import type { Field } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import type { TableFile } from "./file_set.ts";

/** Tells whether a condition that reads no column may be true. It says yes whenever it cannot be sure. */
export type ConstantTest = (condition: Expr) => boolean;

/** The files whose partition may pass all the filters. */
export function prunePartitions(
  files: readonly TableFile[],
  fields: readonly Field[],
  filters: readonly Expr[],
  mayBeTrue: ConstantTest,
): readonly TableFile[] {
  const positions = new Map(fields.map(({ name }, position) => [name, position]));
  const readsOther = (part: Expr): boolean =>
    part.kind === "lambda" || (part.kind === "column" && !positions.has(part.column.name));
  const usable = fields.length === 0 ? [] : filters.filter((filter) => !someExpr(filter, readsOther));
  if (usable.length === 0) return files;

  const fill = (filter: Expr, values: readonly Value[]): Expr =>
    rewriteExpr(
      filter,
      (part) => part.kind === "column" ? literal(values[positions.get(part.column.name)!], part.type) : part,
    );
  // The files of one folder share their list of values.
  const verdicts = new Map<readonly Value[], boolean>();
  return files.filter(({ partition }) => {
    if (!verdicts.has(partition)) verdicts.set(partition, usable.every((filter) => mayBeTrue(fill(filter, partition))));
    return verdicts.get(partition);
  });
}
