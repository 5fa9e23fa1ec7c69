// The catalogs and schemas that `CREATE DATABASE` and `CREATE SCHEMA` make.
import type { CatalogProvider, SchemaProvider } from "../plan/catalog.ts";

/** A schema that keeps its tables in a map. */
export class MemorySchema<Entry> implements SchemaProvider<Entry> {
  readonly #tables: Map<string, Entry> = new Map();

  tableNames(): string[] {
    return [...this.#tables.keys()];
  }

  table(name: string): Entry | undefined {
    return this.#tables.get(name);
  }

  tableExists(name: string): boolean {
    return this.#tables.has(name);
  }

  registerTable(name: string, table: Entry): void {
    this.#tables.set(name, table);
  }

  deregisterTable(name: string): void {
    this.#tables.delete(name);
  }
}

/** A catalog that keeps its schemas in a map. */
export class MemoryCatalog<Entry> implements CatalogProvider<Entry> {
  readonly #schemas: Map<string, SchemaProvider<Entry>> = new Map();

  schemaNames(): string[] {
    return [...this.#schemas.keys()];
  }

  schema(name: string): SchemaProvider<Entry> | undefined {
    return this.#schemas.get(name);
  }

  registerSchema(name: string, schema: SchemaProvider<Entry>): void {
    this.#schemas.set(name, schema);
  }

  deregisterSchema(name: string): void {
    this.#schemas.delete(name);
  }
}
