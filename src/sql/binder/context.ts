import type { BuildContext } from "../../plan/builder/context.ts";
import type { Expr, LiteralExpr, TableName } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import type { TableSource } from "../../plan/table_source.ts";
import type { Value } from "../../types/value.ts";
import type { ObjectName } from "../ast.ts";
import type { FileCall } from "./file_call.ts";
import type { Macro } from "./macro.ts";

/** A table or a view. `name` qualifies its columns, so it has as many parts as the query spelled. */
export type ResolvedTable =
  | { readonly name: TableName; readonly source: TableSource }
  | { readonly name: TableName; readonly plan: Plan; readonly isView?: boolean };

/** What the binder needs of a session. Table functions come from `functions`. */
export interface BindContext extends BuildContext {
  /** Resolves one of the very nodes that `tablesNamed` gave, or throws. A view's plan is copied for each use. */
  table(name: ObjectName): ResolvedTable;
  /**
   * What `$name` stands for: a literal where its value is known, a parameter where only its type is. Without an
   * answer it is a parameter of the type that its use implies, or of the Null type.
   */
  parameter?(name: string): Expr | undefined;
  /** The rows that binding has asked for with `RowsNeeded`. Left out where no query can be run first. */
  readonly foundRows?: ReadonlyMap<object, readonly (readonly Value[])[]>;
  /** The rows of a call such as `read_csv(...)`. Left out where binding cannot start again after a wait. */
  fileTable?(call: FileCall): Plan;
  /** The functions that `CREATE FUNCTION` made. They hide any others of their names. */
  readonly macros?: ReadonlyMap<string, Macro>;
  /** By their names in lower case, with the `@`. */
  readonly variables?: ReadonlyMap<string, LiteralExpr>;
  /** The value of an expression that reads no column. */
  evaluate(expr: Expr): Value;
}
