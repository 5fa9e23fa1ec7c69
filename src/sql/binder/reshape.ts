// PIVOT and UNPIVOT.
import { QuernError } from "../../common/errors.ts";
import { buildAggregateCall } from "../../plan/builder/aggregate_call.ts";
import { buildCast } from "../../plan/builder/cast.ts";
import { outputName } from "../../plan/builder/output.ts";
import {
  buildListedValues,
  buildPivot,
  buildValuesOfKey,
  type PivotValue,
  pivotValuesOf,
} from "../../plan/builder/pivot.ts";
import { checkPlacement } from "../../plan/builder/placement.ts";
import { buildUnpivot, type Unpivot } from "../../plan/builder/unpivot.ts";
import type { Expr } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { columnsRead } from "../../plan/walk_expr.ts";
import { Utf8 } from "../../types/data_type.ts";
import type { Expression, PivotKey, PivotTable, SelectItem, UnpivotTable } from "../ast.ts";
import { stringNode } from "../nodes.ts";
import { type Binder, locating } from "./binder.ts";
import { bindConstant } from "./literal.ts";
import { bindRepeated, outputOf } from "./picked_columns.ts";
import { rowsOf } from "./rows_needed.ts";
import { bindSelectList, type Selected } from "./select_list.ts";

export function bindPivot(outer: Binder, input: Plan, node: PivotTable): Plan {
  const { context } = outer;
  const binder = outer.over(input.schema);
  const on = node.on.map((key) =>
    locating(key.expr, () => {
      const expr = binder.expr(key.expr);
      checkPlacement(expr, "a key of PIVOT");
      return { expr, values: key.values ? listedValues(outer, key.values) : foundValues(outer, input, key, expr) };
    })
  );
  const using = node.using.flatMap(({ expr, alias }) =>
    bindRepeated(binder, expr).map((copy) => outputOf(copy, alias && binder.name(alias)))
  );
  if (using.length === 0 && on.length > 0) using.push({ expr: buildAggregateCall(context, "count", []) });
  const keys = node.groupBy ?? (on.length === 0 ? [] : undefined);
  const groupBy = keys && bindSelectList(binder, keys.map((expr) => ({ expr })));
  return buildPivot(context, input, { on, using, groupBy });
}

function listedValues(binder: Binder, items: readonly SelectItem[]): PivotValue[] {
  const values = items.map(({ expr: node, alias }) => {
    const parts = partsOf(node).map(asValue);
    const whole = parts.length === 1 ? parts[0] : { kind: "tuple", items: parts } as const;
    const expr = bindConstant(binder, whole, "the values of PIVOT");
    const textOf = (part: Expression): string =>
      binder.context.evaluate(buildCast(binder.expr(part), Utf8)) as string | null ?? "NULL";
    return { expr, name: alias ? binder.name(alias) : parts.map(textOf).join("_") };
  });
  const seen = new Set<string>();
  values.forEach(({ name }, i) => {
    if (seen.has(name)) throw new QuernError("plan", `"${name}" is listed twice`, { span: items[i].expr.span });
    seen.add(name);
  });
  return values;
}

/** Among the values of PIVOT, a bare name is text. */
function asValue(node: Expression): Expression {
  return node.kind === "name" && node.parts.length === 1 ? stringNode(node.parts[0].text, node.span) : node;
}

function foundValues(binder: Binder, input: Plan, key: PivotKey, expr: Expr): PivotValue[] {
  const { context } = binder;
  const query = key.query ? buildListedValues(binder.query(key.query)) : buildValuesOfKey(context, input, expr);
  return pivotValuesOf(query, rowsOf(binder, key, query));
}

export function bindUnpivot(outer: Binder, input: Plan, node: UnpivotTable): Plan {
  const binder = outer.over(input.schema);
  const values = node.values.map((value) => binder.name(value));
  // An expression of one column, such as a cast, goes by the name of that column.
  const labelOf = (item: Selected): string => {
    const read = columnsRead(item.expr);
    return read.size === 1 && input.schema.find(({ id }) => read.has(id))?.name || outputName(item);
  };
  const on = node.on.flatMap(({ expr, alias }): Unpivot["on"] => {
    const items = bindSelectList(binder, partsOf(expr).map((expr) => ({ expr })));
    const rows = expr.kind === "tuple" ? [items] : items.map((item) => [item]);
    if (rows.some((row) => row.length !== values.length)) {
      const reason = `UNPIVOT needs a name for each column of values: there are ${
        rows[0].length
      } here, and ${values.length} named`;
      throw new QuernError("plan", reason, { span: expr.span });
    }
    return rows.map((row) => ({
      label: alias?.text ?? row.map(labelOf).join("_"),
      exprs: row.map(({ expr }) => expr),
    }));
  });
  const { includeNulls } = node;
  return buildUnpivot(binder.context, input, { on, name: binder.name(node.name), values, includeNulls });
}

function partsOf(node: Expression): readonly Expression[] {
  return node.kind === "tuple" ? node.items : [node];
}
