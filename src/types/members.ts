/**
 * The members of a struct that are read, by name, each with what is read of it in turn. Lists are transparent: what is
 * read of a list is what is read of its items. Lengths and NULLs above the named members always count as read.
 */
export type Members = "all" | ReadonlyMap<string, Members>;

/** Only lengths and NULLs. */
export const NO_MEMBERS: Members = new Map();

/** What either reads. */
export function mergeMembers(a: Members, b: Members): Members {
  if (a === "all" || b === "all") return "all";
  const merged = new Map(a);
  for (const [name, inner] of b) merged.set(name, mergeMembers(merged.get(name) ?? NO_MEMBERS, inner));
  return merged;
}

/** The paths of the members, such as `actor.country`. */
export function memberPaths(root: string, members: Members): string[] {
  if (members === "all" || members.size === 0) return [root];
  return [...members].flatMap(([name, inner]) => memberPaths(`${root}.${name}`, inner));
}
