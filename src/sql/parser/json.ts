// The operators that reach into JSON, and how they are told from a lambda's arrow.
import { BUILTIN_FUNCTIONS } from "../../functions/builtins.ts";
import type { Expression } from "../ast.ts";
import { callNode, stringNode } from "../nodes.ts";
import type { Parser } from "./parser.ts";
import { TIME_ZONE } from "./precedence.ts";

/** `json -> path` and `json ->> path`, and PostgreSQL's `#>` and `#>>`, which take keys as `'{a,b}'`. */
export function parseJsonOperator(parser: Parser, json: Expression): Expression {
  const { key } = parser.next();
  const name = key.endsWith(">>") ? "json_extract_string" : "json_extract";
  // Only the number is negated, not all that follows it.
  const isNegative = parser.accept("-");
  const operand = parser.expression(TIME_ZONE);
  if (key[0] === "-") return callNode(name, [json, isNegative ? { kind: "unary", operator: "-", operand } : operand]);
  const keys = operand.kind === "literal" && !isNegative ? /^\{(.*)\}$/s.exec(String(operand.value))?.[1] : undefined;
  if (keys === undefined) return parser.fail(`${key} takes keys written as '{a,b}'`, operand.span);
  const words = keys.match(/"[^"]*"|[^,\s][^,]*/g) ?? [];
  const pointer = words.map((word) =>
    `/${word.trim().replace(/^"(.*)"$/s, "$1").replaceAll("~", "~0").replaceAll("/", "~1")}`
  );
  return callNode(name, [json, stringNode(pointer.join(""))]);
}

/** Whether the next argument of a function is a lambda such as `x -> ...` or `(x, i) -> ...`. */
export function atLambdaArrow(parser: Parser, callee: string | undefined): boolean {
  let arrow = 1;
  if (parser.at("(")) {
    while (parser.peek(arrow + 1).key === ",") arrow += 2;
    arrow += 2;
  }
  if (parser.peek(arrow).key !== "->") return false;
  const following = parser.peek(arrow + 1);
  // No function takes a lambda before its other arguments.
  if (following.kind === "string" && parser.peek(arrow + 2).key === ",") return false;
  if (arrow > 1 || callee === "columns" || BUILTIN_FUNCTIONS.find("scalar", callee ?? "")?.lambdaParameters) {
    return true;
  }
  // `x -> x + 1` is a lambda in the wrong place, and the binder says so.
  return following.kind === "word" && following.key === parser.peek().key;
}
