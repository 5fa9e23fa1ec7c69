// Frames within expressions. To the binder each is `SELECT * FROM` a table, whose name leads back to the frame.
import { QuernError } from "../../common/errors.ts";
import { type Frame, isFrame } from "../../plan/frame.ts";
import type { Plan } from "../../plan/plan.ts";
import type { ObjectName, Query } from "../../sql/ast.ts";
import type { Untyped } from "../../values/js_types.ts";
import type { Expr } from "./expr.ts";

/** Gives a column of the enclosing frame's present row, as `col` would name it there. */
export interface OuterColumn {
  /**
   * Reads a column of the enclosing frame.
   *
   * @param name Its exact name.
   * @returns An expression for use within the subquery.
   */
  (name: string): Expr<Untyped, never>;
  /**
   * Reads a column of one of the enclosing frame's tables.
   *
   * @param table The exact name or alias of the table.
   * @param name The exact name of the column.
   * @returns An expression for use within the subquery.
   */
  (table: string, name: string): Expr<Untyped, never>;
}

/** A frame, or a function that builds one from the columns of the frame that encloses it. */
export type Subquery<Inner extends Frame = Frame> = Inner | ((outer: OuterColumn) => Inner);

const subqueries = new WeakMap<ObjectName, Subquery>();

/** The plan of what must be a frame. */
export function planOf(frame: Frame): Plan {
  checkIsFrame(frame);
  return frame.logicalPlan();
}

function checkIsFrame(frame: unknown): void {
  if (isFrame(frame)) return;
  const hint = frame instanceof Promise ? "This is a promise: await it first." : undefined;
  throw new QuernError("config", "A DataFrame is expected", { hint });
}

export function queryOf(subquery: Subquery): Query {
  if (typeof subquery !== "function") checkIsFrame(subquery);
  const name: ObjectName = { parts: [{ text: "subquery", quoted: true }] };
  subqueries.set(name, subquery);
  const body = { kind: "select", items: [{ expr: { kind: "wildcard" } }], from: { kind: "table", name } } as const;
  return { kind: "query", body };
}

/** Undefined for a name that came from SQL text. */
export function subqueryNamed(name: ObjectName): Subquery | undefined {
  return subqueries.get(name);
}
