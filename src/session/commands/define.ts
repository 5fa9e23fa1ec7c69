// CREATE and DROP. A table is made whole before it gets its name, so a statement that fails changes nothing.
import { INFORMATION_SCHEMA } from "../../catalog/information_schema/names.ts";
import { type ListingDefinition, openListing } from "../../catalog/listing/mod.ts";
import { openPipe } from "../../catalog/listing/pipe_table.ts";
import { MemoryTable } from "../../catalog/memory/memory_table.ts";
import { MemoryCatalog, MemorySchema } from "../../catalog/memory_catalog.ts";
import { QuernError } from "../../common/errors.ts";
import { withKeptText } from "../../plan/builder/kept_text.ts";
import type { BaseTable, FullName, Table } from "../../plan/catalog.ts";
import type * as command from "../../plan/command.ts";
import { uniqueKeysOf } from "../../plan/command.ts";
import { type Field, field } from "../../types/data_type.ts";
import { type Catalogs, readOnly } from "../catalogs.ts";
import type { Execution } from "../execution.ts";
import { missingTable } from "../find_table.ts";
import type { Session } from "../session.ts";
import { insertRows } from "./modify.ts";

export function define(execution: Execution, definition: command.Definition): void | Promise<void> {
  const { catalogs } = execution.session;
  switch (definition.kind) {
    case "createTable":
    case "createExternalTable":
      return createTable(execution, definition);
    case "createView": {
      const { name, input, onConflict } = definition;
      return catalogs.addTable(name, { kind: "view", plan: input, definition: definition.definition }, onConflict);
    }
    case "createNamespace":
      return createNamespace(catalogs, definition);
    case "dropNamespaces":
      return dropNamespaces(catalogs, definition);
    case "dropTables":
      return dropTables(execution.session, definition);
  }
}

async function createTable(
  execution: Execution,
  definition: command.CreateTable | command.CreateExternalTable,
): Promise<void> {
  const { catalogs } = execution.session;
  const { kind, name, onConflict, columns } = definition;
  if (!catalogs.admits(name, onConflict)) return;
  const table = kind === "createTable"
    ? await memoryTable(execution, definition)
    : await externalTable(execution, definition);
  const byName = new Map(columns.map((column) => [column.name, column.default]));
  const defaults = table.source.fields.map((field) => byName.get(field.name) ?? null);
  execution.signal.throwIfAborted();
  catalogs.addTable(name, { ...table, defaults }, onConflict);
}

export function fieldsOf(columns: readonly command.DeclaredColumn[]): Field[] {
  return columns.map(({ name, type, nullable, metadata }) => ({ name, type, nullable, metadata }));
}

async function memoryTable(
  execution: Execution,
  { name, columns, keys, input }: command.CreateTable,
): Promise<BaseTable> {
  const fields = fieldsOf(columns);
  if (input === null) return new MemoryTable(fields, [], uniqueKeysOf(keys, fields)).entry();
  const rows = withKeptText(input);
  const texts = rows.schema.slice(fields.length).map(({ name, type }) => field(name, type));
  const table = new MemoryTable([...fields, ...texts], [], uniqueKeysOf(keys, fields));
  await insertRows(execution, { kind: "insert", name, table: table.entry(), input: rows, overwrite: false });
  const notes = input.schema.map(({ note }) => note);
  return (notes.some(Boolean) ? table.withNotes(notes) : table).entry();
}

async function externalTable(execution: Execution, definition: command.CreateExternalTable): Promise<BaseTable> {
  const { location, format, options, columns, partitionBy, order, keys, isUnbounded } = definition;
  const isPartition = ({ name }: Field): boolean => partitionBy.includes(name);
  // `PARTITIONED BY (day DATE)` with no other columns leaves those to be found in the files.
  const declaresStored = !columns.every(isPartition);
  const typeOf = (name: string): Field["type"] | undefined =>
    declaresStored ? undefined : columns.find((column) => column.name === name)?.type;
  const listing: ListingDefinition = {
    locations: [location],
    format,
    options,
    fields: declaresStored ? fieldsOf(columns) : undefined,
    partitionBy: partitionBy.length > 0 ? partitionBy.map((name) => ({ name, type: typeOf(name) })) : undefined,
    order,
    keys,
    isUnbounded,
    mayBeMissing: true,
  };
  const services = execution.listingServices();
  const table = (isUnbounded && await openPipe(listing, services)) || await openListing(listing, services);
  return { ...table, definition: definition.definition };
}

async function dropTables(session: Session, { of, names, ifExists }: command.DropTables): Promise<void> {
  const present: FullName[] = [];
  for (const name of names) {
    if (name.schema === INFORMATION_SCHEMA) throw readOnly(`schema "${name.schema}"`);
    const table = await session.catalogs.findTable(name, session.settings);
    if (table?.kind === of) present.push(name);
    else if (!ifExists) throw table ? wrongKind(name, table) : missingTable(session, name, of);
  }
  session.catalogs.removeTables(present);
}

function wrongKind(name: FullName, { kind }: Table): QuernError {
  return new QuernError("plan", `"${name.table}" is a ${kind}`, { hint: `Use DROP ${kind.toUpperCase()}.` });
}

function exists(catalogs: Catalogs, { catalog, schema }: command.Namespace): boolean {
  const provider = catalogs.find(catalog);
  return provider !== undefined &&
    (schema === undefined || schema === INFORMATION_SCHEMA || provider.schema(schema) !== undefined);
}

function describe({ catalog, schema }: command.Namespace): string {
  return schema === undefined ? `catalog "${catalog}"` : `schema "${schema}"`;
}

function createNamespace(catalogs: Catalogs, { name, ifNotExists }: command.CreateNamespace): void {
  if (exists(catalogs, name)) {
    if (ifNotExists) return;
    throw new QuernError("plan", `The ${describe(name)} already exists`);
  }
  if (name.schema === undefined) return catalogs.register(name.catalog, new MemoryCatalog());
  const catalog = catalogs.catalog(name.catalog);
  if (!catalog.registerSchema) throw readOnly(`catalog "${name.catalog}"`);
  catalog.registerSchema(name.schema, new MemorySchema());
}

function dropNamespaces(catalogs: Catalogs, { names, ifExists, cascade }: command.DropNamespaces): void {
  const dropped = ifExists ? names.filter((name) => exists(catalogs, name)) : names;
  for (const name of dropped) {
    const { catalog, schema } = name;
    const provider = catalogs.catalog(catalog);
    const contents = schema === undefined ? provider.schemaNames() : catalogs.schema({ catalog, schema }).tableNames();
    if (schema !== undefined && !provider.deregisterSchema) throw readOnly(`catalog "${catalog}"`);
    if (contents.length > 0 && !cascade) {
      throw new QuernError("plan", `The ${describe(name)} still holds "${contents[0]}"`, {
        hint: "Add CASCADE to drop all in it.",
      });
    }
  }
  for (const { catalog, schema } of dropped) {
    if (schema === undefined) catalogs.deregister(catalog);
    else catalogs.catalog(catalog).deregisterSchema!(schema);
  }
}
