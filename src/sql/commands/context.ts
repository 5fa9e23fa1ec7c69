import { QuernError } from "../../common/errors.ts";
import type { Settings } from "../../common/settings.ts";
import type { FullName, Table } from "../../plan/catalog.ts";
import type { Prepare } from "../../plan/command.ts";
import type { TableName } from "../../plan/expr.ts";
import type { TableSource } from "../../plan/table_source.ts";
import type { Identifier, Located, ObjectName, Statement } from "../ast.ts";
import type { BindContext } from "../binder/context.ts";
import { normalizeIdentifier } from "../binder/mod.ts";

/** A table that a name has led to. */
export interface FoundTable {
  /** With as many parts as the statement spelled. */
  readonly name: TableName;
  readonly fullName: FullName;
  readonly table: Table;
  /** Set where the name is a path, so that no catalog lists the table. */
  readonly isPath?: true;
}

/** What `PREPARE` leaves in a session. */
export interface PreparedStatement extends Pick<Prepare, "types" | "parameterCount" | "sql"> {
  readonly syntax: Statement;
}

/** What binding any statement needs of a session. */
export interface CommandContext extends BindContext {
  /** The text that the statement's spans point into. */
  readonly sql: string;
  readonly dialect: string;
  readonly prepared: ReadonlyMap<string, PreparedStatement>;
  /** Resolves one of the very nodes that `tablesNeeded` gave, or throws. */
  lookup(name: ObjectName): FoundTable;
  /** A table of `information_schema`. */
  systemTable(name: string): TableSource;
}

/** The name that an identifier gives to something new. */
export function nameOf(context: BindContext, identifier: Identifier): string {
  return normalizeIdentifier(identifier, context.environment.settings);
}

/** A table's name with the default catalog and schema filled in. */
export function qualify({ parts, span }: ObjectName, settings: Settings): FullName {
  if (parts.length > 3) throw new QuernError("plan", "A table's name has at most three parts", { span });
  const [table, schema, catalog] = parts.map((part) => normalizeIdentifier(part, settings)).reverse();
  return {
    catalog: catalog ?? settings["catalog.default_catalog"],
    schema: schema ?? settings["catalog.default_schema"],
    table,
  };
}

/** The SQL of a statement, if it came from text. */
export function textOf(context: CommandContext, { span }: Located): string | undefined {
  return span && context.sql.slice(span.start, span.end);
}

/** Runs `bind`, and gives an error that has no place yet the node's. */
export function at<Result>({ span }: Located, bind: () => Result): Result {
  try {
    return bind();
  } catch (error) {
    throw error instanceof QuernError ? error.with({ span }) : error;
  }
}
