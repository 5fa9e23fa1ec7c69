// Loading a table. ClickHouse has no transactions, so rows reach the table only once all of them have been computed.
import { QuernError } from "../../common/errors.ts";
import { joinBytes } from "../../compression/codec.ts";
import type { BatchWriter } from "../../formats/format.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { InsertRequest } from "../../plan/catalog.ts";
import { field } from "../../types/data_type.ts";
import { modestPieces } from "../../vector/expanded_size.ts";
import type { Batch } from "../../vector/vector.ts";
import type { ClickHouseColumn, ClickHouseTable } from "./catalog.ts";
import { type Command, type Driver, failure } from "./drivers.ts";
import { clickHouseType, identifier, qualifiedName, stringLiteral } from "./values.ts";

/** About how many bytes of rows go in one request. */
const BLOCK_BYTES = 8 * 2 ** 20;

const INSERT_SETTINGS = [
  // By default it moves a date into its range, and drops a block that is the same as an earlier one.
  "date_time_overflow_behavior = 'throw'",
  "insert_deduplicate = 0",
  "insert_null_as_default = 0",
  "short_circuit_function_evaluation = 'enable'",
  // The rows are to be there when the statement ends.
  "async_insert = 0",
  "distributed_foreground_insert = 1",
].join(", ");

/** The engines whose rows are the table's own, so that a table made like it starts empty and can take its place. */
const REPLACEABLE = /^((?!Replicated|Shared)\w*MergeTree|Memory|(Tiny|Stripe)?Log)$/;

/** A table in which rows gather, and the statements that make it, put its rows in place and remove it. */
interface Staging {
  readonly name: string;
  readonly create: string;
  readonly publish: string;
  readonly drop: string;
  readonly session?: string;
}

export async function insertRows(
  driver: Driver,
  table: ClickHouseTable,
  columns: readonly ClickHouseColumn[],
  rows: AsyncIterable<Batch>,
  { overwrite, signal }: InsertRequest,
): Promise<void> {
  const staging = overwrite ? replacementOf(table) : temporaryTable(table, columns);
  const run = (command: Command, until: AbortSignal = signal): Promise<void> =>
    driver.command(command, until).catch((error) => Promise.reject(failure(error)));
  const { session } = staging;
  let isStaged = false;
  try {
    for await (const { arrowStream, isLast } of arrowBlocks(columns, rows, signal)) {
      // One block needs no more than the right to insert.
      if (isLast && !isStaged && !overwrite) return await run(loading(qualifiedName(table), columns, arrowStream));
      if (!isStaged) {
        isStaged = true;
        await run({ sql: staging.create, session });
      }
      await run({ ...loading(staging.name, columns, arrowStream), session });
    }
    await run({ sql: staging.publish, session });
  } finally {
    if (isStaged) await run({ sql: staging.drop, session }, new AbortController().signal).catch(() => {});
  }
}

function uniqueName(): string {
  return `quern_${crypto.randomUUID().replaceAll("-", "")}`;
}

function temporaryTable(table: ClickHouseTable, columns: readonly ClickHouseColumn[]): Staging {
  const name = uniqueName();
  const definitions = columns.map(({ name, remoteType }) => `${identifier(name)} ${remoteType}`);
  return {
    name,
    create: `CREATE TEMPORARY TABLE ${name} (${definitions.join(", ")}) ENGINE = StripeLog`,
    publish: `${insertInto(qualifiedName(table), columns)} SELECT * FROM ${name}`,
    drop: `DROP TEMPORARY TABLE IF EXISTS ${name}`,
    session: name,
  };
}

function replacementOf(table: ClickHouseTable): Staging {
  if (!REPLACEABLE.test(table.engine)) {
    const reason = `Cannot overwrite "${table.name}": a ${table.engine} table cannot be replaced in one step`;
    throw new QuernError("not_implemented", reason, { hint: "Empty it in ClickHouse, and then insert." });
  }
  const name = qualifiedName({ schema: table.schema, name: uniqueName() });
  return {
    name,
    create: `CREATE TABLE ${name} AS ${qualifiedName(table)}`,
    publish: `EXCHANGE TABLES ${name} AND ${qualifiedName(table)}`,
    drop: `DROP TABLE IF EXISTS ${name}`,
  };
}

function insertInto(table: string, columns: readonly ClickHouseColumn[]): string {
  return `INSERT INTO ${table} (${columns.map(({ name }) => identifier(name)).join(", ")}) SETTINGS ${INSERT_SETTINGS}`;
}

function loading(table: string, columns: readonly ClickHouseColumn[], arrowStream: Uint8Array): Command {
  const structure = columns.map(({ type }, i) => `c${i + 1} Nullable(${clickHouseType(type)})`).join(", ");
  const values = columns.map((column, i) => storedValue(`c${i + 1}`, column));
  return { sql: `${insertInto(table, columns)} SELECT ${values.join(", ")} FROM`, rows: { structure, arrowStream } };
}

/** By itself it would store NULL for text that it cannot read, and wrap a date that is out of range. */
function storedValue(value: string, { name, needsCast, bareType }: ClickHouseColumn): string {
  if (needsCast) return `if(isNull(${value}), NULL, CAST(assumeNotNull(${value}) AS ${bareType}))`;
  if (!/^Date(Time)?($|\()/.test(bareType)) return value;
  const message = stringLiteral(`A value of "${name}" is outside the range of ${bareType}`).text;
  const isOutside = `toInt64(${value}) NOT BETWEEN 0 AND ${bareType === "Date" ? 2 ** 16 - 1 : 2 ** 32 - 1}`;
  return `if(throwIf(${isOutside}, ${message}), NULL, ${value})`;
}

/** The rows as whole Arrow streams of modest size. There is at least one. */
async function* arrowBlocks(
  columns: readonly ClickHouseColumn[],
  rows: AsyncIterable<Batch>,
  signal: AbortSignal,
): AsyncGenerator<{ arrowStream: Uint8Array; isLast: boolean }> {
  const format = await loadFormat("arrow");
  const fields = columns.map(({ type }, i) => field(`c${i + 1}`, type));
  const pieces: Uint8Array[] = [];
  const sink = (bytes: Uint8Array): Promise<void> => Promise.resolve(void pieces.push(bytes.slice()));
  const begin = (): Promise<BatchWriter> => format.writer(sink, fields, { stream: true }, signal);
  let writer = await begin();
  let size = 0;
  for await (const whole of rows) {
    for (const { batch, bytes } of modestPieces(whole)) {
      if (size >= BLOCK_BYTES) {
        await writer.finish();
        yield { arrowStream: joinBytes(pieces.splice(0)), isLast: false };
        [writer, size] = [await begin(), 0];
      }
      await writer.write(batch);
      size += bytes;
    }
  }
  await writer.finish();
  yield { arrowStream: joinBytes(pieces), isLast: true };
}
