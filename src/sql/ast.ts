// The syntax tree: plain, readonly data. The parser, the DataFrame API and other dialects' front ends all make it.
export type * from "./ast/expression.ts";
export type * from "./ast/query.ts";
export type * from "./ast/statement.ts";
