// The option `nullRegex`. Few files need it, so the engine for regular expressions loads only for those.
import { type Deferred, deferred } from "../../common/deferred.ts";
import type { Dfa } from "../../regex/dfa.ts";

export const regexEngine: Deferred<typeof import("../../regex/mod.ts")> = deferred(
  "regular expressions",
  () => import("../../regex/mod.ts"),
);

let compiled: { readonly pattern: string; readonly matcher: Dfa } | undefined;

/** A matcher that takes linear time, since the pattern may come from SQL that is not trusted. */
export function nullMatcher(pattern: string): Dfa {
  const { Dfa, parseRegex } = regexEngine.get();
  if (compiled?.pattern !== pattern) compiled = { pattern, matcher: new Dfa(parseRegex(pattern, "").root) };
  return compiled.matcher;
}
