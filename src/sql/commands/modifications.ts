// INSERT, UPDATE, DELETE and TRUNCATE.
import { QuernError } from "../../common/errors.ts";
import { buildInsert, castForField, insertTarget, textsToKeep } from "../../plan/build_command.ts";
import { buildFilter, checkPlacement } from "../../plan/builder/mod.ts";
import { type Output, outputsOf, projectNode } from "../../plan/builder/output.ts";
import type { BaseTable, FullName, RowEditor } from "../../plan/catalog.ts";
import type { Delete, Insert, Update } from "../../plan/command.ts";
import { type Column, columnExpr, type Expr, literal } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { printTableName } from "../../plan/print_expr.ts";
import type * as ast from "../ast.ts";
import { bindExpression, bindQuery, bindSelectItems, bindTable, expressionBinder } from "../binder/mod.ts";
import { findColumns } from "./columns.ts";
import { at, type CommandContext } from "./context.ts";
import { bindRowsFor } from "./definitions.ts";

export function bindInsert(context: CommandContext, node: ast.Insert): Insert {
  const { name, fullName, table: found } = context.lookup(node.table);
  const table = at(node.table, () => insertTarget(fullName, found));
  if (node.returning && table.sink?.suppliesDefaults) {
    throw new QuernError("not_implemented", "RETURNING cannot be used on a table of another database", {
      span: node.table.span,
    });
  }
  const { rows, positions } = bindNewRows(context, node, table);
  const insert = buildInsert(fullName, table, rows, positions, node.overwrite);
  const { input } = insert;
  const visible = input.schema.slice(0, table.source.fields.length).map((column, i) => ({
    ...column,
    relation: name,
    metadata: table.source.fields[i].metadata,
  }));
  return { ...insert, ...node.returning && bindResult(context, node, input, outputsOf(input.schema), visible) };
}

/** The rows of an `INSERT`, and the positions of the fields that their columns fill. */
function bindNewRows(context: CommandContext, node: ast.Insert, table: BaseTable): { rows: Plan; positions: number[] } {
  const { fields } = table.source;
  if (node.byName) {
    const rows = bindQuery(context, node.query);
    const names = rows.schema.map(({ name }) => ({ text: name, quoted: fields.some((field) => field.name === name) }));
    return { rows, positions: at(node.query, () => findColumns(context, names, fields)) };
  }
  const positions = node.columns.length > 0 ? findColumns(context, node.columns, fields) : [...fields.keys()];
  const columns = positions.map((position) => ({ ...fields[position], default: table.defaults?.[position] ?? null }));
  const defaultOf = table.sink?.suppliesDefaults ? refuseDefault : undefined;
  return { rows: bindRowsFor(context, node.query, columns, defaultOf), positions };
}

function refuseDefault(): never {
  throw new QuernError("not_implemented", "DEFAULT cannot be used on a table of another database", {
    hint: "Leave the column out of the list after the table's name.",
  });
}

/** A statement's query: its `changes`, and then what `RETURNING` makes of the `visible` columns. */
function bindResult(
  context: CommandContext,
  { returning }: Pick<ast.Insert, "returning">,
  rows: Plan,
  changes: readonly Output[],
  visible: readonly Column[],
): Pick<Insert, "input" | "returnedCount"> {
  if (returning === undefined) return { input: projectNode(rows, changes) };
  const returned = bindSelectItems(context, returning, visible);
  for (const item of returned) at(item, () => checkPlacement(item.expr, "RETURNING"));
  return { input: projectNode(rows, [...changes, ...returned]), returnedCount: returned.length };
}

export function bindUpdate(context: CommandContext, node: ast.Update): Update {
  const { rows, rowNumber, visible, ...target } = bindChangedRows(context, node);
  const { source, defaults } = target.table;
  const fields = findColumns(context, node.assignments.map(({ column }) => column), source.fields);
  const bind = expressionBinder(context, visible);
  const assigned = node.assignments.map(({ value }, i) =>
    at(value, () => {
      const field = source.fields[fields[i]];
      const given = isDefault(value) ? defaults?.[fields[i]] ?? literal(null, field.type) : bind(value);
      checkPlacement(given, "SET");
      return { given, expr: castForField(given, field), name: field.name };
    })
  );
  const texts = textsToKeep(target.table, fields, assigned.map(({ given }) => given));
  const values = [...assigned, ...texts];
  const update = { kind: "update", ...target, fields: [...fields, ...texts.map(({ position }) => position)] } as const;
  if (!node.returning) return { ...update, input: projectNode(rows, [{ expr: rowNumber }, ...values]) };

  const changed = projectNode(rows, [...outputsOf(rows.schema), ...values]);
  const newValues = changed.schema.slice(rows.schema.length);
  const afterwards = visible.map((column, position) => {
    const newValue = newValues[fields.indexOf(position)];
    return newValue ? { ...newValue, relation: column.relation, metadata: column.metadata } : column;
  });
  return {
    ...update,
    ...bindResult(context, node, changed, [{ expr: rowNumber }, ...outputsOf(newValues)], afterwards),
  };
}

function isDefault(value: ast.Expression): boolean {
  if (value.kind !== "name" || value.parts.length !== 1) return false;
  return !value.parts[0].quoted && value.parts[0].text.toLowerCase() === "default";
}

export function bindDelete(context: CommandContext, node: ast.Delete | ast.Truncate): Delete {
  const { name, table, editor, rows, rowNumber, visible } = bindChangedRows(context, node);
  const clauses = node.kind === "delete" ? node : {};
  return { kind: "delete", name, table, editor, ...bindResult(context, clauses, rows, [{ expr: rowNumber }], visible) };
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
