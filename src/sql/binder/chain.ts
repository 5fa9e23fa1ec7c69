// Chains of operators, which may be far longer than the stack is deep.
import { buildWithValue } from "../../plan/builder/call.ts";
import { collated } from "../../plan/builder/collation.ts";
import { buildBinary, buildLogical } from "../../plan/builder/operators.ts";
import type { Expr } from "../../plan/expr.ts";
import { exprName, printOperator, writtenAs } from "../../plan/print_expr.ts";
import type { BinaryNode, Expression, LogicalNode } from "../ast.ts";
import { type Binder, locating } from "./binder.ts";

/** A longer chain is cut into segments. */
const MAX_UNCUT_CHAIN = 64;

const COMPARISONS: ReadonlySet<string> = new Set([
  "=",
  "<>",
  "<",
  "<=",
  ">",
  ">=",
  "is distinct from",
  "is not distinct from",
]);

/** One operator of a chain, and its right operand. */
interface Link {
  readonly node: BinaryNode;
  readonly right: Expr;
}

/**
 * `a + b - c ...`, from left to right. A long chain of n operators is cut into segments of √n, each of which takes
 * the value so far as a lambda's parameter. Its depth is then 2√n, and its meaning is unchanged.
 */
export function bindBinary(binder: Binder, root: BinaryNode): Expr {
  const nodes: BinaryNode[] = [];
  let leftmost: Expression = root;
  for (; leftmost.kind === "binary"; leftmost = leftmost.left) nodes.push(leftmost);
  nodes.reverse();
  const isCut = nodes.length > MAX_UNCUT_CHAIN;
  const segment = isCut ? Math.ceil(Math.sqrt(nodes.length)) : nodes.length;

  const apply = (start: Expr, links: readonly Link[]): Expr =>
    links.reduce(
      (left, { node, right }) => {
        const [first, second] = COMPARISONS.has(node.operator) ? collated([left, right]) : [left, right];
        return locating(node, () => buildBinary(binder.context, node.operator, first, second));
      },
      start,
    );

  return binder.nested(root, () => {
    const first = binder.expr(leftmost);
    const links = nodes.map((node) => ({ node, right: binder.expr(node.right) }));
    let result = apply(first, links.slice(0, segment));
    if (!isCut) return result;
    for (let at = segment; at < links.length; at += segment) {
      result = buildWithValue(result, (value) => apply(value, links.slice(at, at + segment)));
    }
    const nameOf = ({ node, right }: Link): string => ` ${printOperator(node.operator)} ${exprName(right)}`;
    return writtenAs(result, () => exprName(first) + links.map(nameOf).join(""));
  }, isCut ? 2 * segment : segment - 1);
}

/** An AND within an AND, as method calls make them, becomes part of it; and so for OR. */
export function bindLogical(binder: Binder, root: LogicalNode): Expr {
  const operands: Expr[] = [];
  const pending: Expression[] = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind !== root.kind) operands.push(binder.expr(node));
    else for (let i = node.operands.length - 1; i >= 0; i--) pending.push(node.operands[i]);
  }
  return buildLogical(root.kind, operands);
}
