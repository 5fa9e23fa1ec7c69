// Making and walking syntax.
import type { Span } from "../common/errors.ts";
import { Utf8 } from "../types/data_type.ts";
import type { CallNode, Expression, LiteralNode, ObjectName, Query, Select, TableExpression } from "./ast.ts";

export function callNode(name: string, args: readonly Expression[], span?: Span): CallNode {
  return { kind: "call", name: { text: name, quoted: true }, args, span };
}

export function stringNode(value: string, span?: Span): LiteralNode {
  return { kind: "literal", type: Utf8, value, span };
}

/** `SELECT * FROM name` */
export function wholeTable(name: ObjectName): Query {
  return { kind: "query", body: selectAll({ kind: "table", name, span: name.span }), span: name.span };
}

/** `SELECT * FROM from` */
export function selectAll(from: TableExpression): Select {
  return { kind: "select", items: [{ expr: { kind: "wildcard" } }], from };
}

/**
 * The nodes and lists within a node or a list, in order, but for names and constants, which hold nothing more. Syntax
 * is plain data, so any of it can be walked this way.
 */
export function branchesOf(node: object): object[] {
  if (Array.isArray(node)) return node.filter(isBranch);
  const branches: object[] = [];
  for (const key in node) {
    const child = (node as Record<string, unknown>)[key];
    if (key !== "span" && isBranch(child)) branches.push(child);
  }
  return branches;
}

function isBranch(part: unknown): part is object {
  if (typeof part !== "object" || part === null) return false;
  const { kind } = part as Expression;
  return kind !== "name" && kind !== "number" && kind !== "literal";
}
