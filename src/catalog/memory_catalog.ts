// The catalogs and schemas that `CREATE DATABASE` and `CREATE SCHEMA` make.
import { checkArity, checkArityOfMethods, checkText } from "../common/arguments.ts";
import { QuernError } from "../common/errors.ts";
import type { CatalogProvider, SchemaProvider } from "../plan/catalog.ts";

/** A schema that keeps its tables in a map. */
export class MemorySchema<Entry> implements SchemaProvider<Entry> {
  readonly #tables: Map<string, Entry> = new Map();

  /** Makes a schema with no tables. */
  constructor() {
    checkArity("new MemorySchema", arguments, 0);
  }

  /**
   * Lists the tables.
   *
   * @returns Their exact names.
   */
  tableNames(): string[] {
    return [...this.#tables.keys()];
  }

  /**
   * Looks up a table.
   *
   * @param name Its exact name.
   * @returns The table, or undefined if there is none.
   */
  table(name: string): Entry | undefined {
    checkText(name, "A name");
    return this.#tables.get(name);
  }

  /**
   * Looks for a table.
   *
   * @param name Its exact name.
   * @returns Whether there is one.
   */
  tableExists(name: string): boolean {
    checkText(name, "A name");
    return this.#tables.has(name);
  }

  /**
   * Adds a table, in place of any of that name.
   *
   * @param name Its exact name.
   * @param table A frame, a `TableProvider`, or a table from another schema.
   */
  registerTable(name: string, table: Entry): void {
    checkText(name, "A name");
    if (Object(table) !== table) throw new QuernError("config", "A table must be a DataFrame or a TableProvider");
    this.#tables.set(name, table);
  }

  /**
   * Forgets a table, if there is one.
   *
   * @param name Its exact name.
   */
  deregisterTable(name: string): void {
    checkText(name, "A name");
    this.#tables.delete(name);
  }
}

checkArityOfMethods(MemorySchema.prototype, {});

/** A catalog that keeps its schemas in a map. */
export class MemoryCatalog<Entry> implements CatalogProvider<Entry> {
  readonly #schemas: Map<string, SchemaProvider<Entry>> = new Map();

  /** Makes a catalog with no schemas. */
  constructor() {
    checkArity("new MemoryCatalog", arguments, 0);
  }

  /**
   * Lists the schemas.
   *
   * @returns Their exact names.
   */
  schemaNames(): string[] {
    return [...this.#schemas.keys()];
  }

  /**
   * Looks up a schema.
   *
   * @param name Its exact name.
   * @returns The schema, or undefined if there is none.
   */
  schema(name: string): SchemaProvider<Entry> | undefined {
    checkText(name, "A name");
    return this.#schemas.get(name);
  }

  /**
   * Adds a schema, in place of any of that name.
   *
   * @param name Its exact name.
   * @param schema What finds its tables.
   */
  registerSchema(name: string, schema: SchemaProvider<Entry>): void {
    checkText(name, "A name");
    if (typeof schema?.table !== "function") throw new QuernError("config", "A schema needs the method table");
    this.#schemas.set(name, schema);
  }

  /**
   * Forgets a schema, if there is one.
   *
   * @param name Its exact name.
   */
  deregisterSchema(name: string): void {
    checkText(name, "A name");
    this.#schemas.delete(name);
  }
}

checkArityOfMethods(MemoryCatalog.prototype, {});
