// Binds any statement to a plan. Nothing here has an effect.
import { QuernError } from "../../common/errors.ts";
import { settingKey, SETTINGS, type Settings } from "../../common/settings.ts";
import type { Explain, LogicalPlan } from "../../plan/command.ts";
import type * as ast from "../ast.ts";
import { bindQuery, normalizeIdentifier, tablesNamed } from "../binder/mod.ts";
import { bindAlterTable, bindRenameTable } from "./alter.ts";
import { at, type CommandContext, nameOf } from "./context.ts";
import { bindCopyFrom, bindCopyTo } from "./copy.ts";
import {
  bindCreateExternalTable,
  bindCreateNamespace,
  bindCreateTable,
  bindCreateView,
  bindDrop,
} from "./definitions.ts";
import { bindCopy } from "./files.ts";
import { bindCreateFunction, bindDropFunctions } from "./functions.ts";
import { bindDelete, bindInsert, bindUpdate } from "./modifications.ts";
import { bindExecute, bindPrepare } from "./prepared.ts";
import { bindDescribe, bindShow } from "./show.ts";

export { type CommandContext, type FoundTable, type PreparedStatement, qualify } from "./context.ts";
export { findPrepared } from "./prepared.ts";

/** The names that binding a statement will look up: what it reads, and what it changes or shows. */
export function tablesNeeded(
  statement: ast.Statement,
  prepared: CommandContext["prepared"],
  settings: Settings,
): ast.ObjectName[] {
  switch (statement.kind) {
    case "explain":
    case "prepare":
      return tablesNeeded(statement.statement, prepared, settings);
    case "execute": {
      const inner = prepared.get(normalizeIdentifier(statement.name, settings));
      return [...tablesNamed(statement, settings), ...(inner ? tablesNeeded(inner.syntax, prepared, settings) : [])];
    }
    default:
      return "table" in statement
        ? [statement.table, ...tablesNamed(statement, settings)]
        : tablesNamed(statement, settings);
  }
}

export function bindStatement(context: CommandContext, node: ast.Statement): LogicalPlan {
  switch (node.kind) {
    case "query":
      return bindQuery(context, node);
    case "createTable":
      return bindCreateTable(context, node);
    case "createExternalTable":
      return bindCreateExternalTable(context, node);
    case "createView":
      return bindCreateView(context, node);
    case "createSchema":
    case "createDatabase":
      return bindCreateNamespace(context, node);
    case "drop":
      return bindDrop(context, node);
    case "alterTable":
      return bindAlterTable(context, node);
    case "renameTable":
      return bindRenameTable(context, node);
    case "createFunction":
      return bindCreateFunction(context, node);
    case "dropFunctions":
      return bindDropFunctions(node);
    case "insert":
      return bindInsert(context, node);
    case "update":
      return bindUpdate(context, node);
    case "delete":
    case "truncate":
      return bindDelete(context, node);
    case "copy":
      return node.optionList ? bindCopyTo(context, node, node.optionList) : bindCopy(context, node);
    case "copyFrom":
      return bindCopyFrom(context, node);
    case "prepare":
      return bindPrepare(context, node, bindStatement);
    case "execute":
      return bindExecute(context, node, bindStatement);
    case "deallocate":
      return { kind: "deallocate", name: nameOf(context, node.name) };
    case "set":
      return { kind: "set", key: at(node, () => settingKey(node.key)), value: node.value };
    case "reset":
      return { kind: "set", key: at(node, () => settingKey(node.key)) };
    case "showVariable":
    case "showTables":
    case "showFunctions":
    case "showColumns":
    case "showCreate":
      return bindShow(context, node);
    case "describe":
      return bindDescribe(context, node);
    case "explain":
      return bindExplain(context, node);
  }
}

function bindExplain(context: CommandContext, { statement, analyze, verbose, format, span }: ast.Explain): Explain {
  if (statement.kind === "explain") throw new QuernError("plan", "Cannot explain an EXPLAIN", { span: statement.span });
  const formats = SETTINGS["explain.format"].type;
  const known = formats.parse(format);
  if (format !== undefined && known === undefined) {
    throw new QuernError("config", `There is no EXPLAIN format "${format}"`, {
      span,
      hint: `Use ${formats.expected}.`,
    });
  }
  if (known !== undefined && known !== "indent" && (analyze || verbose)) {
    throw new QuernError("plan", `EXPLAIN ${analyze ? "ANALYZE" : "VERBOSE"} has only the format indent`, { span });
  }
  return { kind: "explain", statement: bindStatement(context, statement), analyze, verbose, format: known };
}
