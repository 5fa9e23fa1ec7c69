/**
 * What users add to the engine: functions and tables of their own, checked and wrapped as the engine's kinds.
 *
 * `ScalarUdf`, `AggregateUdf`, `WindowUdf` and `TableUdf` define functions, and `TableProvider` a table.
 *
 * May import: common, types, runtime, vector, functions, plan, values.
 *
 * @module
 */
