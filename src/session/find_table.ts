// From a table's name, as SQL spells it, to the table.
import { INFORMATION_SCHEMA, SYSTEM_TABLE_NAMES } from "../catalog/information_schema/names.ts";
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import type { Settings } from "../common/settings.ts";
import { displayLocation } from "../fs/mod.ts";
import type { FullName, Table } from "../plan/catalog.ts";
import type { Identifier, ObjectName } from "../sql/ast.ts";
import { findByName } from "../sql/binder/mod.ts";
import { type FoundTable, qualify } from "../sql/commands/context.ts";
import { parseExpression } from "../sql/parser/mod.ts";
import type { Execution } from "./execution.ts";
import { loadExtras } from "./load_extras.ts";
import { looksLikePath } from "./path_tables.ts";
import type { Session } from "./session.ts";

/** Reads a name given in code as SQL would: `sales`, `shop."Sales"`. Text that is no such name is taken as it is. */
export function parseTableName(text: string): ObjectName {
  if (typeof text !== "string" || text === "") throw new QuernError("config", "A table's name must be some text");
  if (/^[a-z_]\w*$/i.test(text)) return { parts: [{ text, quoted: false }] };
  try {
    const node = parseExpression(text);
    const isWhole = node.span?.start === 0 && node.span.end === text.length;
    if (node.kind === "name" && isWhole) return { parts: node.parts.map(({ text, quoted }) => ({ text, quoted })) };
  } catch (error) {
    if (!(error instanceof QuernError)) throw error;
  }
  return { parts: [{ text, quoted: true }] };
}

/** Finds a table, a view or the files that a quoted path names. */
export async function findTable(execution: Execution, name: ObjectName): Promise<FoundTable> {
  const { session } = execution;
  const { settings } = execution.context.environment;
  const fullName = resolveName(session, name);
  const table = fullName.schema === INFORMATION_SCHEMA
    ? await findSystemTable(session, fullName)
    : await session.catalogs.findTable(fullName, settings, execution.signal);
  const spelled = {
    ...name.parts.length > 2 && { catalog: fullName.catalog },
    ...name.parts.length > 1 && { schema: fullName.schema },
    table: fullName.table,
  };
  if (table) return { name: spelled, fullName, table };

  const [{ text, quoted }] = name.parts;
  if (name.parts.length === 1 && quoted && settings["catalog.url_tables"] && looksLikePath(text)) {
    const files = await session.pathTables.open(text, execution.listingServices());
    return { name: { table: displayLocation(text) }, fullName, table: files, isPath: true };
  }
  throw missingTable(session, fullName, "table");
}

/** The exact name that is meant. Where nothing has it, a part may resolve to one that differs only in case. */
export function resolveName({ catalogs, settings }: Session, name: ObjectName): FullName {
  const exact = qualify(name, settings);
  if (catalogs.hasTable(exact)) return exact;
  const [tablePart, schemaPart, catalogPart] = [...name.parts].reverse();
  const catalog = onlyMatch(catalogPart, catalogs.names(), settings) ?? exact.catalog;
  const provider = catalogs.find(catalog);
  const schema = onlyMatch(schemaPart, [...provider?.schemaNames() ?? [], INFORMATION_SCHEMA], settings) ??
    exact.schema;
  const tables = schema === INFORMATION_SCHEMA ? SYSTEM_TABLE_NAMES : provider?.schema(schema)?.tableNames();
  return { catalog, schema, table: onlyMatch(tablePart, tables ?? [], settings) ?? exact.table };
}

function onlyMatch(part: Identifier | undefined, names: readonly string[], settings: Settings): string | undefined {
  const matches = part ? findByName(part, names, (name) => name, settings) : [];
  return matches.length === 1 ? matches[0] : undefined;
}

async function findSystemTable(session: Session, { catalog, table }: FullName): Promise<Table | undefined> {
  const exists = session.settings["catalog.information_schema"] && session.catalogs.find(catalog) &&
    SYSTEM_TABLE_NAMES.includes(table);
  return exists ? { kind: "table", source: (await loadExtras()).systemTableOf(session, table) } : undefined;
}

/** The error for a table or view that is not there. It throws that of a missing catalog or schema. */
export function missingTable({ catalogs, settings }: Session, name: FullName, what: "table" | "view"): QuernError {
  const isSystem = name.schema === INFORMATION_SCHEMA;
  if (isSystem && !settings["catalog.information_schema"]) {
    return new QuernError("plan", "information_schema is turned off", { option: "catalog.information_schema" });
  }
  const known = isSystem ? SYSTEM_TABLE_NAMES : catalogs.schema(name).tableNames();
  const isAtHome = name.catalog === settings["catalog.default_catalog"] &&
    name.schema === settings["catalog.default_schema"];
  const place = isAtHome ? "" : ` in "${name.catalog}.${name.schema}"`;
  return new QuernError("plan", `Cannot find ${what} "${name.table}"${place}`, {
    suggestion: closestName(name.table, known),
  });
}
