// INSERT, UPDATE, DELETE and TRUNCATE.
import { QuernError } from "../../common/errors.ts";
import { buildInsert, castForField, insertTarget } from "../../plan/build_command.ts";
import { buildFilter, checkPlacement } from "../../plan/builder/mod.ts";
import { projectNode } from "../../plan/builder/output.ts";
import type { BaseTable, FullName, RowEditor } from "../../plan/catalog.ts";
import type { Delete, Insert, Update } from "../../plan/command.ts";
import { type Column, columnExpr, type Expr, literal } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { printTableName } from "../../plan/print_expr.ts";
import type * as ast from "../ast.ts";
import { bindExpression, bindTable, expressionBinder } from "../binder/mod.ts";
import { findColumns } from "./columns.ts";
import { at, type CommandContext } from "./context.ts";
import { bindRowsFor } from "./definitions.ts";

export function bindInsert(context: CommandContext, node: ast.Insert): Insert {
  const { fullName, table: found } = context.lookup(node.table);
  const table = at(node.table, () => insertTarget(fullName, found));
  const { fields } = table.source;
  const positions = node.columns.length > 0 ? findColumns(context, node.columns, fields) : [...fields.keys()];
  const columns = positions.map((position) => ({ ...fields[position], default: table.defaults?.[position] ?? null }));
  return buildInsert(fullName, table, bindRowsFor(context, node.query, columns), positions, node.overwrite);
}

export function bindUpdate(context: CommandContext, node: ast.Update): Update {
  const { rows, rowNumber, visible, ...target } = bindChangedRows(context, node);
  const { source, defaults } = target.table;
  const fields = findColumns(context, node.assignments.map(({ column }) => column), source.fields);
  const bind = expressionBinder(context, visible);
  const values = node.assignments.map(({ value }, i) =>
    at(value, () => {
      const field = source.fields[fields[i]];
      const expr = isDefault(value) ? defaults?.[fields[i]] ?? literal(null, field.type) : bind(value);
      checkPlacement(expr, "SET");
      return { expr: castForField(expr, field), name: field.name };
    })
  );
  return { kind: "update", ...target, fields, input: projectNode(rows, [{ expr: rowNumber }, ...values]) };
}

function isDefault(value: ast.Expression): boolean {
  if (value.kind !== "name" || value.parts.length !== 1) return false;
  return !value.parts[0].quoted && value.parts[0].text.toLowerCase() === "default";
}

export function bindDelete(context: CommandContext, node: ast.Delete | ast.Truncate): Delete {
  const { name, table, editor, rows, rowNumber } = bindChangedRows(context, node);
  return { kind: "delete", name, table, editor, input: projectNode(rows, [{ expr: rowNumber }]) };
}

/** The rows that a statement changes, joined to any others that it reads. */
interface ChangedRows {
  readonly name: FullName;
  readonly table: BaseTable;
  readonly editor: RowEditor;
  readonly rows: Plan;
  readonly rowNumber: Expr;
  /** The columns that the statement can name. */
  readonly visible: readonly Column[];
}

function bindChangedRows(
  context: CommandContext,
  node: Pick<ast.Update, "table" | "alias" | "from" | "where">,
): ChangedRows {
  const { name, fullName, table } = context.lookup(node.table);
  if (table.kind === "view" || table.editor === undefined) {
    const reason = `Cannot change the rows of "${printTableName(name)}", which is not a table in memory`;
    throw new QuernError("plan", reason, { span: node.table.span });
  }
  const { editor } = table;
  const target: ast.TableExpression = { kind: "table", name: node.table, alias: node.alias };
  const all = bindTable(
    { ...context, table: (other) => other === node.table ? { name, source: editor.numbered } : context.table(other) },
    node.from ? { kind: "join", type: "cross", left: target, right: node.from } : target,
  );
  const rowNumber = all.schema[table.source.fields.length];
  const visible = all.schema.filter((column) => column !== rowNumber);
  const { where } = node;
  const rows = where ? at(where, () => buildFilter(all, bindExpression(context, where, visible))) : all;
  return { name: fullName, table, editor, rows, rowNumber: columnExpr(rowNumber), visible };
}
