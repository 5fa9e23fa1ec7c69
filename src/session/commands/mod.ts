// Executing statements. What is left of one is a query for its outcome.
import { QuernError } from "../../common/errors.ts";
import { type Command, isQuery, type LogicalPlan } from "../../plan/command.ts";
import type { Plan } from "../../plan/plan.ts";
import { findPrepared } from "../../sql/commands/mod.ts";
import type { Execution } from "../execution.ts";
import { parseOne } from "../planning.ts";
import { checkRoomToStore } from "../stored_size.ts";
import { alterTable, renameTable } from "./alter.ts";
import { define } from "./define.ts";
import { explain } from "./explain.ts";
import { createFunction, dropFunctions } from "./functions.ts";
import { modify } from "./modify.ts";

const NO_OUTCOME: Plan = { kind: "values", schema: [], rows: [] };

/** Does what a statement says, once. A query has no effect, and is its own outcome. */
export function executeCommand(execution: Execution, plan: LogicalPlan): Plan | Promise<Plan> {
  return isQuery(plan) ? plan : runCommand(execution, plan);
}

function addsToContext(command: Command): boolean {
  if (command.kind === "insert") return command.table.editor !== undefined;
  return ["update", "prepare"].includes(command.kind) || command.kind.startsWith("create") ||
    (command.kind === "alterTable" && command.input !== null);
}

async function runCommand(execution: Execution, command: Command): Promise<Plan> {
  const { session } = execution;
  if (addsToContext(command)) checkRoomToStore(session);
  switch (command.kind) {
    case "createTable":
    case "createExternalTable":
    case "createView":
    case "createNamespace":
    case "dropNamespaces":
    case "dropTables":
      await define(execution, command);
      return NO_OUTCOME;
    case "alterTable":
      await alterTable(execution, command);
      return NO_OUTCOME;
    case "renameTable":
      await renameTable(execution, command);
      return NO_OUTCOME;
    case "createFunction":
      createFunction(session, command);
      return NO_OUTCOME;
    case "dropFunctions":
      dropFunctions(session, command);
      return NO_OUTCOME;
    case "insert":
    case "update":
    case "delete":
    case "copy":
      return modify(execution, command);
    case "prepare": {
      const { name, types, parameterCount, sql, dialect } = command;
      if (session.prepared.has(name)) throw new QuernError("plan", `The prepared statement "${name}" already exists`);
      session.prepared.set(name, { types, parameterCount, sql, syntax: parseOne(session, sql, dialect).syntax });
      return NO_OUTCOME;
    }
    case "execute":
      return executeCommand(execution, command.statement);
    case "deallocate":
      findPrepared(session.prepared, command.name);
      session.prepared.delete(command.name);
      return NO_OUTCOME;
    case "set":
      session.set(command.key, command.value);
      return NO_OUTCOME;
    case "explain":
      return explain(execution, command, executeCommand);
  }
}
