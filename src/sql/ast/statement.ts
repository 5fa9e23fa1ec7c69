// Statements as they were written.
import type { Expression, Identifier, Located, ObjectName, OrderItem, ParameterNode, TypeNode } from "./expression.ts";
import type { Query, SelectItem, TableAlias, TableExpression } from "./query.ts";

export interface ColumnDefinition extends Located {
  readonly name: Identifier;
  readonly type: TypeNode;
  readonly nullable: boolean;
  readonly collation?: string;
  readonly default?: Expression;
}

/** One written beside a column is listed with the table's. `columns` is empty for a `check`. */
export interface TableConstraint extends Located {
  readonly kind: "primaryKey" | "unique" | "foreignKey" | "check";
  readonly columns: readonly Identifier[];
}

/** One entry of `OPTIONS (key value, ...)`. Both keep their case, and lose their quotes. */
export interface OptionEntry extends Located {
  readonly key: string;
  readonly value: string;
}

interface Creation extends Located {
  readonly name: ObjectName;
  readonly orReplace: boolean;
  readonly ifNotExists: boolean;
  readonly temporary: boolean;
}

/** `CREATE TABLE`, and also `SELECT ... INTO`. */
export interface CreateTable extends Creation {
  readonly kind: "createTable";
  readonly columns: readonly ColumnDefinition[];
  readonly constraints: readonly TableConstraint[];
  readonly query?: Query;
}

export interface CreateExternalTable extends Creation {
  readonly kind: "createExternalTable";
  readonly unbounded: boolean;
  /** A partition column that `PARTITIONED BY` gives a type is among them, at the end. */
  readonly columns: readonly ColumnDefinition[];
  readonly constraints: readonly TableConstraint[];
  /** What follows `STORED AS`, in lower case. */
  readonly format: string;
  readonly location: string;
  readonly partitionedBy: readonly Identifier[];
  /** One for each `WITH ORDER`. */
  readonly orders: readonly (readonly OrderItem[])[];
  readonly options: readonly OptionEntry[];
}

export interface CreateView extends Creation {
  readonly kind: "createView";
  readonly columns: readonly Identifier[];
  readonly query: Query;
}

export interface CreateNamespace extends Located {
  readonly kind: "createSchema" | "createDatabase";
  readonly name: ObjectName;
  readonly ifNotExists: boolean;
}

