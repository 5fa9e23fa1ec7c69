// INSERT, UPDATE, DELETE and COPY.
import { writeFiles } from "../../catalog/listing/write_files.ts";
import { QuernError } from "../../common/errors.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { FieldOrder, FullName } from "../../plan/catalog.ts";
import type { Copy, Insert, Modification } from "../../plan/command.ts";
import { columnExpr } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { type Field, field, Int64 } from "../../types/data_type.ts";
import { nullsOf } from "../../vector/take.ts";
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
  async function* counted(): AsyncGenerator<Batch> {
    for await (const batch of withoutForbiddenNulls(rowsOf(execution, input, sink.order), table.source.fields, name)) {
      rowCount += batch.length;
      yield batch;
    }
  }
  await sink.insert(counted(), { ...execution.writeRequest(), overwrite, grants: execution.grants });
  return rowCount;
}

async function copy(execution: Execution, command: Copy): Promise<number> {
  const { input, partitionBy, keepPartitionColumns, singleFile } = command;
  const format = await loadFormat(command.format);
  const options = format.options(command.options, execution.context.environment.settings);
  const { fileSystem, path } = await execution.session.fileSystems.resolve(command.location, execution.grants);
  const order = partitionBy.map((position) => ({ field: position, descending: false, nullsFirst: false }));
  const target = { fileSystem, path, singleFile, format, options, partitionBy, keepPartitionColumns };
  return writeFiles(
    { ...target, fields: input.schema, writesEmptyFile: true },
    rowsOf(execution, input, order),
    execution.signal,
  );
}

/** The sort is stable and is added after optimizing, so that the query's own order lasts among rows that tie. */
async function* rowsOf(execution: Execution, query: Plan, order: readonly FieldOrder[] = []): AsyncGenerator<Batch> {
  const input = await optimizeToRun(execution, query);
  const { schema } = input;
  const keys = order.map(({ field, descending, nullsFirst }) => ({
    expr: columnExpr(schema[field]),
    descending,
    nullsFirst,
  }));
  yield* execution.execute(keys.length === 0 ? input : { kind: "sort", input, schema, keys, fetch: null });
}

async function* withoutForbiddenNulls(
  batches: AsyncIterable<Batch>,
  fields: readonly Field[],
  { table }: FullName,
): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    const broken = fields.find(({ nullable }, i) => !nullable && nullsOf(batch.columns[i])?.includes(1));
    if (broken) throw new QuernError("execution", `The column "${broken.name}" of "${table}" cannot be NULL`);
    yield batch;
  }
}
