import type * as arrow from "../../deps/arrow.ts";
import { buildAggregate, buildAggregateCall } from "../../plan/builder/mod.ts";
import type { Plan } from "../../plan/plan.ts";
import { toArrowBatch, toArrowSchema } from "../../vector/arrow/mod.ts";
import { appendTextRows, formatTable, type TextRow } from "../../vector/display.ts";
import { valueAt } from "../../vector/values.ts";
import { optimizePlan } from "../planning.ts";
import { guarded } from "../public_error.ts";
import { streamResult } from "../results.ts";
import type { RunOptions } from "../run.ts";
import type { Session } from "../session.ts";

/** A query that has not been run. It never changes, and each run reads the tables as they are then. */
export class DataFrame {
  readonly #session: Session;
  readonly #plan: Plan;
  #schema: arrow.Schema | undefined;

  /** Get one from a `SessionContext`. */
  constructor(session: Session, plan: Plan) {
    this.#session = session;
    this.#plan = plan;
  }

  /** The names and types of the columns. */
  schema(): arrow.Schema {
    return this.#schema ??= guarded(() => toArrowSchema(this.#plan.schema));
  }

  /** The plan as it was built. */
  logicalPlan(): Plan {
    return this.#plan;
  }

  /** The plan as it would be run. */
  optimizedPlan(): Plan {
    return guarded(() => optimizePlan(this.#session, this.#session.planContext(), this.#plan));
  }

  /** Runs the query as its batches are read. Leaving the loop early stops it. */
  async *stream(options?: RunOptions): AsyncGenerator<arrow.RecordBatch> {
    for await (const batch of streamResult(this.#session, this.#plan, options)) {
      yield guarded(() => toArrowBatch(batch, this.#plan.schema, this.schema()));
    }
  }

  /** As `stream`. */
  [Symbol.asyncIterator](): AsyncGenerator<arrow.RecordBatch> {
    return this.stream();
  }

  /** Runs the query, and gives all its batches. */
  async collect(options?: RunOptions): Promise<arrow.RecordBatch[]> {
    const batches = [];
    for await (const batch of this.stream(options)) batches.push(batch);
    return batches;
  }

  /** The number of rows. */
  async count(options?: RunOptions): Promise<number> {
    const context = this.#session.planContext();
    const counting = buildAggregate(context, this.#plan, { keys: [] }, [{
      expr: buildAggregateCall(context, "count", []),
    }]);
    let count = 0;
    for await (const batch of streamResult(this.#session, counting, options, false)) {
      count = Number(valueAt(batch.columns[0], 0));
    }
    return count;
  }

  /** Each cell as `show` prints it, and SQL NULL as `null`. */
  async toStrings(options?: RunOptions): Promise<TextRow[]> {
    const rows: TextRow[] = [];
    for await (const batch of streamResult(this.#session, this.#plan, options)) {
      guarded(() => appendTextRows(rows, batch, this.#plan.schema));
    }
    return rows;
  }

  /** Prints the rows as a table. */
  async show(options?: RunOptions): Promise<void> {
    const headings = this.#plan.schema.map(({ name }) => name);
    console.log(formatTable(headings, await this.toStrings(options), this.#session.settings["format.null"]));
  }
}
