import type { BuildContext } from "../../plan/builder/context.ts";
import type { Expr, TableName } from "../../plan/expr.ts";
import type { Plan } from "../../plan/plan.ts";
import type { TableSource } from "../../plan/table_source.ts";
import type { Value } from "../../types/value.ts";
import type { ObjectName } from "../ast.ts";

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
  /** The value of an expression that reads no column. */
  evaluate(expr: Expr): Value;
}
