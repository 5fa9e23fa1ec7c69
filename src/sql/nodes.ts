// Syntax that stands for other syntax.
import type { Span } from "../common/errors.ts";
import { Utf8 } from "../types/data_type.ts";
import type { CallNode, Expression, LiteralNode, ObjectName, Query } from "./ast.ts";

export function callNode(name: string, args: readonly Expression[], span?: Span): CallNode {
  return { kind: "call", name: { text: name, quoted: true }, args, span };
}

export function stringNode(value: string, span?: Span): LiteralNode {
  return { kind: "literal", type: Utf8, value, span };
}

/** `SELECT * FROM name` */
export function wholeTable(name: ObjectName): Query {
  const from = { kind: "table", name, span: name.span } as const;
  return { kind: "query", body: { kind: "select", items: [{ expr: { kind: "wildcard" } }], from }, span: name.span };
}
