// What `.tables` and `.schema` print.
import { QuernError } from "../common/errors.ts";
import type { Settings } from "../common/settings.ts";
import { inertText } from "../common/terminal_text.ts";
import type { FullName, Table } from "../plan/catalog.ts";
import type { Expr } from "../plan/expr.ts";
import { printExpr } from "../plan/print_expr.ts";
import { quotedString } from "../sql/unparser/fragment.ts";
import { sqlName, writeValue } from "../sql/unparser/quern/values.ts";
import { type DataType, itemType, memberTypes, valueType } from "../types/data_type.ts";
import { typeName } from "../types/type_name.ts";
import { spellName } from "./input/names.ts";
import { lineWidth } from "./output/print_result.ts";
import { inColumns } from "./output/text.ts";
import type { Shell } from "./shell.ts";

interface Listed {
  /** As SQL would name it, with no more parts than it needs. */
  readonly name: string;
  readonly table: Table;
}

const TIME_DIGITS = { s: 0, ms: 3, us: 6, ns: 9 } as const;

/** Prints the names in columns, or one a line where there is no width to fill. */
export async function listTables(shell: Shell, pattern: string, signal: AbortSignal): Promise<void> {
  const { output } = shell.terminal;
  const names = (await tablesLike(shell, pattern, signal)).map(({ name }) => inertText(name));
  const width = lineWidth(output, shell.print);
  await output.write(inertLines(width === Infinity ? names : inColumns(names, width)));
}

/** Prints the statement that made each table, or else one that would make its columns. */
export async function listDefinitions(shell: Shell, pattern: string, signal: AbortSignal): Promise<void> {
  const tables = await tablesLike(shell, pattern, signal);
  if (tables.length === 0 && pattern !== "") throw new QuernError("plan", `No table has a name like "${pattern}"`);
  await shell.terminal.output.write(inertLines(tables.flatMap((listed) => `${definitionOf(listed)};`.split(/\r?\n/))));
}

function inertLines(lines: readonly string[]): string {
  return lines.map((line) => `${line.replace(/[^\t]+/g, inertText)}\n`).join("");
}

/** The pattern is that of `ILIKE`, and may match a name with or without its schema. An empty one matches all. */
async function tablesLike(shell: Shell, pattern: string, signal: AbortSignal): Promise<Listed[]> {
  const { catalogs, settings } = shell.session;
  const like = `ILIKE ${quotedString(pattern || "%").text}`;
  const sql = `SELECT table_catalog, table_schema, table_name FROM information_schema.tables
    WHERE table_schema <> 'information_schema' AND (table_name ${like} OR concat(table_schema, '.', table_name) ${like})
    ORDER BY 1, 2, 3`;
  const rows = await shell.textRows(sql, signal) as string[][];
  return await Promise.all(rows.map(async ([catalog, schema, table]) => ({
    name: shortestName({ catalog, schema, table }, settings).map(spellName).join("."),
    table: (await catalogs.findTable({ catalog, schema, table }, settings, signal))!,
  })));
}

function shortestName({ catalog, schema, table }: FullName, settings: Settings): string[] {
  if (catalog !== settings["catalog.default_catalog"]) return [catalog, schema, table];
  return schema === settings["catalog.default_schema"] ? [table] : [schema, table];
}

function definitionOf({ name, table }: Listed): string {
  if (table.kind === "view" && table.definition !== undefined) return table.definition;
  const fields = table.kind === "view" ? table.plan.schema : table.source.fields;
  const columns = fields.map(({ name, type, nullable }, i) => {
    const initial = table.kind === "table" ? table.defaults?.[i] : undefined;
    const rules = `${nullable ? "" : " NOT NULL"}${initial ? ` DEFAULT ${defaultText(initial)}` : ""}`;
    return `  ${spellName(name)} ${sqlTypeName(type)}${rules}`;
  });
  return `CREATE TABLE ${name} (\n${columns.join(",\n")}\n)`;
}

/** The cast to the column's type goes without saying. */
function defaultText(initial: Expr): string {
  const expr = initial.kind === "cast" ? initial.operand : initial;
  return expr.kind === "literal" ? writeValue(expr.value, expr.type).text : printExpr(expr);
}

/** The nearest type that SQL can name, or Arrow's name if there is none. */
function sqlTypeName(encoded: DataType): string {
  const type = valueType(encoded);
  switch (type.kind) {
    case "string":
      return "VARCHAR";
    case "time":
      return "TIME";
    case "binary":
    case "fixedBinary":
      return "BYTEA";
    case "timestamp":
      return `TIMESTAMP(${TIME_DIGITS[type.unit]})${type.zone === null ? "" : " WITH TIME ZONE"}`;
    case "list":
      return `${sqlTypeName(type.item.type)}[]`;
    case "struct":
      return `STRUCT(${
        type.fields.map((member) => `${spellName(member.name)} ${sqlTypeName(member.type)}`).join(", ")
      })`;
    case "map":
      return `MAP(${memberTypes(itemType(type)).map(sqlTypeName).join(", ")})`;
    default:
      return sqlName(type) ?? typeName(type);
  }
}
