// CREATE and DROP.
import { QuernError } from "../../common/errors.ts";
import { formatNamed } from "../../formats/registry.ts";
import { castForField, checkDistinctNames } from "../../plan/build_command.ts";
import { projectNode } from "../../plan/builder/output.ts";
import { columnsAsWritten, hasDecimal } from "../../plan/builder/written_digits.ts";
import type { FullName } from "../../plan/catalog.ts";
import type * as command from "../../plan/command.ts";
import { columnExpr, type Expr, literal, newColumn } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import type * as ast from "../ast.ts";
import { bindExpression, bindQuery, nullsFirstOf } from "../binder/mod.ts";
import { bindColumns, bindKeys, findColumns } from "./columns.ts";
import { at, type CommandContext, nameOf, qualify, textOf } from "./context.ts";
import { bindOptions } from "./files.ts";

interface Creation {
  readonly name: FullName;
  readonly onConflict: command.OnConflict;
}

function bindCreation(
  context: CommandContext,
  node: ast.CreateTable | ast.CreateExternalTable | ast.CreateView,
): Creation {
  return { name: qualify(node.name, context.environment.settings), onConflict: onConflictOf(node) };
}

export function onConflictOf(node: Pick<ast.CreateTable, "orReplace" | "ifNotExists" | "span">): command.OnConflict {
  if (node.orReplace && node.ifNotExists) {
    throw new QuernError("plan", "OR REPLACE and IF NOT EXISTS contradict each other", { span: node.span });
  }
  if (node.orReplace) return "replace";
  return node.ifNotExists ? "ignore" : "error";
}

export function bindCreateTable(context: CommandContext, node: ast.CreateTable): command.CreateTable {
  let columns = bindColumns(context, node.columns);
  let input: Plan | null = null;
  if (node.query && columns.length > 0) {
    input = bindRowsFor(context, node.query, columns);
  } else if (node.query) {
    const { schema } = input = bindQuery(context, node.query);
    at(node.query, () => checkDistinctNames(schema));
    columns = schema.map(({ name, type, nullable, metadata }) => ({ name, type, nullable, metadata, default: null }));
  }
  const keys = bindKeys(context, node.constraints, columns);
  return { kind: "createTable", ...bindCreation(context, node), columns, keys, input };
}

/** A query whose columns are cast, by position, to `columns`. */
export function bindRowsFor(
  context: CommandContext,
  query: ast.Query,
  columns: readonly command.DeclaredColumn[],
  defaultOf: (position: number) => Expr = (i) => columns[i].default ?? literal(null, columns[i].type),
): Plan {
  const given = bindQuery(context, query, { valuesFields: columns, defaultOf });
  if (given.schema.length !== columns.length) {
    const reason = `The query gives ${given.schema.length} columns, but ${columns.length} are expected`;
    throw new QuernError("plan", reason, { span: query.span });
  }
  const rows = columnsAsWritten(given, (i) => hasDecimal(columns[i]));
  const cast = (column: command.DeclaredColumn, i: number): Expr => castForField(columnExpr(rows.schema[i]), column);
  return at(query, () => projectNode(rows, columns.map((column, i) => ({ expr: cast(column, i), name: column.name }))));
}

export function bindCreateExternalTable(
  context: CommandContext,
  node: ast.CreateExternalTable,
): command.CreateExternalTable {
  const columns = bindColumns(context, node.columns);
  const columnNames = (names: readonly ast.Identifier[]): string[] =>
    columns.length === 0
      ? names.map((name) => nameOf(context, name))
      : findColumns(context, names, columns).map((position) => columns[position].name);
  return {
    kind: "createExternalTable",
    ...bindCreation(context, node),
    columns,
    keys: bindKeys(context, node.constraints, columns),
    format: at(node, () => formatNamed(node.format)),
    location: node.location,
    partitionBy: columnNames(node.partitionedBy),
    order: node.orders.map((keys) => bindOrder(context, keys, columns))[0] ?? [],
    isUnbounded: node.unbounded,
    options: bindOptions(node.options),
    definition: textOf(context, node),
  };
}

/** `WITH ORDER` is kept as far as its keys are plain columns. */
function bindOrder(
  context: CommandContext,
  keys: readonly ast.OrderItem[],
  columns: readonly command.DeclaredColumn[],
): command.DeclaredOrder[] {
  const scope = columns.map((column) => newColumn(column));
  const order: command.DeclaredOrder[] = [];
  for (const [i, key] of keys.entries()) {
    const expr = scope.length > 0 ? bindExpression(context, key.expr, scope) : undefined;
    const written = key.expr.kind === "name" ? nameOf(context, key.expr.parts.at(-1)!) : undefined;
    const column = expr?.kind === "column" ? expr.column.name : written;
    if (column === undefined || order.length < i) continue;
    order.push({ column, descending: key.descending, nullsFirst: nullsFirstOf(key, context.environment.settings) });
  }
  return order;
}

export function bindCreateView(context: CommandContext, node: ast.CreateView): command.CreateView {
  let input = bindQuery(context, node.query);
  if (node.columns.length > 0) {
    if (node.columns.length !== input.schema.length) {
      const reason = `The query gives ${input.schema.length} columns, but ${node.columns.length} names are given`;
      throw new QuernError("plan", reason, { span: node.name.span });
    }
    const renamed = input.schema.map((column, i) => ({
      expr: columnExpr(column),
      name: nameOf(context, node.columns[i]),
    }));
    input = projectNode(input, renamed);
  }
  at(node.query, () => checkDistinctNames(input.schema));
  return { kind: "createView", ...bindCreation(context, node), input, definition: textOf(context, node) };
}

export function bindCreateNamespace(context: CommandContext, node: ast.CreateNamespace): command.CreateNamespace {
  const name = bindNamespace(context, node.name, node.kind === "createSchema");
  return { kind: "createNamespace", name, ifNotExists: node.ifNotExists };
}

export function bindDrop(context: CommandContext, node: ast.Drop): command.DropTables | command.DropNamespaces {
  const { object, ifExists, cascade } = node;
  if (object === "table" || object === "view") {
    const names = node.names.map((name) => qualify(name, context.environment.settings));
    return { kind: "dropTables", of: object, names, ifExists };
  }
  const names = node.names.map((name) => bindNamespace(context, name, object === "schema"));
  return { kind: "dropNamespaces", names, ifExists, cascade };
}

function bindNamespace(context: CommandContext, { parts, span }: ast.ObjectName, isSchema: boolean): command.Namespace {
  if (parts.length > (isSchema ? 2 : 1)) throw new QuernError("plan", "The name has too many parts", { span });
  const [last, catalog] = parts.map((part) => nameOf(context, part)).reverse();
  if (!isSchema) return { catalog: last };
  return { catalog: catalog ?? context.environment.settings["catalog.default_catalog"], schema: last };
}