export interface Drop extends Located {
  readonly kind: "drop";
  readonly object: "table" | "view" | "schema" | "database";
  readonly names: readonly ObjectName[];
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export interface RenameTable extends Located {
  readonly kind: "renameTable";
  readonly object: "table" | "view";
  readonly table: ObjectName;
  readonly ifExists: boolean;
  readonly newName: Identifier;
}

/** One action of `ALTER TABLE`. */
export type ColumnChange =
  | { readonly kind: "addColumn"; readonly definition: ColumnDefinition; readonly ifNotExists: boolean }
  | { readonly kind: "dropColumn"; readonly column: Identifier; readonly ifExists: boolean }
  | { readonly kind: "renameColumn"; readonly column: Identifier; readonly newName: Identifier }
  | { readonly kind: "setType"; readonly column: Identifier; readonly type: TypeNode; readonly using?: Expression }
  | { readonly kind: "setDefault"; readonly column: Identifier; readonly value?: Expression }
  | { readonly kind: "setNullable"; readonly column: Identifier; readonly nullable: boolean };

export interface AlterTable extends Located {
  readonly kind: "alterTable";
  readonly table: ObjectName;
  readonly ifExists: boolean;
  readonly changes: readonly ColumnChange[];
}

/** It has a name, a type or both. */
export interface FunctionParameter {
  readonly name?: Identifier;
  readonly type?: TypeNode;
  readonly default?: Expression;
}

export interface CreateFunction extends Located {
  readonly kind: "createFunction";
  readonly name: Identifier;
  readonly orReplace: boolean;
  readonly ifNotExists: boolean;
  readonly parameters: readonly FunctionParameter[];
  readonly returns?: TypeNode;
  /** A query where the function stands in `FROM`. */
  readonly body: Expression | Query;
}

export interface DropFunctions extends Located {
  readonly kind: "dropFunctions";
  readonly names: readonly Identifier[];
  readonly ifExists: boolean;
}

interface RowChange extends Located {
  readonly returning?: readonly SelectItem[];
}

export interface Insert extends RowChange {
  readonly kind: "insert";
  readonly table: ObjectName;
  /** Empty when none are listed. */
  readonly columns: readonly Identifier[];
  /** `DEFAULT` in a row of `VALUES` is an unquoted name. */
  readonly query: Query;
  /** `BY NAME`: the query's columns say which of the table's they fill. */
  readonly byName?: boolean;
  readonly overwrite: boolean;
}

export interface Update extends RowChange {
  readonly kind: "update";
  readonly table: ObjectName;
  readonly alias?: TableAlias;
  readonly assignments: readonly { readonly column: Identifier; readonly value: Expression }[];
  readonly from?: TableExpression;
  readonly where?: Expression;
}

export interface Delete extends RowChange {
  readonly kind: "delete";
  readonly table: ObjectName;
  readonly alias?: TableAlias;
  /** What follows `USING`. */
  readonly from?: TableExpression;
  readonly where?: Expression;
}

export interface Truncate extends Located {
  readonly kind: "truncate";
  readonly table: ObjectName;
}

/** One entry of `COPY ... (name value, ...)`. Its name is in lower case, and its values are words, strings or numbers. */
export interface CopyOption extends Located {
  readonly name: string;
  readonly values: readonly Identifier[];
}

export interface Copy extends Located {
  readonly kind: "copy";
  /** `COPY t TO` is `SELECT * FROM t`. */
  readonly query: Query;
  readonly location: string | ParameterNode;
  /** What follows `STORED AS`, in lower case. */
  readonly format?: string;
  readonly partitionedBy: readonly Identifier[];
  readonly options: readonly OptionEntry[];
  /** PostgreSQL's and DuckDB's form, which stands in place of the three above. */
  readonly optionList?: readonly CopyOption[];
}

export interface CopyFrom extends Located {
  readonly kind: "copyFrom";
  readonly table: ObjectName;
  /** Empty when none are listed. */
  readonly columns: readonly Identifier[];
  readonly location: string | ParameterNode;
  readonly optionList: readonly CopyOption[];
}

export interface Prepare extends Located {
  readonly kind: "prepare";
  readonly name: Identifier;
  readonly types: readonly TypeNode[];
  readonly statement: Statement;
}

export interface Execute extends Located {
  readonly kind: "execute";
  readonly name: Identifier;
  readonly args: readonly Expression[];
}

export interface Deallocate extends Located {
  readonly kind: "deallocate";
  readonly name: Identifier;
}

/** `key` is dotted and in lower case; `TIME ZONE` is `timezone`. `value` has lost its quotes. */
export interface SetVariable extends Located {
  readonly kind: "set";
  readonly key: string;
  readonly value: string;
}

export interface ResetVariable extends Located {
  readonly kind: "reset";
  readonly key: string;
}

/** `key` is as in `SET`, or `all`. */
export interface ShowVariable extends Located {
  readonly kind: "showVariable";
  readonly key: string;
  readonly verbose: boolean;
}

export interface ShowList extends Located {
  readonly kind: "showTables" | "showFunctions";
  /** The pattern after `LIKE`. */
  readonly like?: string;
}

export interface ShowColumns extends Located {
  readonly kind: "showColumns";
  readonly table: ObjectName;
  /** Whether `FULL` or `EXTENDED` was given. */
  readonly full: boolean;
}

export interface ShowCreate extends Located {
  readonly kind: "showCreate";
  readonly table: ObjectName;
}

export interface Describe extends Located {
  readonly kind: "describe";
  /** Set for `DESCRIBE OPTIONS t`, which shows what was detected of a table's files. */
  readonly options?: true;
  /** `DESCRIBE t` is `SELECT * FROM t`. */
  readonly query: Query;
}

export interface Explain extends Located {
  readonly kind: "explain";
  readonly analyze: boolean;
  readonly verbose: boolean;
  /** What follows `FORMAT`, in lower case. */
  readonly format?: string;
  readonly statement: Statement;
}

export type Statement =
  | Query
  | CreateTable
  | CreateExternalTable
  | CreateView
  | CreateNamespace
  | CreateFunction
  | AlterTable
  | RenameTable
  | Drop
  | DropFunctions
  | Insert
  | Update
  | Delete
  | Truncate
  | Copy
  | CopyFrom
  | Prepare
  | Execute
  | Deallocate
  | SetVariable
  | ResetVariable
  | ShowVariable
  | ShowList
  | ShowColumns
  | ShowCreate
  | Describe
  | Explain;
