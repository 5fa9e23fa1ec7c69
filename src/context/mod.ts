/**
 * The front door: the methods through which users register tables and functions and run SQL. The work is done in
 * `session/`.
 *
 * `SessionContext` gives frames, and `SessionState` the steps of planning one at a time.
 *
 * May import: common, types, fs, functions, formats, plan, sql, optimizer, exec, values, extensions, session,
 * dataframe.
 *
 * @module
 */
