// Functions in FROM.
import { QuernError } from "../../common/errors.ts";
import type { GeneratedTable } from "../../functions/function.ts";
import { buildCall } from "../../plan/builder/call.ts";
import { buildCast } from "../../plan/builder/cast.ts";
import { type Output, outputsOf } from "../../plan/builder/output.ts";
import { isUnnest } from "../../plan/builder/placement.ts";
import { buildRowNumber } from "../../plan/builder/positions.ts";
import { buildProject, buildWindow, checkUniqueNames } from "../../plan/builder/project.ts";
import { buildAlias, buildScan, SINGLE_ROW } from "../../plan/builder/relation.ts";
import { buildUnnestCall } from "../../plan/builder/unnest.ts";
import { type Column, type Expr, literal, type TableName } from "../../plan/expr.ts";
import { argumentOf } from "../../plan/expr_properties.ts";
import type { Plan, ProjectPlan } from "../../plan/plan.ts";
import type { TableSource } from "../../plan/table_source.ts";
import { Int64 } from "../../types/data_type.ts";
import type { Batch } from "../../vector/vector.ts";
import type { FunctionTable, TableAlias, TableExpression } from "../ast.ts";
import { type Binder, locating } from "./binder.ts";
import { functionName } from "./call.ts";
import { bindFileCall, FILE_FUNCTION_NAME } from "./file_call.ts";
import { foldConstant, isConstant } from "./literal.ts";
import { bindMacroTable } from "./macro.ts";

const ORDINALITY = "ordinality";

export function isUnnestTable(binder: Binder, node: TableExpression): node is FunctionTable {
  return node.kind === "function" && functionName(binder, node.name) === "unnest";
}

export function bindFunctionTable(binder: Binder, node: FunctionTable): Plan {
  const plan = bindRows(binder, node, functionName(binder, node.name));
  noteSoleColumn(binder, node, plan.schema);
  return plan;
}

function noteSoleColumn(binder: Binder, { name, alias }: FunctionTable, columns: readonly Column[]): void {
  if (columns.length !== 1) return;
  binder.soleColumns.set(columns[0].id, [name, alias?.name ?? name].map((each) => binder.name(each)));
}

function bindRows(binder: Binder, node: FunctionTable, name: string): Plan {
  const { context } = binder;
  if (name === "unnest") return unnestOver(binder, SINGLE_ROW, node);
  const macro = context.macros?.get(name);
  if (macro?.body.kind === "query") {
    return withOrdinality(binder, node, bindMacroTable(binder, macro, macro.body, node.args), { table: name });
  }
  if (!context.functions.find("table", name)) {
    if (context.functions.find("scalar", name)?.givesRows) return bindListOfRows(binder, node, name);
    if (FILE_FUNCTION_NAME.test(name)) {
      return withOrdinality(binder, node, bindFileCall(binder, name, node), { table: name });
    }
  }
  const definition = context.functions.get("table", name);
  const args = binder.exprs(node.args);
  const table = { table: `${name}()` };
  // With arguments that vary, as in `range(t.n)`, the function of the same name makes a list for each row.
  if (!args.every(isConstant) && context.functions.find("scalar", name)) {
    const list = buildCall(context, name, args);
    const outputs = [{ expr: buildUnnestCall(list), name: "value" }, ...ordinalityOf(binder, node, [list])];
    return buildAlias(buildProject(context, SINGLE_ROW, outputs), table);
  }
  const constants = args.map((arg) => foldConstant(binder, arg, `the arguments of ${name}`));
  const source = sourceOf(definition.call(constants.map(argumentOf), context.environment));
  return withOrdinality(binder, node, buildScan(table, { ...source, call: { name, args: constants } }), table);
}

/** The rows of a call, numbered if it asks for that. */
function withOrdinality({ context }: Binder, node: FunctionTable, rows: Plan, table: TableName): Plan {
  if (!node.withOrdinality) return rows;
  return buildAlias(buildWindow(context, rows, [{ expr: buildRowNumber(context), name: ORDINALITY }]), table);
}

function bindListOfRows(binder: Binder, node: FunctionTable, name: string): Plan {
  const call = buildCall(binder.context, name, binder.exprs(node.args));
  const list = isUnnest(call) ? call.args[0] : call;
  const item = buildUnnestCall(list);
  const names = item.type.kind === "struct" ? item.type.fields.map((member) => member.name) : ["value"];
  const columns = { expr: item.type.kind === "struct" ? buildUnnestCall(item) : item };
  const rows = buildProject(binder.context, SINGLE_ROW, [columns, ...ordinalityOf(binder, node, [list])]);
  return buildAlias(rows, { table: name }, rows.schema.map((_, i) => names[i] ?? ORDINALITY));
}

/** The table's alias. That of a function need not name the last of its `columns`, if it is the ordinality. */
export function aliasOf(node: TableExpression, columns: readonly Column[]): TableAlias | undefined {
  const alias = "alias" in node ? node.alias : undefined;
  if (node.kind !== "function" || !node.withOrdinality || alias?.columns?.length !== columns.length - 1) return alias;
  return { ...alias, columns: [...alias.columns, { text: ORDINALITY, quoted: true }] };
}

/** The column that `WITH ORDINALITY` adds to the items of these lists, if the call asks for it. */
function ordinalityOf({ context }: Binder, { withOrdinality }: FunctionTable, lists: readonly Expr[]): Output[] {
  if (!withOrdinality) return [];
  const length = buildCall(context, "greatest", lists.map((list) => buildCall(context, "array_length", [list])));
  const positions = buildCall(context, "generate_series", [literal(1, Int64), buildCast(length, Int64)]);
  return [{ expr: buildUnnestCall(positions), name: ORDINALITY }];
}

/** `left, UNNEST(...)` needs no join: it repeats each row of `left` for its own items. */
export function unnestBeside(binder: Binder, left: Plan, node: FunctionTable): Plan {
  return locating(node, () => {
    const plan = unnestOver(binder, left, node);
    noteSoleColumn(binder, node, plan.schema.slice(left.schema.length));
    if (!node.alias) return plan;
    const items: Plan = { kind: "values", rows: [], schema: plan.schema.slice(left.schema.length) };
    const names = aliasOf(node, items.schema)!.columns?.map((column) => binder.name(column));
    const schema = [...left.schema, ...buildAlias(items, binder.name(node.alias.name), names).schema];
    checkUniqueNames(schema.filter(({ relation }) => relation !== null), "Give the tables different aliases.");
    return { ...plan, schema };
  });
}

/** The input's columns, and then the items. */
function unnestOver(binder: Binder, input: Plan, node: FunctionTable): ProjectPlan {
  const { args } = node;
  if (args.length === 0) throw new QuernError("plan", "unnest needs at least one argument");
  const lists = binder.exprs(args);
  const items = args.map((arg, i) => ({ expr: locating(arg, () => buildUnnestCall(lists[i])) }));
  const ordinality = ordinalityOf(binder, node, lists);
  return buildProject(binder.context, input, [...outputsOf(input.schema), ...items, ...ordinality]);
}

function sourceOf(table: GeneratedTable): TableSource {
  async function* read(projection: readonly number[], batchSize: number): AsyncGenerator<Batch> {
    for await (const { length, columns } of table.batches(batchSize)) {
      yield { length, columns: projection.map((i) => columns[i]) };
    }
  }
  return {
    fields: table.fields,
    statistics: () => ({ rowCount: table.rowCount }),
    scan: ({ projection, settings }) =>
      Promise.resolve({ kind: "stream", batches: read(projection, settings["execution.batch_size"]) }),
  };
}
