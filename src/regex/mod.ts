/**
 * Regular expressions, matched on UTF-8 in linear time.
 *
 * `parseRegex` gives a `Regex`. A `Dfa` tells whether it matches, and a `Searcher` where, with its groups.
 *
 * May import: common, vector.
 *
 * @module
 */
export { literalNode } from "./characters.ts";
export { Dfa } from "./dfa.ts";
export { parseRegex } from "./parser.ts";
export { Searcher } from "./searcher.ts";
