import { systemTable } from "../../catalog/information_schema/mod.ts";
import type { TableSource } from "../../plan/table_source.ts";
import type { Session } from "../session.ts";

/** A table of `information_schema`, which describes the session as it is when the table is read. */
export function systemTableOf(session: Session, name: string): TableSource {
  const { catalogs } = session;
  return systemTable(name, () => ({
    settings: session.settings,
    functions: session.functions,
    catalogNames: () => catalogs.names(),
    schemas: () => catalogs.schemas(),
    tables: () => catalogs.tables(session.settings),
  }));
}
