// Items of a select list that take nested values apart: `struct.*` and `unnest(value, recursive := true)`.
import { QuernError } from "../../common/errors.ts";
import { buildElement } from "../../plan/builder/operators.ts";
import type { Output } from "../../plan/builder/output.ts";
import { buildUnnestCall } from "../../plan/builder/unnest.ts";
import { type Expr, literal } from "../../plan/expr.ts";
import { Utf8 } from "../../types/data_type.ts";
import type { Expression, NamedArgumentNode, WildcardNode } from "../ast.ts";
import type { Binder } from "./binder.ts";
import { functionName } from "./call.ts";
import { bindConstant } from "./literal.ts";

/** The columns of such an item; undefined for any other. */
export function bindFlattened(binder: Binder, node: Expression, alias: string | undefined): Output[] | undefined {
  if (node.kind === "wildcard") return membersOfQualifier(binder, node);
  if (node.kind !== "call" || node.args.length !== 2 || functionName(binder, node.name) !== "unnest") return undefined;
  if (node.args[1].kind !== "namedArgument") return undefined;
  let depth = depthAskedBy(binder, node.args[1]);
  let expr = binder.expr(node.args[0]);
  if (expr.type.kind !== "struct") {
    do expr = buildUnnestCall(expr); while (--depth > 0 && expr.type.kind === "list");
  }
  return leavesOf(binder, { expr, name: alias }, depth);
}

/** A table comes before a column of its name. */
function membersOfQualifier(
  binder: Binder,
  { qualifier, exclude, replace, rename }: WildcardNode,
): Output[] | undefined {
  if (!qualifier || exclude || replace || rename) return undefined;
  const { view: { scope }, settings } = binder;
  if (scope.chain().some((each) => each.ofRelation(qualifier.parts, settings).length > 0)) return undefined;
  const expr: Expr | undefined = scope.find(qualifier.parts, settings, true) &&
    binder.expr({ kind: "name", ...qualifier });
  return expr?.type.kind === "struct" ? leavesOf(binder, { expr }, 1) : undefined;
}

function depthAskedBy(binder: Binder, option: NamedArgumentNode): number {
  const { value } = bindConstant(binder, option.value, "unnest");
  const name = binder.name(option.name);
  if (name === "recursive" && typeof value === "boolean") return value ? Infinity : 1;
  if (name === "max_depth" && Number.isInteger(value) && Number(value) > 0) return Number(value);
  throw new QuernError("plan", "After its argument, unnest takes recursive := true, or a positive max_depth := n");
}

/** The members of structs within structs, down to `depth`. */
function leavesOf(binder: Binder, output: Output, depth: number): Output[] {
  const { expr } = output;
  if (depth === 0 || expr.type.kind !== "struct") return [output];
  return expr.type.fields.flatMap(({ name }) =>
    leavesOf(binder, { expr: buildElement(binder.context, expr, literal(name, Utf8)), name }, depth - 1)
  );
}
