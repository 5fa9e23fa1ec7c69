// Binds any statement to a plan. Nothing here has an effect.
import { QuernError } from "../../common/errors.ts";
import { settingKey, type Settings } from "../../common/settings.ts";
import type { Explain, LogicalPlan } from "../../plan/command.ts";
import type * as ast from "../ast.ts";
import { bindQuery, normalizeIdentifier, tablesNamed } from "../binder/mod.ts";
import { at, type CommandContext, nameOf } from "./context.ts";
import {
  bindCreateExternalTable,
  bindCreateNamespace,
  bindCreateTable,
  bindCreateView,
  bindDrop,
} from "./definitions.ts";
import { bindCopy } from "./files.ts";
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
    case "insert":
      return bindInsert(context, node);
    case "update":
      return bindUpdate(context, node);
    case "delete":
    case "truncate":
      return bindDelete(context, node);
    case "copy":
      return bindCopy(context, node);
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
  if (format !== undefined && format !== "indent") {
    throw new QuernError("config", `There is no EXPLAIN format "${format}"`, { span, hint: "The only one is indent." });
  }
  return { kind: "explain", statement: bindStatement(context, statement), analyze, verbose };
}
