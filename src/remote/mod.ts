/**
 * Other databases as catalogs, and the rule that sends them the work that they can do. Only `remote.ts` loads it.
 *
 * An `Engine` lists its tables, says what it computes as Quern does, and runs SQL. Each has a folder of its own.
 *
 * May import: common, types, vector, compression, fs, formats, plan, sql, optimizer, catalog, exec, session.
 *
 * @module
 */
import { QuernError } from "../common/errors.ts";
import type { Table } from "../plan/catalog.ts";
import type { RemoteDatabase } from "../session/attach.ts";
import type { CatalogProvider } from "../session/catalogs.ts";
import type { Engine } from "./engine.ts";
import { sendToEngines, sendWithFiles } from "./send_to_engines.ts";
import { RemoteTable } from "./sources.ts";

/** The engine in the form that `attach` and a context's options take. */
export function databaseOf(engine: Engine): RemoteDatabase {
  return {
    rule: sendToEngines,
    fileRule: engine.minFileBytes === undefined ? undefined : sendWithFiles(engine),
    async open(catalog, { writable = false }, settings): Promise<CatalogProvider> {
      if (writable && !engine.insert) {
        throw new QuernError("not_implemented", `${engine.name} cannot be attached as writable`, {
          option: "writable",
        });
      }
      const schemas = new Map<string, Map<string, Table>>();
      for (const definition of await engine.tables(settings)) {
        const source = new RemoteTable(engine, catalog, definition);
        const tables = schemas.get(definition.schema) ?? new Map<string, Table>();
        tables.set(definition.name, { kind: "table", source, sink: writable ? source : undefined });
        schemas.set(definition.schema, tables);
      }
      return {
        schemaNames: () => [...schemas.keys()],
        schema(name) {
          const tables = schemas.get(name);
          return tables && {
            tableNames: () => [...tables.keys()],
            tableExists: (table) => tables.has(table),
            table: (table) => tables.get(table),
          };
        },
      };
    },
  };
}
