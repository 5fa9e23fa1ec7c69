// Reading JavaScript's syntax trees.
import { parse } from "acorn";

export function parseModule(code) {
  return parse(code, { ecmaVersion: "latest", sourceType: "module" });
}

/** A node and all that are within it. The names of members are not among them. */
export function* nodesOf(node) {
  yield node;
  for (const [role, children] of Object.entries(node)) {
    if ((role === "key" || role === "property") && !node.computed) continue;
    for (const child of [children].flat()) if (typeof child?.type === "string") yield* nodesOf(child);
  }
}

/** The variables that a node mentions. */
export function namesIn(node) {
  return [...nodesOf(node)].filter(({ type }) => type === "Identifier").map(({ name }) => name);
}

/** The variables that a node may give a new value. */
export function namesAssignedIn(node) {
  return [...nodesOf(node)]
    .filter(({ type }) => type === "AssignmentExpression" || type === "UpdateExpression")
    .map(({ left, argument }) => left ?? argument)
    .flatMap((target) => target.type === "MemberExpression" ? [] : namesIn(target));
}
