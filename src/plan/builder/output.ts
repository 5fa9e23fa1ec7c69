// The columns that expressions become.
import { type Column, type ColumnExpr, columnExpr, type ColumnId, type Expr, newColumn } from "../expr.ts";
import { isNullable } from "../expr_properties.ts";
import type { Plan, ProjectPlan } from "../plan.ts";
import { exprName, isPlainColumn } from "../print_expr.ts";
import { collatedMetadata } from "./collation.ts";
import { withNoteOf } from "./detected_columns.ts";
import { holding } from "./written_digits.ts";

/** A result column. Without a name, a plain column keeps its name and relation; anything else is named for its text. */
export interface Output {
  readonly expr: Expr;
  readonly name?: string;
}

export function outputsOf(columns: readonly Column[]): Output[] {
  return columns.map((column) => ({ expr: columnExpr(column) }));
}

/** The output with its name written out where it comes from its text, so that a rewrite cannot change it. */
export function withFixedName({ expr, name }: Output): Output {
  return { expr, name: name ?? (isPlainColumn(expr) ? undefined : exprName(expr)) };
}

/** The name of the output's column. */
export function outputName(output: Output): string {
  return withFixedName(output).name ?? (output.expr as ColumnExpr).column.name;
}

/** A new column for the output. */
export function columnFor(output: Output): Column {
  const { expr, name } = withFixedName(output);
  if (name === undefined && expr.kind === "column") {
    return withNoteOf([expr], holding([expr], newColumn(expr.column, expr.column.relation)));
  }
  const field = { name: name!, type: expr.type, nullable: isNullable(expr), metadata: collatedMetadata(expr) };
  return withNoteOf([expr], holding([expr], newColumn(field)));
}

/** The columns for outputs over `input`. One of its own that is passed on as it is keeps its id, once. */
export function columnsFor(input: Plan, outputs: readonly Output[]): Column[] {
  const unused = new Map<ColumnId, Column>();
  for (const column of input.schema) unused.set(column.id, column);
  return outputs.map(withFixedName).map((output) => {
    const { expr, name } = output;
    const own = expr.kind === "column" && !expr.collation ? unused.get(expr.column.id) : undefined;
    if (!own || (name !== undefined && (name !== own.name || own.relation !== null))) return columnFor(output);
    unused.delete(own.id);
    return own;
  });
}

/** A projection of expressions that need no other node. */
export function projectNode(input: Plan, outputs: readonly Output[]): ProjectPlan {
  return { kind: "project", input, exprs: outputs.map(({ expr }) => expr), schema: columnsFor(input, outputs) };
}

/** The plan as a file holds it: columns that only their tables told apart become `a`, `a:1` and so on. */
export function withUniqueNames(input: Plan): Plan {
  const names = uniqueNames(input.schema.map(({ name }) => name), ":");
  if (input.schema.every(({ name }, i) => name === names[i])) return input;
  return projectNode(input, input.schema.map((column, i) => ({ expr: columnExpr(column), name: names[i] })));
}

/** The names, with `separator` and a number after each that has come before. */
export function uniqueNames(names: readonly string[], separator: string): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  return names.map((name) => {
    let count = repeats.get(name) ?? 0;
    while (count > 0 && taken.has(`${name}${separator}${count}`)) count++;
    repeats.set(name, count + 1);
    return count === 0 ? name : `${name}${separator}${count}`;
  });
}
