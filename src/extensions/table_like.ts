import { QuernError } from "../common/errors.ts";
import type { Settings } from "../common/settings.ts";
import type { Table } from "../plan/catalog.ts";
import { type Frame, isFrame } from "../plan/frame.ts";
import { providerTable, type TableProvider } from "./table_provider.ts";

/** What can be registered as a table: a provider, a frame, which becomes a view, or what another schema holds. */
export type TableLike = TableProvider | Frame | Table;

/** The form in which plans read a table. `settings` say what the type names of a provider's schema mean. */
export function toTable(entry: TableLike, settings: Settings): Table {
  if (isFrame(entry)) return { kind: "view", plan: entry.logicalPlan() };
  if (isProvider(entry)) return providerTable(entry, settings);
  if (entry?.kind === "table" || entry?.kind === "view") return entry;
  throw new QuernError("config", "A table must be a DataFrame, or a TableProvider with a schema and a scan method");
}

function isProvider(entry: TableLike): entry is TableProvider {
  return typeof (entry as TableProvider | undefined)?.scan === "function";
}
