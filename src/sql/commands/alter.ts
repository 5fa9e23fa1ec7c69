// ALTER TABLE. Each change turns one shape of the table into the next; the last is what the statement asks for.
import { QuernError } from "../../common/errors.ts";
import { castForField, checkDistinctNames } from "../../plan/build_command.ts";
import { buildScan, checkPlacement } from "../../plan/builder/mod.ts";
import { projectNode } from "../../plan/builder/output.ts";
import type { AlteredColumn, AlterTable, RenameTable } from "../../plan/command.ts";
import { columnExpr, type Expr, literal } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { printTableName } from "../../plan/print_expr.ts";
import type * as ast from "../ast.ts";
import { bindDataType, bindExpression, findByName } from "../binder/mod.ts";
import { bindColumns, bindConstant, findColumns } from "./columns.ts";
import { at, type CommandContext, nameOf, qualify } from "./context.ts";

/** A table's columns, and a query of its rows in that form. */
interface Shape {
  readonly columns: readonly AlteredColumn[];
  readonly rows: Plan;
}

export function bindRenameTable(context: CommandContext, node: ast.RenameTable): RenameTable {
  const { object: of, ifExists } = node;
  const name = isMissing(context, node)
    ? qualify(node.table, context.environment.settings)
    : context.lookup(node.table).fullName;
  return { kind: "renameTable", of, name, newName: nameOf(context, node.newName), ifExists };
}

export function bindAlterTable(context: CommandContext, node: ast.AlterTable): AlterTable {
  if (isMissing(context, node)) {
    const name = qualify(node.table, context.environment.settings);
    return { kind: "alterTable", name, table: null, columns: [], input: null };
  }
  const { name, fullName, table } = context.lookup(node.table);
  if (table.kind === "view" || table.editor === undefined) {
    const reason = `Cannot change the columns of "${printTableName(name)}", which is not a table in memory`;
    throw new QuernError("plan", reason, { span: node.table.span });
  }
  const initial: Shape = {
    columns: table.source.fields.map((field, i) => ({ ...field, default: table.defaults?.[i] ?? null, origin: i })),
    rows: buildScan(name, table.source),
  };
  const { columns, rows } = node.changes.reduce((shape, change) => applyChange(context, shape, change), initial);
  const keepsValues = columns.every(({ origin }) => origin !== null);
  return { kind: "alterTable", name: fullName, table, columns, input: keepsValues ? null : rows };
}

/** Whether `IF EXISTS` spares the statement an error. */
function isMissing(context: CommandContext, { table, ifExists }: ast.AlterTable | ast.RenameTable): boolean {
  try {
    context.lookup(table);
    return false;
  } catch (error) {
    if (ifExists && error instanceof QuernError && error.kind === "plan") return true;
    throw error;
  }
}

function applyChange(context: CommandContext, shape: Shape, change: ast.ColumnChange): Shape {
  const { settings } = context.environment;
  const has = (name: ast.Identifier): boolean =>
    findByName(name, shape.columns, (column) => column.name, settings).length > 0;
  if (change.kind === "addColumn") {
    if (change.ifNotExists && has(change.definition.name)) return shape;
    const [column] = bindColumns(context, [change.definition]);
    const value = column.default ?? literal(null, column.type);
    return at(change.definition, () => withColumn(shape, shape.columns.length, { ...column, origin: null }, value));
  }
  if (change.kind === "dropColumn" && change.ifExists && !has(change.column)) return shape;
  const [position] = findColumns(context, [change.column], shape.columns);
  return at(change.column, () => changeColumn(context, shape, position, change));
}

function changeColumn(
  context: CommandContext,
  shape: Shape,
  position: number,
  change: Exclude<ast.ColumnChange, { kind: "addColumn" }>,
): Shape {
  const column = shape.columns[position];
  switch (change.kind) {
    case "dropColumn":
      if (shape.columns.length === 1) throw new QuernError("plan", "Cannot drop a table's only column");
      return withColumn(shape, position, undefined);
    case "renameColumn":
      return withColumn(shape, position, { ...column, name: nameOf(context, change.newName) });
    case "setNullable":
      return withColumn(shape, position, { ...column, nullable: change.nullable });
    case "setDefault": {
      const value = change.value && castForField(bindConstant(context, change.value, "DEFAULT"), column);
      return withColumn(shape, position, { ...column, default: value ?? null });
    }
    case "setType": {
      const field = { ...column, type: bindDataType(change.type, context.environment.settings), origin: null };
      const { schema } = shape.rows;
      const value = change.using ? bindExpression(context, change.using, schema) : columnExpr(schema[position]);
      checkPlacement(value, "USING");
      const retyped = { ...field, default: column.default && castForField(column.default, field) };
      return withColumn(shape, position, retyped, castForField(value, field));
    }
  }
}

/** The shape with another column at `position`, or none. Without a `value` the column keeps its values. */
function withColumn(shape: Shape, position: number, column: AlteredColumn | undefined, value?: Expr): Shape {
  const values: Expr[] = shape.rows.schema.map(columnExpr);
  const columns = shape.columns.toSpliced(position, 1, ...column ? [column] : []);
  values.splice(position, 1, ...column ? [value ?? values[position]] : []);
  checkDistinctNames(columns);
  return { columns, rows: projectNode(shape.rows, values.map((expr, i) => ({ expr, name: columns[i].name }))) };
}
