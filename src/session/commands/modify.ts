// INSERT, UPDATE, DELETE and COPY.
import { writeFiles } from "../../catalog/listing/write_files.ts";
import { loadingAsNeeded } from "../../common/deferred.ts";
import { chunkPacking } from "../../exec/write/chunk_packer.ts";
import { filePacking } from "../../exec/write/file_packer.ts";
import type { FileEncoding, FileRows } from "../../formats/file_rows.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { FieldOrder, FullName, NewRows } from "../../plan/catalog.ts";
import type { Copy, Insert, Modification } from "../../plan/command.ts";
import { columnExpr, literal, newColumn } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { type Field, field, Int64, UInt64 } from "../../types/data_type.ts";
import { checkNotNull } from "../../vector/not_null.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Execution } from "../execution.ts";
import { optimizeToRun } from "../planning.ts";
import { existingFiles } from "./existing_files.ts";
import { ChangedRows, oncePerRow } from "./returning.ts";

/** Executes a modification. Its outcome is what it returns or, failing that, how many rows it wrote or removed. */
export async function modify(execution: Execution, command: Modification): Promise<Plan> {
  if (command.kind === "copy" || command.returnedCount === undefined) {
    return countOf(await writeRows(execution, command));
  }
  const { input, returnedCount } = command;
  const rows = new ChangedRows(input.schema, returnedCount);
  await changeRows(execution, command, () => {
    const batches = rowsOf(execution, input);
    return rows.keep(command.kind === "insert" ? batches : oncePerRow(batches), execution.writeRequest());
  });
  return rows.returned();
}

/** Executes a modification that returns nothing, and tells how many rows it wrote or removed. */
export function writeRows(execution: Execution, command: Modification): Promise<number> {
  return command.kind === "copy" ? copy(execution, command) : changeRows(execution, command, () => command.input);
}

function countOf(rowCount: number): Plan {
  return { kind: "values", schema: [newColumn(field("count", UInt64, false))], rows: [[literal(rowCount, UInt64)]] };
}

/** `findChanges` gives the query of the changes. An editor calls it only once its turn has come. */
async function changeRows(
  execution: Execution,
  command: Exclude<Modification, Copy>,
  findChanges: () => Plan | Promise<Plan>,
): Promise<number> {
  async function* changes(): AsyncGenerator<Batch> {
    yield* rowsOf(execution, await findChanges());
  }
  switch (command.kind) {
    case "insert":
      return insertRows(execution, { ...command, input: await findChanges() });
    case "update": {
      const { name, table, editor, fields } = command;
      const stored = table.source.withText?.()?.source ?? table.source;
      const columns = [field("row number", Int64), ...fields.map((position) => stored.fields[position])];
      return editor.update(fields, () => withoutForbiddenNulls(changes(), columns, name), execution.writeRequest());
    }
    case "delete":
      return command.editor.delete(changes, execution.writeRequest());
  }
}

export async function insertRows(execution: Execution, command: Insert): Promise<number> {
  const { name, table, input, overwrite, positions = [...table.source.fields.keys()] } = command;
  const fields = positions.map((position) => table.source.fields[position]);
  const sink = table.sink!;
  let rowCount = 0;
  const rows: NewRows = {
    async *[Symbol.asyncIterator]() {
      const plan = await sortedPlan(execution, input, sink.order);
      const batches = sink.chunkSize
        ? execution.executePacked(plan, chunkPacking(sink.chunkSize))
        : execution.execute(plan);
      for await (const batch of withoutForbiddenNulls(batches, fields, name)) {
        rowCount += batch.length;
        yield batch;
      }
    },
    async *forFiles(encoding) {
      for await (const some of fileRowsOf(execution, input, sink.order, { ...encoding, table: name.table })) {
        rowCount += some.rows.length;
        yield some;
      }
    },
  };
  await sink.insert(rows, { ...execution.writeRequest(), overwrite, positions, grants: execution.grants });
  return rowCount;
}

async function copy(execution: Execution, command: Copy): Promise<number> {
  const { input, partitionBy, keepPartitionColumns, singleFile } = command;
  const format = await loadFormat(command.format);
  const options = await loadingAsNeeded(() => format.options(command.options, execution.context.environment.settings));
  const { fileSystem, path } = await execution.session.fileSystems.resolve(command.location, execution.grants);
  const order = partitionBy.map((position) => ({ field: position, descending: false, nullsFirst: false }));
  const encoding = { format: command.format, options, fields: input.schema, partitionBy, keepPartitionColumns };
  const existing = await existingFiles(fileSystem, path, command, execution.signal);
  const target = { fileSystem, path, singleFile, encoding, writesEmptyFile: true, ...existing };
  return writeFiles(target, fileRowsOf(execution, input, order, encoding), execution.signal);
}

export async function* rowsOf(execution: Execution, query: Plan): AsyncGenerator<Batch> {
  yield* execution.execute(await optimizeToRun(execution, query));
}

async function* fileRowsOf(
  execution: Execution,
  query: Plan,
  order: readonly FieldOrder[] | undefined,
  encoding: FileEncoding,
): AsyncGenerator<FileRows> {
  yield* execution.executePacked(await sortedPlan(execution, query, order), await filePacking(encoding));
}

/** The sort is stable and is added after optimizing, so that the query's own order lasts among rows that tie. */
async function sortedPlan(execution: Execution, query: Plan, order: readonly FieldOrder[] = []): Promise<Plan> {
  const input = await optimizeToRun(execution, query);
  const { schema } = input;
  const keys = order.map(({ field, descending, nullsFirst }) => ({
    expr: columnExpr(schema[field]),
    descending,
    nullsFirst,
  }));
  return keys.length === 0 ? input : { kind: "sort", input, schema, keys, fetch: null };
}

async function* withoutForbiddenNulls(
  batches: AsyncIterable<Batch>,
  fields: readonly Field[],
  { table }: FullName,
): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    checkNotNull(batch, fields, table);
    yield batch;
  }
}
