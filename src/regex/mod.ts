// The engine for regular expressions, which matches UTF-8 in linear time.
export { literalNode } from "./characters.ts";
export { Dfa } from "./dfa.ts";
export { parseRegex } from "./parser.ts";
export { Searcher } from "./searcher.ts";
