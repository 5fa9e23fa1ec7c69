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
import type { Run } from "../execution.ts";
import { optimizeToRun } from "../planning.ts";

/** Carries out a modification, and tells how many rows it wrote or removed. */
export function modify(run: Run, command: Modification): Promise<number> {
  switch (command.kind) {
    case "insert":
      return insertRows(run, command);
    case "update": {
      const { name, table, editor, fields, input } = command;
      const columns = [field("row number", Int64), ...fields.map((position) => table.source.fields[position])];
      return editor.update(fields, () => withoutForbiddenNulls(rowsOf(run, input), columns, name), run.writeRequest());
    }
    case "delete":
      return command.editor.delete(() => rowsOf(run, command.input), run.writeRequest());
    case "copy":
      return copy(run, command);
  }
}

export async function insertRows(run: Run, { name, table, input, overwrite }: Insert): Promise<number> {
  const sink = table.sink!;
  let rowCount = 0;
  async function* counted(): AsyncGenerator<Batch> {
    for await (const batch of withoutForbiddenNulls(rowsOf(run, input, sink.order), table.source.fields, name)) {
      rowCount += batch.length;
      yield batch;
    }
  }
  await sink.insert(counted(), { ...run.writeRequest(), overwrite, grants: run.grants });
  return rowCount;
}

async function copy(run: Run, command: Copy): Promise<number> {
  const { input, partitionBy, keepPartitionColumns, singleFile } = command;
  const format = await loadFormat(command.format);
  const options = format.options(command.options, run.context.environment.settings);
  const { fileSystem, path } = await run.session.fileSystems.resolve(command.location, run.grants);
  const order = partitionBy.map((position) => ({ field: position, descending: false, nullsFirst: false }));
  const target = { fileSystem, path, singleFile, format, options, partitionBy, keepPartitionColumns };
  return writeFiles({ ...target, fields: input.schema, writesEmptyFile: true }, rowsOf(run, input, order), run.signal);
}

/** The sort is stable and is added after optimizing, so that the query's own order lasts among rows that tie. */
async function* rowsOf(run: Run, query: Plan, order: readonly FieldOrder[] = []): AsyncGenerator<Batch> {
  const input = await optimizeToRun(run, query);
  const { schema } = input;
  const keys = order.map(({ field, descending, nullsFirst }) => ({
    expr: columnExpr(schema[field]),
    descending,
    nullsFirst,
  }));
  yield* run.execute(keys.length === 0 ? input : { kind: "sort", input, schema, keys, fetch: null });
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
