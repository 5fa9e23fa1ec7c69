/**
 * The `quern` command: its arguments, the prompt with its line editor, and the printing of results.
 *
 * An `Invocation` is what the arguments ask for. A `Shell` runs statements and commands against one session.
 *
 * May import: common, types, runtime, vector, fs, functions, formats, plan, sql, catalog, exec, values, session.
 *
 * @module
 */
