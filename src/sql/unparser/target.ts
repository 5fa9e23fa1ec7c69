// What differs between the dialects that are written.
import { QuernError } from "../../common/errors.ts";
import type {
  AggregateExpr,
  CallExpr,
  CastExpr,
  Expr,
  LiteralExpr,
  ParameterExpr,
  SortKey,
  WindowExpr,
} from "../../plan/expr.ts";
import type { AliasPlan, JoinPlan, Plan, ScanPlan } from "../../plan/plan.ts";
import type { DataType } from "../../types/data_type.ts";
import type { Fragment } from "./fragment.ts";

/** Writes the parts of an expression. */
export interface Parts {
  expr(expr: Expr): Fragment;
  /** The keys of an `ORDER BY`. */
  order(keys: readonly SortKey[]): string;
  /** All that follows a call's arguments: `FILTER`, and for a window `OVER`. */
  suffix(call: AggregateExpr | WindowExpr): string;
}

export interface Target {
  /** Whether any two results may have one name. Otherwise only the columns of different tables may. */
  readonly repeatsNames: boolean;
  readonly hasAsofJoin: boolean;
  /** Whether semi and anti joins are written as joins, and not with `EXISTS`. */
  readonly hasSemiJoin: boolean;
  /** Whether it holds the right side of a join in memory, so that the side to build is written there. */
  readonly buildsRightSide?: boolean;
  /** Whether a side of a join must have a `SELECT` around it. `isKept` means that it is on the left and not padded. */
  enclosesSide?(side: Plan, isKept: boolean): boolean;
  /** Whether `ORDER BY` and `LIMIT` after a `UNION` apply to all of it, and not to its last part. */
  readonly ordersUnions: boolean;
  /** Whether `GROUP BY ()` gives no row for an empty input, so that an aggregate in `HAVING` must stand for it. */
  readonly dropsEmptyGroup?: boolean;
  /** Whether `SELECT t.a` always gives a result named `a`. */
  readonly impliesNames: boolean;
  identifier(name: string): string;
  /** What stands in `FROM` for a table, if not the name that the plan has for it. */
  table?(scan: ScanPlan): string | undefined;
  /** What stands for a field of a table, if not its column. */
  column?(scan: ScanPlan, position: number, alias: string): Fragment | undefined;
  /** What stands in `FROM` for the table of a table function. */
  tableFunction(scan: ScanPlan, parts: Parts): string;
  fileCall?(call: NonNullable<AliasPlan["fileCall"]>): string;
  literal(expr: LiteralExpr): Fragment;
  parameter(expr: ParameterExpr): Fragment;
  cast(expr: CastExpr, parts: Parts): Fragment;
  call(expr: CallExpr, parts: Parts): Fragment;
  /** A call over many rows. */
  summary(expr: AggregateExpr | WindowExpr, parts: Parts): Fragment;
  /** The value, such that it sorts as it does in Quern. */
  sortable(value: Fragment, type: DataType): Fragment;
  /** The value, such that both terms of a recursive query give its column the very same type. */
  recursiveValue(value: Fragment, type: DataType): Fragment;
  /** Refuses a full join that cannot be run on these conditions. */
  checkFullJoin(join: JoinPlan, conditions: readonly Expr[]): void;
  /** Refuses a type that has no counterpart. */
  checkType(type: DataType): void;
}

export function refuse(what: string, hint?: string): never {
  throw new QuernError("not_implemented", `Cannot write ${what} as SQL`, { hint });
}
