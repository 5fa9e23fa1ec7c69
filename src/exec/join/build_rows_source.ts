import { rowsWhere, sliceBatch, take } from "../../vector/take.ts";
import { type Batch, booleanVector, constantVector } from "../../vector/vector.ts";
import { layoutOf } from "../expr/evaluator.ts";
import { NO_ROWS, type Source } from "../pipeline/operator.ts";
import type { QueryThread } from "../query_thread.ts";
import { type JoinSpec, rolesOf } from "./join_spec.ts";
import type { JoinTable } from "./join_table.ts";

/** Gives the build rows that a join keeps once all probing is done: one batch for each morsel. */
export function buildRowsSource({ batchSize }: QueryThread, spec: JoinSpec, table: JoinTable): Source {
  const role = rolesOf(spec).build;
  const layout = layoutOf(spec.build.columns);

  function batchAt(start: number): Batch {
    const end = Math.min(table.rows.length, start + batchSize);
    const matched = table.matched!.subarray(start, end);
    if (role === "matched" && !matched.includes(1)) return NO_ROWS;
    const { columns } = sliceBatch(table.rows, start, end);
    const rows = role === "marked" ? null : rowsWhere(matched, role === "matched" ? 1 : 0);
    const length = rows?.length ?? matched.length;
    const output = spec.output.map(({ id, type }) => {
      const position = layout.get(id);
      if (position !== undefined) return rows ? take(columns[position], rows) : columns[position];
      return role === "marked" ? booleanVector(matched) : constantVector(type, null, length);
    });
    return { length, columns: output };
  }

  return { read: (morsel) => [() => batchAt(morsel * batchSize)] };
}
