// An engine's table, and the SQL for a plan over such tables.
import { QuernError } from "../common/errors.ts";
import { project } from "../optimizer/nodes.ts";
import type { InsertRequest, TableSink } from "../plan/catalog.ts";
import { columnExpr, literal, newColumn } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import type { Scan, ScanRequest, TableSource } from "../plan/table_source.ts";
import { Bool, type Field, field } from "../types/data_type.ts";
import type { TableStatistics } from "../types/statistics.ts";
import type { Batch } from "../vector/vector.ts";
import type { Engine, RemoteColumn, TableDefinition } from "./engine.ts";

export class RemoteTable implements TableSource, TableSink {
  readonly engine: Engine;
  readonly catalog: string;
  readonly definition: TableDefinition;
  readonly fields: readonly Field[];
  readonly suppliesDefaults: boolean = true;

  constructor(engine: Engine, catalog: string, definition: TableDefinition) {
    this.engine = engine;
    this.catalog = catalog;
    this.definition = definition;
    this.fields = definition.columns.map(({ name, type, nullable }) => field(name, type, nullable));
  }

  statistics(): TableStatistics {
    return { rowCount: this.definition.rowCount };
  }

  /** The columns at these positions. One that has no type here is an error. */
  usableColumns(positions: readonly number[]): RemoteColumn[] {
    const { schema, name, columns } = this.definition;
    const chosen = positions.map((position) => columns[position]);
    const refused = chosen.find(({ isRefused }) => isRefused);
    if (!refused) return chosen;
    throw new QuernError(
      "not_implemented",
      `The column "${refused.name}" of "${this.catalog}.${schema}.${name}" has the type ${refused.remoteType}, ` +
        "which no type of Quern's holds exactly",
      { hint: `Leave it out, or cast it in a view in ${this.engine.name}.` },
    );
  }

  /** Whole columns, for a plan that the rule has not seen. */
  scan({ projection, signal }: ScanRequest): Promise<Scan> {
    const schema = this.usableColumns(projection).map((column) => newColumn(column));
    const table = { table: this.definition.name };
    const plan: Plan = { kind: "scan", table, source: this, schema, projection, filters: [], limit: null };
    return Promise.resolve({ kind: "stream", batches: this.engine.run(sqlOf(this.engine, plan), schema, signal) });
  }

  insert(rows: AsyncIterable<Batch>, request: InsertRequest): Promise<void> {
    return this.engine.insert!(this.definition, this.usableColumns(request.positions), rows, request);
  }
}

/** The SQL that is sent for a plan. Its results are numbered, since an expression's text may be too long for a name. */
export function sqlOf(engine: Pick<Engine, "write">, plan: Plan): string {
  const exprs = plan.schema.length > 0 ? plan.schema.map(columnExpr) : [literal(true, Bool)];
  return engine.write(project(plan, exprs.map(({ type }, i) => newColumn(field(`c${i + 1}`, type))), exprs));
}
