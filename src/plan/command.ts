// Plans of the statements that are not queries. Making one has no effect, so it can be checked before it runs.
import { closestName } from "../common/closest_name.ts";
import { QuernError } from "../common/errors.ts";
import type { SettingKey, Settings } from "../common/settings.ts";
import type { FormatName, RawOptions } from "../formats/format.ts";
import type { DataType, Field } from "../types/data_type.ts";
import type { BaseTable, FieldOrder, FullName, RowEditor } from "./catalog.ts";
import type { Expr } from "./expr.ts";
import type { Plan } from "./plan.ts";
import type { TableSource } from "./table_source.ts";

/** What to do when the name is taken. */
export type OnConflict = "error" | "ignore" | "replace";

interface Creation {
  readonly name: FullName;
  readonly onConflict: OnConflict;
}

/** A column of `CREATE TABLE`. */
export interface DeclaredColumn extends Field {
  readonly default: Expr | null;
}

/** Columns, by name, that are declared unique. */
export interface DeclaredKey {
  readonly columns: readonly string[];
  readonly primary: boolean;
}

/** A sort key of `WITH ORDER`. Its columns may not be known until the files are read, so it names them. */
export interface DeclaredOrder extends Omit<FieldOrder, "field"> {
  readonly column: string;
}

/** A declared sort key, with its column found among a table's fields. */
export function fieldOrder({ column, descending, nullsFirst }: DeclaredOrder, fields: readonly Field[]): FieldOrder {
  const names = fields.map(({ name }) => name);
  const position = names.includes(column)
    ? names.indexOf(column)
    : names.findIndex((name) => name.toLowerCase() === column);
  if (position >= 0) return { field: position, descending, nullsFirst };
  throw new QuernError("plan", `Cannot find column "${column}" to order by`, {
    suggestion: closestName(column, names),
  });
}

export interface CreateTable extends Creation {
  readonly kind: "createTable";
  readonly columns: readonly DeclaredColumn[];
  readonly keys: readonly DeclaredKey[];
  /** Its first rows, already of the columns' types. */
  readonly input: Plan | null;
}

export interface CreateExternalTable extends Creation {
  readonly kind: "createExternalTable";
  /** Partition columns too. Empty when they are to be found in the files. */
  readonly columns: readonly DeclaredColumn[];
  readonly keys: readonly DeclaredKey[];
  readonly format: FormatName;
  readonly location: string;
  readonly partitionBy: readonly string[];
  readonly order: readonly DeclaredOrder[];
  readonly isUnbounded: boolean;
  readonly options: RawOptions;
  /** The statement's text. */
  readonly definition?: string;
}

export interface CreateView extends Creation {
  readonly kind: "createView";
  readonly input: Plan;
  /** The statement's text. */
  readonly definition?: string;
}

/** A schema of a catalog or, with no `schema`, the catalog itself. */
export interface Namespace {
  readonly catalog: string;
  readonly schema?: string;
}

export interface CreateNamespace {
  readonly kind: "createNamespace";
  readonly name: Namespace;
  readonly ifNotExists: boolean;
}

