// Queries as they were written. A clause that was left out is undefined.
import type { JoinKind } from "../../plan/builder/join.ts";
import type { Expression, Identifier, Located, ObjectName, OrderItem, WindowSpec } from "./expression.ts";

export interface Query extends Located {
  readonly kind: "query";
  readonly with?: { readonly recursive: boolean; readonly tables: readonly CommonTable[] };
  readonly body: QueryBody;
  readonly orderBy?: readonly OrderItem[];
  /** `ORDER BY ALL`, and its direction. */
  readonly orderByAll?: Omit<OrderItem, "expr">;
  readonly limit?: Expression;
  readonly offset?: Expression;
  /** `FETCH ... WITH TIES` */
  readonly withTies?: boolean;
  readonly pipes?: readonly PipeOperator[];
}

export type QueryBody = Select | Values | SetOperation | Query;

/** One table of a `WITH` clause. */
export interface CommonTable {
  readonly alias: TableAlias;
  readonly query: Query;
}

export interface Select extends Located {
  readonly kind: "select";
  readonly distinct?: boolean;
  readonly distinctOn?: readonly Expression[];
  readonly items: readonly SelectItem[];
  /** A list with commas is a chain of cross joins. */
  readonly from?: TableExpression;
  readonly where?: Expression;
  readonly groupBy?: readonly Expression[] | "all";
  readonly having?: Expression;
  readonly windows?: readonly { readonly name: Identifier; readonly spec: WindowSpec }[];
  readonly qualify?: Expression;
  /** `USING SAMPLE`, of the rows of `from`. */
  readonly sample?: Sample;
}

export interface SelectItem {
  readonly expr: Expression;
  readonly alias?: Identifier;
}

export interface Values extends Located {
  readonly kind: "values";
  readonly rows: readonly (readonly Expression[])[];
}

/** Two or more inputs, combined from left to right. */
export interface SetOperation extends Located {
  readonly kind: "setOperation";
  readonly operator: "union" | "intersect" | "except";
  readonly all: boolean;
  readonly byName: boolean;
  readonly inputs: readonly QueryBody[];
}

export interface TableAlias {
  readonly name: Identifier;
  readonly columns?: readonly Identifier[];
}

interface Aliased extends Located {
  readonly alias?: TableAlias;
}

/** A table, a view, a table of a `WITH` clause or a file. */
export interface NamedTable extends Aliased {
  readonly kind: "table";
  readonly name: ObjectName;
}

export interface DerivedTable extends Aliased {
  readonly kind: "derived";
  readonly query: Query;
  readonly lateral: boolean;
  /** `(summarize s)` is this table and its alias instead, if a table has that name. */
  readonly unlessTable?: NamedTable;
}

/** A table function or `UNNEST`. Its arguments may read the tables to its left. */
export interface FunctionTable extends Aliased {
  readonly kind: "function";
  readonly name: Identifier;
  readonly args: readonly Expression[];
  readonly withOrdinality?: boolean;
}

/** Joins in parentheses. */
export interface NestedTable extends Aliased {
  readonly kind: "nested";
  readonly table: TableExpression;
}

/** Without a `unit`, the size counts rows, except for the methods that take only a percentage. */
export interface Sample extends Located {
  readonly size: Expression;
  readonly unit?: "rows" | "percent";
  readonly method?: "bernoulli" | "system" | "reservoir";
  readonly seed?: Expression;
}

/** `source TABLESAMPLE ...` */
export interface SampledTable extends Located {
  readonly kind: "sampled";
  readonly source: TableExpression;
  readonly sample: Sample;
}

/** What `PIVOT` makes columns of. With neither `values` nor `query`, they are all the values that `expr` has. */
export interface PivotKey {
  readonly expr: Expression;
  readonly values?: readonly SelectItem[];
  readonly query?: Query;
}

export interface PivotTable extends Aliased {
  readonly kind: "pivot";
  readonly source: TableExpression;
  readonly on: readonly PivotKey[];
  readonly using: readonly SelectItem[];
  readonly groupBy?: readonly Expression[];
}

/** An item of `on` is a tuple where there are several `values`. `name` and `values` name the new columns. */
export interface UnpivotTable extends Aliased {
  readonly kind: "unpivot";
  readonly source: TableExpression;
  readonly on: readonly SelectItem[];
  readonly name: Identifier;
  readonly values: readonly Identifier[];
  readonly includeNulls: boolean;
}

/** `SUMMARIZE query` */
export interface SummaryTable extends Located {
  readonly kind: "summary";
  readonly query: Query;
}

export type { JoinKind };

/** What follows a join's left side. With no `on`, `using` or `natural`, every pair of rows matches. */
export interface JoinClause extends Located {
  readonly type: JoinKind;
  readonly right: TableExpression;
  readonly on?: Expression;
  readonly using?: readonly Identifier[];
  readonly natural?: boolean;
}

export interface JoinedTable extends JoinClause {
  readonly kind: "join";
  readonly left: TableExpression;
}

export type TableExpression =
  | NamedTable
  | DerivedTable
  | FunctionTable
  | NestedTable
  | JoinedTable
  | SampledTable
  | PivotTable
  | UnpivotTable
  | SummaryTable;

/** A step after `|>`. */
export type PipeOperator =
  & Located
  & (
    | { readonly kind: "where"; readonly condition: Expression }
    | { readonly kind: "select" | "extend"; readonly items: readonly SelectItem[] }
    | { readonly kind: "aggregate"; readonly items: readonly SelectItem[]; readonly groupBy: readonly SelectItem[] }
    | { readonly kind: "orderBy"; readonly keys: readonly OrderItem[] }
    | { readonly kind: "limit"; readonly limit?: Expression; readonly offset?: Expression }
    | { readonly kind: "as"; readonly alias: TableAlias }
    | { readonly kind: "distinct" }
    | { readonly kind: "join"; readonly join: JoinClause }
    /** `inputs` are the other inputs. */
    | SetOperation
  );
