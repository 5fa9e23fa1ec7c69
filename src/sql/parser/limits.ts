// What the parser refuses to read, so that no text can exhaust memory or the stack.

/** In UTF-16 code units. */
export const MAX_SQL_LENGTH = 16 * 1024 * 1024;

export const MAX_TOKENS = 2_000_000;

/** How deep parentheses, calls, subqueries and prefix operators may nest. Chains such as `a OR b OR c` do not nest. */
export const MAX_NESTING = 200;
