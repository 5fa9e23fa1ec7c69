// A lookup in the result of another, as in `payload -> 'user' ->> 'name'`, becomes one, which reads the text once.
import type { FunctionRegistry } from "../../functions/registry.ts";
import { type CallExpr, type Expr, literal } from "../../plan/expr.ts";
import { isJson, Utf8 } from "../../types/data_type.ts";

const LOOKUPS = ["json_extract", "json_extract_string"];

/** A cast to JSON is a call of this. */
const CHECK = "json_transform_strict";

export function joinJsonPaths(outer: CallExpr, functions: FunctionRegistry): CallExpr {
  if (!LOOKUPS.includes(outer.name) || [...LOOKUPS, CHECK].some((name) => functions.isUserDefined("scalar", name))) {
    return outer;
  }
  const inner = withoutChecks(outer.args[0]);
  const [text, first] = inner.kind === "call" && inner.name === "json_extract" ? [inner.args[0], stepsOf(inner)] : [];
  const second = stepsOf(outer);
  const isJoined = text !== undefined && first !== undefined && second !== undefined;
  if (isJoined) return { ...outer, args: [text, literal(`$${first}${second}`, Utf8)] };
  return inner === outer.args[0] ? outer : { ...outer, args: outer.args.with(0, inner) };
}

/** A lookup checks its text, so a cast to JSON need not. */
function withoutChecks(text: Expr): Expr {
  if (text.kind === "cast" && text.operand.type.kind === "string") return withoutChecks(text.operand);
  return text.kind === "call" && text.name === CHECK && isJson(text.type) ? text.args[0] : text;
}

/** What follows the `$` in a JSONPath of the same meaning, for the plainest of paths. */
function stepsOf({ args }: CallExpr): string | undefined {
  const value = args.length === 2 && args[1].kind === "literal" ? args[1].value : null;
  if (typeof value === "number") return `[${value}]`;
  if (typeof value !== "string") return undefined;
  return /^\w+$/.test(value) ? `.${value}` : /^\$((?:\.\w+|\[-?\d+\])*)$/.exec(value)?.[1];
}
