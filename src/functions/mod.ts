/**
 * The built-in SQL functions and operators, one folder for each family. A definition holds its signature, doc, examples
 * and code.
 *
 * `ScalarFunction`, `AggregateFunction`, `WindowFunction` and `TableFunction` are the four kinds. A `FunctionRegistry`
 * finds them by name.
 *
 * May import: common, deps, types, runtime, vector, regex, formats.
 *
 * @module
 */
