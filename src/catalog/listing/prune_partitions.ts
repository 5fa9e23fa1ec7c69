// Leaving out folders by filters that read only partition columns, whatever their form.
import { type Expr, literal } from "../../plan/expr.ts";
import { rewriteExpr, someExpr } from "../../plan/walk_expr.ts";
import type { Field } from "../../types/data_type.ts";
import type { Value } from "../../types/value.ts";
import { EVERY_FOLDER, type FolderTest } from "./list_files.ts";
import { leadingValues } from "./partitions.ts";

/** Tells whether a condition that reads no column may be true. It says yes whenever it cannot be sure. */
export type ConstantTest = (condition: Expr) => boolean;

/** Tells whether rows with these values in the partition columns may be wanted. */
type PartitionTest = (values: readonly Value[]) => boolean;

/** The test that `filters` make of the partition columns `fields`. */
function partitionTest(
  fields: readonly Field[],
  filters: readonly Expr[],
  mayBeTrue: ConstantTest,
): PartitionTest {
  const positions = new Map(fields.map(({ name }, position) => [name, position]));
  const usable = filtersOf(fields, filters);
  const fill = (filter: Expr, values: readonly Value[]): Expr =>
    rewriteExpr(filter, (part) => {
      return part.kind === "column" ? literal(values[positions.get(part.column.name)!], part.type) : part;
    });
  return (values) => usable.every((filter) => mayBeTrue(fill(filter, values)));
}

/** The test that `filters` make of a folder, by the partition columns that it and those above it give values. */
export function folderTest(fields: readonly Field[], filters: readonly Expr[], mayBeTrue: ConstantTest): FolderTest {
  const usable = filtersOf(fields, filters);
  if (usable.length === 0) return EVERY_FOLDER;
  const testsByDepth = fields.map((_, i) => partitionTest(fields.slice(0, i + 1), usable, mayBeTrue));
  const passes: FolderTest = (folders) => {
    const values = leadingValues(folders, fields) ?? [];
    return values.length === 0 || testsByDepth[values.length - 1](values);
  };
  const verdicts = new Map<string, boolean>([["", true]]);
  return function isWanted(folders: readonly string[]): boolean {
    const path = folders.join("/");
    if (!verdicts.has(path)) verdicts.set(path, isWanted(folders.slice(0, -1)) && passes(folders));
    return verdicts.get(path)!;
  };
}

/** Those that read no other columns than `fields`. */
function filtersOf(fields: readonly Field[], filters: readonly Expr[]): Expr[] {
  // A lambda's parameter could have a partition column's name.
  const readsOther = (part: Expr): boolean =>
    part.kind === "lambda" || (part.kind === "column" && !fields.some(({ name }) => name === part.column.name));
  return fields.length === 0 ? [] : filters.filter((filter) => !someExpr(filter, readsOther));
}
