// Finds the functions that a piece of syntax calls, without binding it.
import type { Expression } from "../ast.ts";
import { branchesOf } from "../nodes.ts";

/** The names of the calls and pattern operators anywhere within `root`, in lower case. */
export function functionsNamed(root: object): Set<string> {
  const found = new Set<string>();
  // The tree is plain data, and may be deeper than the stack, so it is walked as such, with a list.
  const pending = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const node = next as Expression;
    if (node.kind === "call") found.add(node.name.text.toLowerCase());
    if (node.kind === "match") found.add(node.operator);
    for (const child of branchesOf(node)) pending.push(child);
  }
  return found;
}
