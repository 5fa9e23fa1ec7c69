/**
 * What users add to the engine: functions and tables of their own, checked and wrapped as the engine's kinds.
 *
 * `ScalarUdf`, `AggregateUdf`, `WindowUdf` and `TableUdf` define functions, and `TableProvider` a table.
 *
 * May import: common, types, runtime, vector, functions, plan, values.
 *
 * @module
 */
export type { AggregateUdf } from "./aggregate.ts";
export type { ScalarUdf } from "./scalar.ts";
export type { TableUdf } from "./table_function.ts";
export type { TableProvider } from "./table_provider.ts";
export type { WindowUdf } from "./window.ts";
