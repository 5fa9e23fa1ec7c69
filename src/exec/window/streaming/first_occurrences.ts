// `DISTINCT` over frames that start with the partition counts each value's first row. Finding those rows is another
// window, which spills, where a set of the values would not.
import { buildCall } from "../../../plan/builder/call.ts";
import { columnExpr, literal, newColumn } from "../../../plan/expr.ts";
import { conjunction } from "../../../plan/expr_properties.ts";
import { field, Int64 } from "../../../types/data_type.ts";
import { layoutOf, positionsRead } from "../../expr/evaluator.ts";
import type { Pipelines } from "../../pipeline/pipeline.ts";
import type { WindowNode } from "../../plan/physical_plan.ts";
import { countsDistinct, isRunningDistinct } from "../../plan/running_distinct.ts";
import { numberingWindow } from "../../plan/streaming/numbering_window.ts";
import type { Query } from "../../query.ts";
import type { Label } from "../../query_thread.ts";
import { sortInput } from "../../sort/sort.ts";
import type { WindowSpec } from "../window_source.ts";

/**
 * The same window with a `FILTER` in place of each such `DISTINCT`, and its rows. Those that it is given are in
 * window order, and numbered in one more column.
 */
export function withFirstOccurrences(
  query: Query,
  label: Label,
  spec: WindowSpec,
  numbered: Pipelines,
  runWindow: (node: WindowNode, input: Pipelines) => Pipelines,
): { spec: WindowSpec; rows: Pipelines } {
  const { functions } = query.thread;
  const layout = layoutOf(spec.input);
  const keys = [{ position: spec.input.length, descending: false, nullsFirst: false }];
  let columns = [...spec.input, newColumn(field("row", Int64, false))];
  let rows = numbered;
  const calls = spec.calls.map((call) => {
    if (!isRunningDistinct(call, functions)) return call;
    const filters = call.filter ? [call.filter] : [];
    const values = [...call.args, ...filters].flatMap((operand) => positionsRead(operand, layout));
    const input = { kind: "run", id: label.id, columns } as const;
    const occurrence = newColumn(field("occurrence", Int64, false));
    columns = [...columns, occurrence];
    rows = runWindow(numberingWindow({ id: label.id, columns, input, keys }, [...spec.partitionBy, ...values]), rows);
    const isFirst = buildCall(query.thread, "=", [columnExpr(occurrence), literal(1, Int64)]);
    const name = countsDistinct(call, functions) ? "count" : call.name;
    return { ...call, name, distinct: false, filter: conjunction([...filters, isFirst]) };
  });
  return { spec: { ...spec, input: columns, calls }, rows: sortInput(query, rows, { label, keys, firstNumber: null }) };
}
