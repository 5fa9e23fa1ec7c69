/**
 * Logical plans and expressions as plain readonly data, with their walkers and printers. `builder/` makes them for SQL
 * and frames alike, and is where names and types are resolved.
 *
 * A `Plan` is a query and a `Command` any other statement; both hold `Expr`s. A scan reads a `TableSource`, which a
 * catalog gives as a `Table`.
 *
 * May import: common, types, vector, fs, functions, formats.
 *
 * @module
 */
