// `input_file_name()` and `file_row_index()` are columns in disguise: each call becomes one more column of its scan.
import { QuernError } from "../../common/errors.ts";
import { type Column, columnExpr, type Expr, newColumn } from "../../plan/expr.ts";
import type { Plan, ScanPlan } from "../../plan/plan.ts";
import { rewriteExpr } from "../../plan/walk_expr.ts";
import { mapExprs, mapInputs } from "../../plan/walk_plan.ts";
import type { Field } from "../../types/data_type.ts";
import { FILE_FIELDS, isFileSource } from "./file_fields.ts";

/** Replaces each call with a column of the one table over files that its query reads. */
export function bindFileFunctions(original: Plan): Plan {
  const columns = new Map<string, Column>();
  const plan = mapExprs(mapInputs(original, bindFileFunctions), (expr) => rewriteExpr(expr, replace));
  if (columns.size === 0) return plan;

  let exposing = plan;
  for (const column of columns.values()) exposing = exposeInInputs(exposing, column);
  const { schema } = original;
  if (exposing.schema.length === schema.length) return exposing;
  return { kind: "project", input: exposing, exprs: schema.map(columnExpr), schema };

  function replace(part: Expr): Expr {
    if (part.kind === "subquery") {
      const inner = bindFileFunctions(part.plan);
      return inner === part.plan ? part : { ...part, plan: inner };
    }
    const field = fileFieldOf(part);
    if (field === undefined) return part;
    if (!columns.has(field.name)) columns.set(field.name, newColumn(field));
    return columnExpr(columns.get(field.name)!);
  }
}

/** Whether it is a call that `bindFileFunctions` replaces. */
export function isFileFunction(expr: Expr): boolean {
  return fileFieldOf(expr) !== undefined;
}

function fileFieldOf(expr: Expr): Field | undefined {
  return expr.kind === "call" && expr.args.length === 0
    ? FILE_FIELDS.find(({ name }) => name === expr.name)
    : undefined;
}

function exposeInInputs(plan: Plan, column: Column): Plan {
  const { result, count } = exposeBelow(plan, column);
  if (count === 1) return result;
  const reason = count === 0 ? "needs a table over files" : "cannot tell which of several tables over files is meant";
  const hint = "Call it in a query of that table alone, before any grouping or union.";
  throw new QuernError("plan", `${column.name}() ${reason}`, { hint });
}

/** The node with the column added to its inputs, and the number of scans that give it. */
function exposeBelow(plan: Plan, column: Column): { result: Plan; count: number } {
  let count = 0;
  const result = mapInputs(plan, (input) => {
    const exposed = expose(input, column);
    count += exposed.count;
    return exposed.result;
  });
  return { result, count };
}

function expose(plan: Plan, column: Column): { result: Plan; count: number } {
  switch (plan.kind) {
    case "scan":
      return exposeInScan(plan, column);
    case "project": {
      const { result, count } = exposeBelow(plan, column);
      if (count === 0 || result.kind !== "project") return { result, count };
      const exprs = [...plan.exprs, columnExpr(column)];
      return { result: { ...result, exprs, schema: [...plan.schema, column] }, count };
    }
    case "filter":
    case "alias":
    case "sort":
    case "limit":
    case "window":
    case "unnest":
      return exposeBelow(plan, column);
    case "join":
      return plan.type === "inner" ? exposeBelow(plan, column) : { result: plan, count: 0 };
    default:
      return { result: plan, count: 0 };
  }
}

function exposeInScan(scan: ScanPlan, column: Column): { result: Plan; count: number } {
  if (!isFileSource(scan.source)) return { result: scan, count: 0 };
  const source = scan.source.withFileFields();
  const position = source.fields.indexOf(FILE_FIELDS.find(({ name }) => name === column.name)!);
  const result = { ...scan, source, projection: [...scan.projection, position], schema: [...scan.schema, column] };
  return { result, count: 1 };
}
