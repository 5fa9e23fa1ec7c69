// Nodes that need no rewriting of their expressions: sources, aliases, filters and limits.
import { QuernError } from "../../common/errors.ts";
import { type Field, field, Int64 } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import { nodesOf } from "../copy_plan.ts";
import { type Column, type Expr, newColumn, type TableName } from "../expr.ts";
import { isNullable } from "../expr_properties.ts";
import type { AliasPlan, Plan } from "../plan.ts";
import { printTableName } from "../print_expr.ts";
import { latestOf, type TableSource } from "../table_source.ts";
import { buildCast, castToCommon } from "./cast.ts";
import { withNoteOf } from "./detected_columns.ts";
import { uniqueNames } from "./output.ts";
import { buildCondition, checkPlacement } from "./placement.ts";
import { holding } from "./written_digits.ts";

/** One row of no columns: what a query without `FROM` reads. */
export const SINGLE_ROW: Plan = { kind: "values", schema: [], rows: [[]] };

/** What the table of a frame is called where it was made of data or files, and not found by a name. */
export const UNNAMED_TABLE: TableName = { table: "?table?" };

export function buildScan(table: TableName, given: TableSource): Plan {
  const source = latestOf(given);
  const schema = source.fields.map((tableField, i): Column => {
    const note = source.notes?.[i];
    return note ? { ...newColumn(tableField, table), note } : newColumn(tableField, table);
  });
  return { kind: "scan", table, source, schema, projection: schema.map((_, i) => i), filters: [], limit: null };
}

/** Rows whose cells are cast to the types of `fields`, or else to the common type of each column. */
export function buildValues(rows: readonly (readonly Expr[])[], fields?: readonly Field[]): Plan {
  const width = fields?.length ?? rows[0].length;
  rows.forEach((row, i) => {
    if (row.length !== width) {
      throw new QuernError("plan", `Row ${i + 1} of VALUES has ${row.length} values, but ${width} are expected`);
    }
    for (const cell of row) checkPlacement(cell, "VALUES");
  });
  const columns = Array.from({ length: width }, (_, i) => {
    const cells = rows.map((row) => row[i]);
    if (fields) return cells.map((cell) => buildCast(cell, fields[i].type));
    return castToCommon(cells, `The values of column ${i + 1} of VALUES`);
  });
  return {
    kind: "values",
    schema: columns.map((cells, i) => {
      const column = newColumn(field(`column${i + 1}`, fields?.[i].type ?? cells[0].type, cells.some(isNullable)));
      return withNoteOf(cells, holding(cells, column));
    }),
    rows: rows.map((_, row) => columns.map((cells) => cells[row])),
  };
}

/** Puts the columns under one relation name. Those that would share a name become `a`, `a:1` and so on. */
export function buildAlias(input: Plan, alias: string | TableName, columnNames?: readonly string[]): Plan {
  const relation = typeof alias === "string" ? { table: alias } : alias;
  const name = printTableName(relation);
  if (columnNames && columnNames.length !== input.schema.length) {
    const counts = `${input.schema.length} columns, but ${columnNames.length} names are given`;
    throw new QuernError("plan", `"${name}" has ${counts}`);
  }
  const names = uniqueNames(columnNames ?? input.schema.map((column) => column.name), ":");
  const schema = input.schema.map((column, i) => ({ ...column, relation, name: names[i] }));
  return { kind: "alias", input: input.kind === "alias" && !input.view ? input.input : input, name, schema };
}

/** The plan of a view, under the view's name. */
export function buildView(plan: Plan, name: TableName): Plan {
  const alias = buildAlias(plan, name) as AliasPlan;
  const readsUnnamed = nodesOf(plan).some((node) => node.kind === "scan" && node.table.table === UNNAMED_TABLE.table);
  return readsUnnamed ? { ...alias, view: name } : alias;
}

export function buildFilter(input: Plan, predicate: Expr): Plan {
  return { kind: "filter", input, schema: input.schema, predicate: buildCondition(predicate, "WHERE") };
}

export function buildLimit(input: Plan, { skip, fetch }: { readonly skip?: Expr; readonly fetch?: Expr }): Plan {
  if (!skip && !fetch) return input;
  return {
    kind: "limit",
    input,
    schema: input.schema,
    skip: skip ? buildRowCount(skip, "OFFSET") : null,
    fetch: fetch ? buildRowCount(fetch, "LIMIT") : null,
  };
}

/** The number after `LIMIT` or `OFFSET`. It may hold subqueries and an outer query's columns, but not the input's. */
export function buildRowCount(count: Expr, clause: string): Expr {
  checkPlacement(count, clause);
  if (count.type.kind !== "int" && count.type.kind !== "null") {
    throw new QuernError("plan", `${clause} needs an integer, but got ${typeName(count.type)}`);
  }
  if (count.kind === "literal" && Number(count.value) < 0) {
    throw new QuernError("plan", `${clause} cannot be negative, but is ${count.value}`);
  }
  return buildCast(count, Int64);
}
