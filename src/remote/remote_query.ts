// A sub-plan that an engine runs, as a table for the rest of the plan to scan.
import type { Deadline } from "../common/meter.ts";
import { filter, select } from "../optimizer/nodes.ts";
import { type Column, type Expr, literal } from "../plan/expr.ts";
import type { Plan } from "../plan/plan.ts";
import { printPlan } from "../plan/print_plan.ts";
import type { Scan, ScanRequest, TableSource } from "../plan/table_source.ts";
import { type Field, Utf8 } from "../types/data_type.ts";
import type { TableStatistics } from "../types/statistics.ts";
import { encodeUtf8 } from "../vector/utf8.ts";
import type { Batch } from "../vector/vector.ts";
import type { Engine } from "./engine.ts";
import { fileTablesOf, withCurrentFiles } from "./file_tables.ts";
import { distinctKeys, isAmong } from "./join_keys.ts";
import { literalRows, type LocalSides, withRows } from "./local_sides.ts";
import { hasHazard } from "./placement.ts";
import { sqlOf } from "./sources.ts";

/** What `EXPLAIN` shows for values that are not known until the query runs. */
const ELLIPSIS: Expr = literal("...", Utf8);

export interface Sending {
  readonly engine: Engine;
  readonly plan: Plan;
  /** Why the step that reads it was not sent too. */
  readonly objection: string | undefined;
  readonly sides: LocalSides;
  /** The columns that may be narrowed to the keys of a join. */
  readonly keyed: readonly Column[];
  readonly deadline: Deadline | undefined;
  canSend(plan: Plan): boolean;
  /** A plan for some of the columns that sends no local side and runs into no hazard. */
  fallback(columns: readonly Column[], readsFilesHere: boolean): Plan;
}

export class RemoteQuery implements TableSource {
  readonly fields: readonly Field[];
  readonly #sending: Sending;
  /** What became of it, for `EXPLAIN ANALYZE`. */
  #outcome: string | undefined;

  constructor(sending: Sending) {
    this.fields = sending.plan.schema;
    this.#sending = sending;
  }

  statistics(): TableStatistics {
    return {};
  }

  describeQuery(projection: readonly number[]): string {
    const { objection } = this.#sending;
    const sent = this.#outcome ?? this.#describePlanned(this.#columnsAt(projection));
    return objection === undefined ? sent : `${sent}, next step stays here=[${objection}]`;
  }

  scan(request: ScanRequest): Promise<Scan> {
    return Promise.resolve({ kind: "stream", batches: this.#read(request, this.#keyLists(request)) });
  }

  #columnsAt(projection: readonly number[]): Column[] {
    return projection.map((position) => this.#sending.plan.schema[position]);
  }

  #describePlanned(columns: readonly Column[]): string {
    const { engine, plan, sides, keyed } = this.#sending;
    const rows = new Map([...sides.keys()].map((standIn) => [standIn, [standIn.schema.map(() => ELLIPSIS)]]));
    const narrowed = filter(withRows(plan, rows), keyed.map((column) => isAmong(column, [ELLIPSIS])));
    return [
      `sql=[${sqlOf(engine, select(narrowed, columns))}]`,
      ...[...sides.values()].map((side) => `values from=[${oneLine(side)}]`),
      ...keyed.length > 0 ? [`a join's keys, if few=[${keyed.map(({ name }) => name).join(", ")}]`] : [],
    ].join(", ");
  }

  #keyLists({ projection, joinKeys }: ScanRequest): Map<Column, Expr[]> {
    const columns = this.#columnsAt(projection);
    const lists = new Map<Column, Expr[]>();
    for (const { column: position, keys } of joinKeys) {
      const column = columns[position];
      const values = this.#sending.keyed.includes(column) ? distinctKeys(column, keys) : undefined;
      const isShortest = values !== undefined && values.length < (lists.get(column)?.length ?? Infinity);
      if (isShortest) lists.set(column, values.map((value) => literal(value, column.type)));
    }
    return lists;
  }

  async *#read(request: ScanRequest, keyLists: ReadonlyMap<Column, readonly Expr[]>): AsyncGenerator<Batch> {
    if ([...keyLists.values()].some((list) => list.length === 0)) return;
    const columns = this.#columnsAt(request.projection);
    let plan = await this.#withLocalRows(request);
    if (plan === undefined) return yield* this.#fallBack(request, "a local side could not go along");
    const { engine, deadline, canSend } = this.#sending;
    if (fileTablesOf(plan).length > 0) {
      plan = await withCurrentFiles(plan, request);
      if (!canSend(plan)) return yield* this.#fallBack(request, `${engine.name} cannot be given some new file`, true);
    }
    for (const [column, list] of keyLists) {
      const narrowed = filter(plan, [isAmong(column, list)]);
      if (this.#canCarry(narrowed)) plan = narrowed;
    }

    const hazard = hasHazard(plan, engine) ? engine.hazard : undefined;
    plan = select(plan, columns);
    const written = sqlOf(engine, plan);
    const sql = hazard?.computingFirst(written) ?? written;
    this.#outcome = `sql=[${sql}]`;
    let hasBegun = false;
    try {
      for await (const batch of engine.run(sql, columns, request.signal, { plan, deadline })) {
        hasBegun = true;
        yield batch;
      }
    } catch (error) {
      if (hasBegun || !hazard?.mayHaveCaused(error)) throw error;
      yield* this.#fallBack(request, hazard.description);
    }
  }

  /** Undefined if the rows are too many, or some value has no form in the engine's SQL. */
  async #withLocalRows({ execute, signal }: ScanRequest): Promise<Plan | undefined> {
    const { plan, sides } = this.#sending;
    if (sides.size === 0) return plan;
    const rowsByStandIn = new Map<Plan, Expr[][]>();
    for (const [standIn, side] of sides) {
      const rows = await literalRows(side, execute(side, signal));
      if (rows === undefined) return undefined;
      rowsByStandIn.set(standIn, rows);
    }
    const filled = withRows(plan, rowsByStandIn);
    return this.#canCarry(filled) ? filled : undefined;
  }

  #canCarry(plan: Plan): boolean {
    const { engine, canSend } = this.#sending;
    return canSend(plan) && encodeUtf8(sqlOf(engine, plan)).length <= engine.maxSqlBytes;
  }

  #fallBack(
    { projection, execute, signal }: ScanRequest,
    reason: string,
    readsFilesHere: boolean = false,
  ): AsyncIterable<Batch> {
    const plan = this.#sending.fallback(this.#columnsAt(projection), readsFilesHere);
    this.#outcome = `since ${reason}, ran=[${oneLine(plan)}]`;
    return execute(plan, signal);
  }
}

function oneLine(plan: Plan): string {
  return printPlan(plan).replace(/\n\s*/g, "; ");
}
