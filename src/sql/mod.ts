/**
 * SQL text to plans and back: `parser/` makes the syntax tree of `ast/`, `binder/` and `commands/` turn it into a plan,
 * and `unparser/` writes a plan as SQL.
 *
 * A `Statement` is the root of a syntax tree, and a `Dialect` another way to get one from text.
 *
 * May import: common, types, vector, functions, formats, plan.
 *
 * @module
 */
