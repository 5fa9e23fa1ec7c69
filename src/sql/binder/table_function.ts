// Functions in FROM.
import { QuernError } from "../../common/errors.ts";
import type { GeneratedTable } from "../../functions/function.ts";
import { buildCall } from "../../plan/builder/call.ts";
import { outputsOf } from "../../plan/builder/output.ts";
import { buildProject, checkUniqueNames } from "../../plan/builder/project.ts";
import { buildAlias, buildScan, SINGLE_ROW } from "../../plan/builder/relation.ts";
import { buildUnnestCall } from "../../plan/builder/unnest.ts";
import { argumentOf } from "../../plan/expr_properties.ts";
import type { Plan, ProjectPlan } from "../../plan/plan.ts";
import type { TableSource } from "../../plan/table_source.ts";
import type { Batch } from "../../vector/vector.ts";
import type { FunctionTable, TableExpression } from "../ast.ts";
import { type Binder, locating } from "./binder.ts";
import { functionName } from "./call.ts";
import { foldConstant, isConstant } from "./literal.ts";

export function isUnnestTable(binder: Binder, node: TableExpression): node is FunctionTable {
  return node.kind === "function" && functionName(binder, node.name) === "unnest";
}

export function bindFunctionTable(binder: Binder, node: FunctionTable): Plan {
  const { context } = binder;
  const name = functionName(binder, node.name);
  if (name === "unnest") return unnestOver(binder, SINGLE_ROW, node);
  const definition = context.functions.get("table", name);
  const args = binder.exprs(node.args);
  const table = { table: `${name}()` };
  // With arguments that vary, as in `range(t.n)`, the function of the same name makes a list for each row.
  if (!args.every(isConstant) && context.functions.find("scalar", name)) {
    const items = buildUnnestCall(buildCall(context, name, args));
    return buildAlias(buildProject(context, SINGLE_ROW, [{ expr: items, name: "value" }]), table);
  }
  const constants = args.map((arg) => foldConstant(binder, arg, `the arguments of ${name}`));
  const source = sourceOf(definition.call(constants.map(argumentOf), context.environment));
  return buildScan(table, { ...source, call: { name, args: constants } });
}

/** `left, UNNEST(...)` needs no join: it repeats each row of `left` for its own items. */
export function unnestBeside(binder: Binder, left: Plan, node: FunctionTable): Plan {
  return locating(node, () => {
    const plan = unnestOver(binder, left, node);
    if (!node.alias) return plan;
    const items: Plan = { kind: "values", rows: [], schema: plan.schema.slice(left.schema.length) };
    const names = node.alias.columns?.map((column) => binder.name(column));
    const schema = [...left.schema, ...buildAlias(items, binder.name(node.alias.name), names).schema];
    checkUniqueNames(schema.filter(({ relation }) => relation !== null), "Give the tables different aliases.");
    return { ...plan, schema };
  });
}

/** The input's columns, and then the items. */
function unnestOver(binder: Binder, input: Plan, { args }: FunctionTable): ProjectPlan {
  if (args.length === 0) throw new QuernError("plan", "unnest needs at least one argument");
  const items = args.map((arg) => ({ expr: locating(arg, () => buildUnnestCall(binder.expr(arg))) }));
  return buildProject(binder.context, input, [...outputsOf(input.schema), ...items]);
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
