// INSERT, UPDATE, DELETE and COPY.
import { writeFiles } from "../../catalog/listing/write_files.ts";
import { filePacking } from "../../exec/write/file_packer.ts";
import type { FileEncoding, FileRows } from "../../formats/file_rows.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { FieldOrder, FullName, NewRows } from "../../plan/catalog.ts";
import type { Copy, Insert, Modification } from "../../plan/command.ts";
import { columnExpr } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { type Field, field, Int64 } from "../../types/data_type.ts";
import { checkNotNull } from "../../vector/not_null.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Execution } from "../execution.ts";
import { optimizeToRun } from "../planning.ts";

/** Executes a modification, and tells how many rows it wrote or removed. */
export function modify(execution: Execution, command: Modification): Promise<number> {
  switch (command.kind) {
    case "insert":
      return insertRows(execution, command);
    case "update": {
      const { name, table, editor, fields, input } = command;
      const columns = [field("row number", Int64), ...fields.map((position) => table.source.fields[position])];
      return editor.update(
        fields,
        () => withoutForbiddenNulls(rowsOf(execution, input), columns, name),
        execution.writeRequest(),
      );
    }
    case "delete":
      return command.editor.delete(() => rowsOf(execution, command.input), execution.writeRequest());
    case "copy":
      return copy(execution, command);
  }
}

export async function insertRows(execution: Execution, { name, table, input, overwrite }: Insert): Promise<number> {
  const sink = table.sink!;
  let rowCount = 0;
  const rows: NewRows = {
    async *[Symbol.asyncIterator]() {
      for await (
        const batch of withoutForbiddenNulls(rowsOf(execution, input, sink.order), table.source.fields, name)
      ) {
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
  await sink.insert(rows, { ...execution.writeRequest(), overwrite, grants: execution.grants });
  return rowCount;
}

async function copy(execution: Execution, command: Copy): Promise<number> {
  const { input, partitionBy, keepPartitionColumns, singleFile } = command;
  const format = await loadFormat(command.format);
  const options = format.options(command.options, execution.context.environment.settings);
  const { fileSystem, path } = await execution.session.fileSystems.resolve(command.location, execution.grants);
  const order = partitionBy.map((position) => ({ field: position, descending: false, nullsFirst: false }));
  const encoding = { format: command.format, options, fields: input.schema, partitionBy, keepPartitionColumns };
  const target = { fileSystem, path, singleFile, encoding, writesEmptyFile: true };
  return writeFiles(target, fileRowsOf(execution, input, order, encoding), execution.signal);
}

async function* rowsOf(execution: Execution, query: Plan, order?: readonly FieldOrder[]): AsyncGenerator<Batch> {
  yield* execution.execute(await sortedPlan(execution, query, order));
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
