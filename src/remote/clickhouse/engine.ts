// ClickHouse as an engine.
import { QuernError } from "../../common/errors.ts";
import type { Deadline } from "../../common/meter.ts";
import { untilAborted } from "../../common/until_aborted.ts";
import type { DirectAccess } from "../../fs/file_system.ts";
import type { S3Credentials } from "../../fs/mod.ts";
import type { InsertRequest } from "../../plan/catalog.ts";
import { nodesOf } from "../../plan/copy_plan.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Field } from "../../types/data_type.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Engine, QueryOrigin, TableDefinition } from "../engine.ts";
import { type FileTable, fileTablesOf } from "../file_tables.ts";
import { remoteTablesOf } from "../placement.ts";
import { sqlOf } from "../sources.ts";
import { type ClickHouseColumn, type ClickHouseTable, readTables } from "./catalog.ts";
import { writeSql } from "./dialect.ts";
import type { Driver } from "./drivers.ts";
import { FILE_SETTINGS, secretsOf } from "./files.ts";
import { insertRows } from "./insert.ts";
import { objectionToExpr, objectionToNode } from "./objections.ts";
import { readResults } from "./results.ts";

/** How ClickHouse reads files, when it is a context's `engine`. */
export interface ClickHouseOptions {
  /** The cluster whose servers share out the files. By default, the one server reads them all. */
  readonly cluster?: string;
  /** Whether the S3 keys that Quern has go with each query. By default the server uses its own. */
  readonly sendS3Keys?: boolean;
  /** Work on fewer bytes of files than this is done here. The default is 32 MiB. */
  readonly minFileBytes?: number;
}

const DEFAULT_MIN_FILE_BYTES = 32 * 2 ** 20;

/** The server's time limit is this much later than the policy's, so that the error is the policy's. */
const GRACE_SECONDS = 1;

/** Left to reorder joins, it may pair two large tables on a key with few values, and take many times as long. */
const AS_JOINED: readonly string[] = ["query_plan_optimize_join_order_limit = 0", "query_plan_join_swap_table = 0"];

export class ClickHouseEngine implements Engine<ClickHouseColumn> {
  readonly name: string = "ClickHouse";
  readonly maxSqlBytes: number = 4 * 2 ** 20;
  readonly minFileBytes: number;
  readonly objectionToExpr: Engine["objectionToExpr"] = objectionToExpr;
  readonly objectionToNode: Engine["objectionToNode"] = objectionToNode;
  readonly #driver: Driver;
  readonly #options: ClickHouseOptions;

  constructor(driver: Driver, options: ClickHouseOptions) {
    this.minFileBytes = options.minFileBytes ?? DEFAULT_MIN_FILE_BYTES;
    this.#driver = driver;
    this.#options = { ...options };
  }

  tables(): Promise<ClickHouseTable[]> {
    return readTables((sql, fields) => this.run(sql, fields, new AbortController().signal));
  }

  /** The text has no keys, since it is shown. */
  write(plan: Plan): string {
    return writeSql(plan, { cluster: this.#options.cluster });
  }

  async *run(
    shown: string,
    fields: readonly Field[],
    signal: AbortSignal,
    origin?: QueryOrigin,
  ): AsyncGenerator<Batch> {
    const tables = origin ? fileTablesOf(origin.plan) : [];
    const settings = [
      ...tables.length > 0 ? FILE_SETTINGS : [],
      ...origin && hasInformedJoins(origin.plan) ? AS_JOINED : [],
      ...timeLimitOf(origin?.deadline),
    ];
    const { cluster, sendS3Keys } = this.#options;
    const keys = await untilAborted(keysOf(sendS3Keys ? tables : []), signal);
    const sql = keys.size === 0 ? shown : sqlOf({ write: (plan) => writeSql(plan, { cluster, keys }) }, origin!.plan);
    try {
      yield* readResults(this.#driver, sql, fields, signal, settings);
    } catch (error) {
      throw withoutSecrets(error, [...keys.values()].flatMap(secretsOf));
    }
  }

  insert(
    table: TableDefinition,
    columns: readonly ClickHouseColumn[],
    rows: AsyncIterable<Batch>,
    request: InsertRequest,
  ): Promise<void> {
    return insertRows(this.#driver, table as ClickHouseTable, columns, rows, request);
  }
}

/** Whether the plan has joins, which were ordered knowing the size of every table. */
function hasInformedJoins(plan: Plan): boolean {
  return nodesOf(plan).some(({ kind }) => kind === "join") &&
    remoteTablesOf(plan).every(({ definition }) => definition.rowCount !== undefined);
}

/** It stops a query that cannot be cancelled: one of chdb's, or one whose client has died. */
function timeLimitOf(deadline: Deadline | undefined): string[] {
  if (deadline === undefined) return [];
  const seconds = Math.max(0, deadline.at - Date.now()) / 1000 + GRACE_SECONDS;
  return [`max_execution_time = ${seconds}`, "timeout_overflow_mode = 'throw'"];
}

async function keysOf(tables: readonly FileTable[]): Promise<Map<DirectAccess, S3Credentials>> {
  const keys = new Map<DirectAccess, S3Credentials>();
  for (const { listing } of tables) {
    const access = listing.set.fileSystem.directAccess!;
    if (access.credentials) keys.set(access, await access.credentials());
  }
  return keys;
}

/** Its errors quote the query, and a store's may quote the request. */
function withoutSecrets(error: unknown, secrets: readonly string[]): unknown {
  if (!(error instanceof QuernError) || !secrets.some((secret) => error.reason.includes(secret))) return error;
  return new QuernError(
    error.kind,
    secrets.reduce((text, secret) => text.replaceAll(secret, "[HIDDEN]"), error.reason),
  );
}
