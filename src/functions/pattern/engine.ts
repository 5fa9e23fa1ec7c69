import type { Dfa, Searcher } from "../../regex/mod.ts";
import type { Regex, RegexNode } from "../../regex/syntax.ts";
import { type Deferred, deferred } from "../deferred.ts";

export const engine: Deferred<typeof import("../../regex/mod.ts")> = deferred(
  "patterns",
  () => import("../../regex/mod.ts"),
);

export function parseRegex(pattern: string, flags: string): Regex {
  return engine.get().parseRegex(pattern, flags);
}

/** Tells whether a text has a match. */
export function matcherOf(root: RegexNode): Dfa {
  return new (engine.get().Dfa)(root);
}

/** Finds the matches of a text, and their groups. */
export function searcherOf(regex: Regex): Searcher {
  return new (engine.get().Searcher)(regex);
}
