import { QuernError } from "../../common/errors.ts";
import { guarded } from "../../common/public_error.ts";
import { parse } from "../../session/planning.ts";
import type { Session } from "../../session/session.ts";
import type * as ast from "../../sql/ast.ts";
import { describeKind } from "../../values/from_js.ts";
import { Expr } from "./expr.ts";

/** One item of a select list: an expression with any `AS`, or a `*`. */
export function parseExpr(session: Session, text: string): Expr<unknown, never> {
  if (typeof text !== "string") throw new QuernError("config", `SQL text is expected, not ${describeKind(text)}`);
  const sql = `SELECT ${text}`;
  const statements = guarded(() => parse(session, sql), sql);
  const item = statements.length === 1 ? onlyItem(statements[0].syntax) : undefined;
  if (item === undefined) throw new QuernError("parse", `One expression is expected, but got: ${text}`);
  return new Expr(item.expr, item.alias);
}

function onlyItem(query: ast.Statement): ast.SelectItem | undefined {
  if (query.kind !== "query" || query.body.kind !== "select" || query.body.items.length !== 1) return undefined;
  return hasOnly(query, "body") && hasOnly(query.body, "items") ? query.body.items[0] : undefined;
}

function hasOnly(node: object, clause: string): boolean {
  const isAbsent = (value: unknown): boolean => !value || (Array.isArray(value) && value.length === 0);
  return Object.entries(node).every(([key, value]) => ["kind", "span", clause].includes(key) || isAbsent(value));
}
