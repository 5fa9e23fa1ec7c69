/**
 * Queries as chained methods. `expressions/` builds the same syntax tree as SQL does, so one binder serves both.
 *
 * A `DataFrame` is a plan with its session and its row type. An `Expr` is an expression that is not yet bound.
 *
 * May import: common, deps, types, runtime, vector, functions, formats, plan, sql, optimizer, catalog, values, session.
 *
 * @module
 */
