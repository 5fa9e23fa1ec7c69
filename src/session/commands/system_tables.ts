import { type ListedFunction, systemTable } from "../../catalog/information_schema/mod.ts";
import type { TableSource } from "../../plan/table_source.ts";
import type { Macro } from "../../sql/binder/macro.ts";
import { typeName } from "../../types/type_name.ts";
import { FILE_FUNCTIONS } from "../file_functions/mod.ts";
import type { Session } from "../session.ts";

/** A table of `information_schema`, which describes the session as it is when the table is read. */
export function systemTableOf(session: Session, name: string): TableSource {
  const { catalogs } = session;
  return systemTable(name, () => ({
    settings: session.settings,
    functions: session.functions,
    otherFunctions: [...FILE_FUNCTIONS, ...[...session.macros.values()].map(listingOf)],
    catalogNames: () => catalogs.names(),
    schemas: () => catalogs.schemas(),
    tables: () => catalogs.tables(session.settings),
  }));
}

function listingOf({ name, parameters, returns, body, definition = "" }: Macro): ListedFunction {
  const form = parameters.map((parameter) => {
    const type = parameter.type ? typeName(parameter.type) : "Any";
    return parameter.name.startsWith("$") ? type : `${parameter.name}${parameter.default ? "?" : ""}: ${type}`;
  });
  return { kind: body.kind === "query" ? "table" : "scalar", name, doc: definition, forms: [form.join(", ")], returns };
}
