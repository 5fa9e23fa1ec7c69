import { type Deferred, deferred } from "../../common/deferred.ts";
import type { Dfa, Searcher } from "../../regex/mod.ts";
import type { Regex, RegexNode } from "../../regex/syntax.ts";

export const engine: Deferred<typeof import("../../regex/mod.ts")> = deferred(
  "patterns",
  () => import("../../regex/mod.ts"),
);

/** Besides those that a pattern can set for itself, the flag `c` undoes an `i` before it, and `l` makes it literal. */
export function parseRegex(pattern: string, flags: string): Regex {
  const own = flags.replace(/i(?=.*c)|[cl]/g, "");
  return engine.get().parseRegex(flags.includes("l") ? escapeRegex(pattern) : pattern, own);
}

/** `<` and `>` stay as they are, since a backslash makes word boundaries of them. */
export function escapeRegex(text: string): string {
  return text.replace(/[^\w<>\x80-\uffff]/g, "\\$&");
}

/** Tells whether a text has a match. */
export function matcherOf(root: RegexNode): Dfa {
  return new (engine.get().Dfa)(root);
}

/** Finds the matches of a text, and their groups. */
export function searcherOf(regex: Regex): Searcher {
  return new (engine.get().Searcher)(regex);
}
