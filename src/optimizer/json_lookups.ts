// Rewrites of `->` and `->>` that read each JSON text once.
import type { FunctionRegistry } from "../functions/registry.ts";
import { type CallExpr, type Expr, literal } from "../plan/expr.ts";
import { exprKey, isVolatile } from "../plan/expr_properties.ts";
import { Int64, isJson, listType, Utf8 } from "../types/data_type.ts";

const LOOKUPS = ["json_extract", "json_extract_string"];

/** A cast to JSON is a call of this. */
const CHECK = "json_transform_strict";

const ELEMENT = "array_element";

function isLookup({ name }: CallExpr, functions: FunctionRegistry): boolean {
  return LOOKUPS.includes(name) &&
    ![...LOOKUPS, CHECK, ELEMENT].some((other) => functions.isUserDefined("scalar", other));
}

/** A lookup in the result of another, as in `payload -> 'user' ->> 'name'`, becomes one with a longer path. */
export function joinJsonPaths(outer: CallExpr, functions: FunctionRegistry): Expr {
  if (!isLookup(outer, functions)) return outer;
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

/** For the lookups of several paths in one text, by `exprKey`: their items of one lookup of a list of paths. */
export function mergeJsonLookups(exprs: readonly Expr[], functions: FunctionRegistry): Map<string, Expr> {
  const byText = new Map<string, Map<string, CallExpr>>();
  for (const expr of exprs) {
    if (expr.kind !== "call" || !isLookup(expr, functions) || isVolatile(expr, functions)) continue;
    const steps = stepsOf(expr);
    if (steps === undefined) continue;
    const key = `${expr.name} ${exprKey(expr.args[0])}`;
    byText.set(key, (byText.get(key) ?? new Map()).set(`$${steps}`, expr));
  }
  const merged = new Map<string, Expr>();
  for (const byPath of byText.values()) {
    const calls = [...byPath.values()];
    if (calls.length < 2) continue;
    const paths = literal([...byPath.keys()], listType(Utf8));
    const list: Expr = { ...calls[0], type: listType(calls[0].type), args: [calls[0].args[0], paths] };
    calls.forEach((call, i) =>
      merged.set(exprKey(call), { ...call, name: ELEMENT, args: [list, literal(i + 1, Int64)] })
    );
  }
  return merged;
}