export interface DropNamespaces {
  readonly kind: "dropNamespaces";
  readonly names: readonly Namespace[];
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export interface DropTables {
  readonly kind: "dropTables";
  readonly of: "table" | "view";
  readonly names: readonly FullName[];
  readonly ifExists: boolean;
}

export interface RenameTable {
  readonly kind: "renameTable";
  /** A view may be called a table, but not the reverse. */
  readonly of: "table" | "view";
  readonly name: FullName;
  readonly newName: string;
  readonly ifExists: boolean;
}

/** A column of an altered table. */
export interface AlteredColumn extends DeclaredColumn {
  /** The position of the former column whose values it keeps. Null if they are computed. */
  readonly origin: number | null;
}

/** Gives a table in memory other columns. */
export interface AlterTable {
  readonly kind: "alterTable";
  readonly name: FullName;
  /** Null where `IF EXISTS` found none. */
  readonly table: BaseTable | null;
  readonly columns: readonly AlteredColumn[];
  /** The table's new rows. Null where every column has an origin. */
  readonly input: Plan | null;
}

export interface CreateFunction {
  readonly kind: "createFunction";
  /** The rest of it is syntax, which only the binder reads. */
  readonly macro: { readonly name: string };
  readonly onConflict: OnConflict;
}

export interface DropFunctions {
  readonly kind: "dropFunctions";
  readonly names: readonly string[];
  readonly ifExists: boolean;
}

interface Change {
  readonly name: FullName;
  readonly table: BaseTable;
  readonly input: Plan;
  /** How many more columns `input` ends with, which are the statement's result. Left out without `RETURNING`. */
  readonly returnedCount?: number;
}

/** `input` has the table's fields. */
export interface Insert extends Change {
  readonly kind: "insert";
  readonly overwrite: boolean;
  /** The fields that `input` gives: by default all. A sink that `suppliesDefaults` fills the others. */
  readonly positions?: readonly number[];
}

/** `input` gives the number of each row to change, then its new values for `fields`. */
export interface Update extends Change {
  readonly kind: "update";
  readonly editor: RowEditor;
  readonly fields: readonly number[];
}

/** `input` gives the number of each row to remove. `TRUNCATE` is this too. */
export interface Delete extends Change {
  readonly kind: "delete";
  readonly editor: RowEditor;
}

/** Writes a query's rows to a file, or to new files in a folder. */
export interface Copy {
  readonly kind: "copy";
  readonly input: Plan;
  readonly location: string;
  readonly format: FormatName;
  readonly options: RawOptions;
  /** Positions in the input. */
  readonly partitionBy: readonly number[];
  /** Whether the partition columns are written into the files too. */
  readonly keepPartitionColumns: boolean;
  /** Whether `location` is the file itself. */
  readonly singleFile: boolean;
  /** What becomes of the files that a folder already has. By default the new ones are added to them. */
  readonly existing?: "append" | "refuse" | "replace" | "replacePartitions";
}

export interface Prepare {
  readonly kind: "prepare";
  readonly name: string;
  /** The declared types of `$1`, `$2` and so on. Empty when they follow from the values. */
  readonly types: readonly DataType[];
  readonly parameterCount: number;
  /** The statement, with its parameters open. */
  readonly statement: LogicalPlan;
  /** Its text, which each `EXECUTE` binds afresh. */
  readonly sql: string;
  readonly dialect: string;
}

/** Runs a prepared statement, to which the values are already bound. */
export interface Execute {
  readonly kind: "execute";
  readonly name: string;
  readonly statement: LogicalPlan;
}

export interface Deallocate {
  readonly kind: "deallocate";
  readonly name: string;
}

/** `SET`; or `RESET`, which has no value. */
export interface SetVariable {
  readonly kind: "set";
  readonly key: SettingKey;
  readonly value?: string;
}

export interface Explain {
  readonly kind: "explain";
  readonly statement: LogicalPlan;
  /** Whether the statement is run, with all its effects. */
  readonly analyze: boolean;
  readonly verbose: boolean;
  /** Left out, the setting `explain.format` tells. */
  readonly format?: Settings["explain.format"];
}

/** A statement that defines tables, views, schemas or catalogs. */
export type Definition = CreateTable | CreateExternalTable | CreateView | CreateNamespace | DropNamespaces | DropTables;

/** A statement that writes rows. */
export type Modification = Insert | Update | Delete | Copy;

/** The plan of a statement that is not a query. */
export type Command =
  | Definition
  | AlterTable
  | RenameTable
  | CreateFunction
  | DropFunctions
  | Modification
  | Prepare
  | Execute
  | Deallocate
  | SetVariable
  | Explain;

/** The plan of any statement. */
export type LogicalPlan = Plan | Command;

/** Only the plan of a query has columns. */
export function isQuery(plan: LogicalPlan): plan is Plan {
  return "schema" in plan;
}

/** The positions of declared keys among a table's fields. */
export function uniqueKeysOf(keys: readonly DeclaredKey[], fields: readonly Field[]): TableSource["uniqueKeys"] {
  const positionOf = (column: string): number => fields.findIndex(({ name }) => name === column);
  return keys.map(({ columns, primary }) => ({ fields: columns.map(positionOf), primary }));
}
