// ALTER TABLE. The altered table is made whole before it takes the old one's place.
import { MemoryTable } from "../../catalog/memory/memory_table.ts";
import { QuernError } from "../../common/errors.ts";
import type { AlterTable, RenameTable } from "../../plan/command.ts";
import type { TableSource } from "../../plan/table_source.ts";
import { checkNotNull } from "../../vector/not_null.ts";
import { readOnly } from "../catalogs.ts";
import type { Execution } from "../execution.ts";
import { missingTable } from "../find_table.ts";
import { fieldsOf } from "./define.ts";
import { rowsOf } from "./modify.ts";

export async function renameTable({ session }: Execution, { of, name, newName, ifExists }: RenameTable): Promise<void> {
  const { catalogs } = session;
  const table = await catalogs.findTable(name, session.settings);
  if (table === undefined || !catalogs.hasTable(name)) {
    if (ifExists) return;
    throw missingTable(session, name, of);
  }
  if (of === "view" && table.kind !== "view") {
    throw new QuernError("plan", `"${name.table}" is a table`, { hint: "Use ALTER TABLE." });
  }
  if (newName === name.table) return;
  if (!catalogs.schema(name).deregisterTable) throw readOnly(`schema "${name.schema}"`);
  catalogs.addTable({ ...name, table: newName }, table, "error");
  catalogs.removeTables([name]);
}

export async function alterTable(execution: Execution, { name, table, columns, input }: AlterTable): Promise<void> {
  if (table === null) return;
  const { session } = execution;
  const { source } = table;
  if (!(source instanceof MemoryTable)) throw new QuernError("plan", `"${name.table}" is not a table in memory`);
  const fields = fieldsOf(columns);
  const origins = columns.map(({ origin }) => origin);
  const rows = input ? () => rowsOf(execution, input) : undefined;
  const reshaping = { fields, origins, uniqueKeys: keptKeys(source.uniqueKeys, origins), rows };
  await source.reshape(reshaping, execution.writeRequest(), async (altered, chunks) => {
    for (const chunk of chunks) checkNotNull(chunk, fields, name.table);
    const current = await session.catalogs.findTable(name, session.settings);
    if (current?.kind !== "table" || current.source !== source) {
      throw new QuernError("execution", `The table "${name.table}" was dropped or replaced while it was being altered`);
    }
    execution.signal.throwIfAborted();
    const defaults = columns.map((column) => column.default);
    session.catalogs.addTable(name, { ...altered.entry(), defaults }, "replace");
  });
}

/** A key lasts if all of its columns keep their values. */
function keptKeys(keys: TableSource["uniqueKeys"], origins: readonly (number | null)[]): TableSource["uniqueKeys"] {
  return keys
    ?.map(({ fields, primary }) => ({ fields: fields.map((position) => origins.indexOf(position)), primary }))
    .filter(({ fields }) => !fields.includes(-1));
}
