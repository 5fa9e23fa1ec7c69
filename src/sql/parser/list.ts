// Lists in square brackets.
import type { Expression, Identifier } from "../ast.ts";
import { callNode } from "../nodes.ts";
import type { Parser } from "./parser.ts";

/** The items, or a comprehension. It begins after the opening bracket. */
export function parseList(parser: Parser): Expression {
  if (parser.accept("]")) return callNode("make_array", []);
  const first = parser.expression();
  if (parser.accept("FOR")) return parseComprehension(parser, first);
  if (!parser.at("]") && !parser.accept(",")) parser.expected('"," or "]"');
  return callNode("make_array", [first, ...parser.listUntil("]", () => parser.expression())]);
}

/** `[result FOR item [, position] IN list [IF condition]]` */
function parseComprehension(parser: Parser, result: Expression): Expression {
  const parameters = parser.list(() => parser.identifier("a name for the item"));
  parser.expect("IN");
  const list = parser.expression();
  const condition = parser.accept("IF") ? parser.expression() : undefined;
  parser.expect("]");
  if (!condition) return applying("array_transform", list, parameters, result);
  if (parameters.length === 1) {
    return applying("array_transform", applying("array_filter", list, parameters, condition), parameters, result);
  }
  // Positions count the items that are dropped too, so results are computed first. A struct tells NULL from dropped.
  const boxed: Expression = { kind: "case", branches: [{ when: condition, then: callNode("struct", [result]) }] };
  const box = { kind: "name", parts: [{ text: "box", quoted: true }] } as const;
  const boxes = applying("array_transform", list, parameters, boxed);
  const kept = applying("array_filter", boxes, box.parts, { kind: "is", test: "null", negated: true, operand: box });
  const content: Expression = { kind: "member", operand: box, name: { text: "c0", quoted: true } };
  return applying("array_transform", kept, box.parts, content);
}

function applying(name: string, list: Expression, parameters: readonly Identifier[], body: Expression): Expression {
  return callNode(name, [list, { kind: "lambda", parameters, body }]);
}
