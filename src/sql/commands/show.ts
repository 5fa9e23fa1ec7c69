// SHOW and DESCRIBE, which are queries.
import { QuernError } from "../../common/errors.ts";
import { SETTING_PREFIX, settingKey } from "../../common/settings.ts";
import { nodesOf } from "../../plan/copy_plan.ts";
import { literal, newColumn } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import { field, Utf8 } from "../../types/data_type.ts";
import { typeName } from "../../types/type_name.ts";
import type * as ast from "../ast.ts";
import { bindQuery } from "../binder/mod.ts";
import { parseStatements } from "../parser/mod.ts";
import { at, type CommandContext } from "./context.ts";

export type Show = ast.ShowVariable | ast.ShowList | ast.ShowColumns | ast.ShowCreate;

const OF_TABLE = "table_catalog = $1 AND table_schema = $2 AND table_name = $3";
const BRIEF_COLUMNS = "table_catalog, table_schema, table_name, column_name, data_type, is_nullable";

export function bindShow(context: CommandContext, node: Show): Plan {
  const { settings } = context.environment;
  if (!settings["catalog.information_schema"]) {
    const details = { span: node.span, option: "catalog.information_schema" };
    throw new QuernError("plan", "SHOW needs the setting catalog.information_schema", details);
  }
  const [sql, ...values] = at(node, () => queryFor(context, node));
  return bindQuery({
    ...context,
    table: ({ parts: [{ text }] }) => ({ name: { table: text }, source: context.systemTable(text) }),
    parameter: (position) => literal(values[Number(position) - 1], Utf8),
  }, parseStatements(sql)[0] as ast.Query);
}

/** The query of `information_schema` that a statement stands for, and its parameters. */
function queryFor(context: CommandContext, node: Show): string[] {
  switch (node.kind) {
    case "showTables":
      return ["SELECT * FROM tables WHERE table_name LIKE $1", node.like ?? "%"];
    case "showFunctions":
      return ["SELECT * FROM functions WHERE function_name LIKE $1 ORDER BY function_name", node.like ?? "%"];
    case "showVariable": {
      const select = `SELECT name, value${node.verbose ? ", description" : ""} FROM df_settings`;
      return node.key === "all" ? [select] : [`${select} WHERE name = $1`, SETTING_PREFIX + settingKey(node.key)];
    }
    case "showColumns":
    case "showCreate": {
      const { fullName: { catalog, schema, table }, isPath } = context.lookup(node.table);
      if (isPath) throw new QuernError("plan", "SHOW takes the name of a table, not a path", { hint: "Use DESCRIBE." });
      const select = node.kind === "showCreate" ? "* FROM views" : `${node.full ? "*" : BRIEF_COLUMNS} FROM columns`;
      return [`SELECT ${select} WHERE ${OF_TABLE}`, catalog, schema, table];
    }
  }
}

export function bindDescribe(context: CommandContext, node: ast.Describe): Plan {
  const query = bindQuery(context, node.query);
  if (node.options) return describeOptions(query);
  const rows = query.schema.map(({ name, type, nullable }) =>
    [name, typeName(type), nullable ? "YES" : "NO"].map((text) => literal(text, Utf8))
  );
  const schema = ["column_name", "data_type", "is_nullable"].map((name) => newColumn(field(name, Utf8, false)));
  return { kind: "values", schema, rows };
}

/** A row for each option that would pin what was detected, then one for each column that detection has a note on. */
function describeOptions(table: Plan): Plan {
  const [scan, another] = nodesOf(table).filter((node) => node.kind === "scan");
  const options = another ? undefined : scan?.source.detectedOptions?.();
  if (options === undefined) throw new QuernError("plan", "DESCRIBE OPTIONS needs a table over files");
  const optionRows = Object.entries(options).map(([name, value]) => [`format.${name}`, value, null, null]);
  const columnRows = table.schema.flatMap(({ name, type, note }) => {
    if (note === undefined) return [];
    if (note.doubt === undefined) return [[null, null, name, `${typeName(type)}, read from text that is not plain`]];
    const { cause, details: { line } } = note.doubt;
    return [[null, null, name, `Text, because ${cause}${line === undefined ? "" : ` on line ${line}`}`]];
  });
  const schema = ["option", "value", "column_name", "note"].map((name) => newColumn(field(name, Utf8)));
  return {
    kind: "values",
    schema,
    rows: [...optionRows, ...columnRows].map((row) => row.map((text) => literal(text, Utf8))),
  };
}
