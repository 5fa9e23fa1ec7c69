// The catalogs of a session, by exact names. Each change is one synchronous step, which no other can interrupt.
import { INFORMATION_SCHEMA } from "../catalog/information_schema/names.ts";
import { MemoryCatalog, MemorySchema } from "../catalog/memory_catalog.ts";
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import { callUserCode } from "../common/public_error.ts";
import type { Settings } from "../common/settings.ts";
import { untilAborted } from "../common/until_aborted.ts";
import { type TableLike, toTable } from "../extensions/table_like.ts";
import type * as generic from "../plan/catalog.ts";
import type { FullName, Table } from "../plan/catalog.ts";
import type { Namespace, OnConflict } from "../plan/command.ts";

/** Tables by their exact names. Without `registerTable` and `deregisterTable` it is read-only. */
export type SchemaProvider = generic.SchemaProvider<TableLike>;

/** Schemas by their exact names. Without `registerSchema` and `deregisterSchema` its schemas are fixed. */
export type CatalogProvider = generic.CatalogProvider<TableLike>;

export class Catalogs {
  readonly #catalogs: Map<string, CatalogProvider> = new Map();

  /** Starts with the default catalog and schema. */
  constructor(settings: Settings) {
    const catalog = new MemoryCatalog<TableLike>();
    catalog.registerSchema(settings["catalog.default_schema"], new MemorySchema());
    this.#catalogs.set(settings["catalog.default_catalog"], catalog);
  }

  names(): string[] {
    return [...this.#catalogs.keys()];
  }

  find(name: string): CatalogProvider | undefined {
    return this.#catalogs.get(name);
  }

  /** Adds a catalog, in place of any of that name. */
  register(name: string, catalog: CatalogProvider): void {
    if (typeof catalog?.schemaNames !== "function" || typeof catalog.schema !== "function") {
      throw new QuernError("config", "A catalog needs the methods schemaNames and schema");
    }
    this.#catalogs.set(name, catalog);
  }

  deregister(name: string): void {
    this.#catalogs.delete(name);
  }

  clear(): void {
    this.#catalogs.clear();
  }

  /** As `find`, but an unknown name is an error. */
  catalog(name: string): CatalogProvider {
    return this.find(name) ?? notFound("catalog", name, this.names());
  }

  /** The schema, or an error. */
  schema({ catalog, schema }: Required<Namespace>): SchemaProvider {
    const provider = this.catalog(catalog);
    if (schema === INFORMATION_SCHEMA) throw readOnly(`schema "${schema}"`);
    return provider.schema(schema) ?? notFound("schema", schema, provider.schemaNames());
  }

  schemas(): Required<Namespace>[] {
    return [...this.#catalogs].flatMap(([catalog, provider]) =>
      provider.schemaNames().map((schema) => ({ catalog, schema }))
    );
  }

  hasTable({ catalog, schema, table }: FullName): boolean {
    const provider = this.find(catalog)?.schema(schema);
    return provider !== undefined && (provider.tableExists?.(table) ?? provider.tableNames().includes(table));
  }

  async findTable(
    { catalog, schema, table }: FullName,
    settings: Settings,
    signal?: AbortSignal,
  ): Promise<Table | undefined> {
    const found = callUserCode(`The catalog "${catalog}"`, () => this.find(catalog)?.schema(schema)?.table(table));
    const mustWait = signal !== undefined &&
      typeof (found as Partial<PromiseLike<unknown>> | undefined)?.then === "function";
    const entry = await (mustWait ? untilAborted(Promise.resolve(found), signal) : found);
    return entry === undefined || entry === null ? undefined : toTable(entry, settings);
  }

  /** Every table of every schema. */
  async tables(settings: Settings): Promise<{ name: FullName; table: Table }[]> {
    const tables = [];
    for (const { catalog, schema } of this.schemas()) {
      for (const table of this.find(catalog)?.schema(schema)?.tableNames() ?? []) {
        const name = { catalog, schema, table };
        const found = await this.findTable(name, settings);
        if (found) tables.push({ name, table: found });
      }
    }
    return tables;
  }

  /** Whether a table is to be made under this name. It throws where one may not be. */
  admits(name: FullName, onConflict: OnConflict): boolean {
    if (!this.schema(name).registerTable) throw readOnly(`schema "${name.schema}"`);
    if (onConflict === "replace" || !this.hasTable(name)) return true;
    if (onConflict === "ignore") return false;
    throw new QuernError("plan", `The table "${name.table}" already exists`);
  }

  addTable(name: FullName, table: TableLike, onConflict: OnConflict): void {
    if (this.admits(name, onConflict)) this.schema(name).registerTable!(name.table, table);
  }

  /** Removes all of the tables or, if one's schema does not allow it, none. */
  removeTables(names: readonly FullName[]): void {
    const fixed = names.find((name) => !this.schema(name).deregisterTable);
    if (fixed) throw readOnly(`schema "${fixed.schema}"`);
    for (const name of names) this.schema(name).deregisterTable!(name.table);
  }
}

/** Throws the error for a name that is none of `known`. */
function notFound(what: string, name: string, known: Iterable<string>): never {
  throw new QuernError("plan", `Cannot find ${what} "${name}"`, { suggestion: closestName(name, known) });
}

/** The error for a change to a catalog or schema that takes none. */
export function readOnly(what: string): QuernError {
  return new QuernError("plan", `The ${what} is read-only`);
}
