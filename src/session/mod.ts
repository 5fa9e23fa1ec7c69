/**
 * What a context holds and does: its catalogs, settings and policy, and the way of a statement from text to its effect.
 *
 * A `Session` is the state, and a `Policy` what SQL may do with it. An `Execution` is one statement from start to end.
 *
 * May import: common, types, runtime, vector, fs, functions, formats, plan, sql, optimizer, catalog, exec, values,
 * extensions.
 *
 * @module
 */
