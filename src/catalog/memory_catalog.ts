// The catalogs and schemas that `CREATE DATABASE` and `CREATE SCHEMA` make.
import { checkArity, checkArityOfMethods, checkObject, checkText } from "../common/arguments.ts";
import type { CatalogProvider, SchemaProvider } from "../plan/catalog.ts";

/** A schema that keeps its tables in a map. */
export class MemorySchema<Entry> implements SchemaProvider<Entry> {
  readonly #tables: Map<string, Entry> = new Map();

  constructor() {
    checkArity("new MemorySchema", arguments, 0);
  }

  tableNames(): string[] {
    return [...this.#tables.keys()];
  }

  table(name: string): Entry | undefined {
    checkText(name, "A name");
    return this.#tables.get(name);
  }

  tableExists(name: string): boolean {
    checkText(name, "A name");
    return this.#tables.has(name);
  }

  registerTable(name: string, table: Entry): void {
    checkText(name, "A name");
    checkObject(table, "table");
    this.#tables.set(name, table);
  }

  deregisterTable(name: string): void {
    checkText(name, "A name");
    this.#tables.delete(name);
  }
}

checkArityOfMethods(MemorySchema.prototype, {});

/** A catalog that keeps its schemas in a map. */
export class MemoryCatalog<Entry> implements CatalogProvider<Entry> {
  readonly #schemas: Map<string, SchemaProvider<Entry>> = new Map();

  constructor() {
    checkArity("new MemoryCatalog", arguments, 0);
  }

  schemaNames(): string[] {
    return [...this.#schemas.keys()];
  }

  schema(name: string): SchemaProvider<Entry> | undefined {
    checkText(name, "A name");
    return this.#schemas.get(name);
  }

  registerSchema(name: string, schema: SchemaProvider<Entry>): void {
    checkText(name, "A name");
    checkObject(schema, "schema");
    this.#schemas.set(name, schema);
  }

  deregisterSchema(name: string): void {
    checkText(name, "A name");
    this.#schemas.delete(name);
  }
}

checkArityOfMethods(MemoryCatalog.prototype, {});
