import { ChunkBuilder } from "../catalog/memory/chunks.ts";
import { ChunkSource, DetectedRows } from "../catalog/memory/memory_table.ts";
import { checkOptionNames } from "../common/option_names.ts";
import { withKeptText } from "../plan/builder/kept_text.ts";
import { buildScan, UNNAMED_TABLE } from "../plan/builder/relation.ts";
import type { Plan } from "../plan/plan.ts";
import { type RunOptions, withExecution } from "../session/execution.ts";
import { optimizeToRun } from "../session/planning.ts";
import type { Session } from "../session/session.ts";

/** Runs a query, and gives a scan of its rows in memory. The columns keep their names and their tables' names. */
export function cache(session: Session, query: Plan, options: RunOptions): Promise<Plan> {
  checkOptionNames(options, ["signal", "onProgress"]);
  return withExecution(session, { ...options, origin: "host" }, async (execution) => {
    const builder = new ChunkBuilder(execution.writeRequest().reserve);
    const rows = withKeptText(query);
    for await (const batch of execution.execute(await optimizeToRun(execution, rows))) builder.add(batch);
    const stored = new ChunkSource(rows.schema, builder.finish());
    const scan = buildScan(UNNAMED_TABLE, new DetectedRows(stored, query.schema.map(({ note }) => note)));
    return { ...scan, schema: scan.schema.map((column, i) => ({ ...column, relation: query.schema[i].relation })) };
  });
}
