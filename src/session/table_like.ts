import { QuernError } from "../common/errors.ts";
import type { Table } from "../plan/catalog.ts";
import { DataFrame } from "./dataframe/dataframe.ts";

/** What can be registered as a table: a frame, which becomes a view, or what another schema holds. */
export type TableLike = DataFrame | Table;

/** The form in which plans read a table. */
export function toTable(entry: TableLike): Table {
  if (entry instanceof DataFrame) return { kind: "view", plan: entry.logicalPlan() };
  if (entry?.kind === "table" || entry?.kind === "view") return entry;
  throw new QuernError("config", "A table must be a DataFrame or a TableProvider");
}
