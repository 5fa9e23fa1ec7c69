// Tables over files. Their code loads when the first is opened.
import { onDemand } from "../../common/on_demand.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { BaseTable } from "../../plan/catalog.ts";
import type { ListingDefinition, ListingServices } from "./open_listing.ts";

export type { ListingDefinition, ListingServices };

const loadListing = onDemand(() => import("./open_listing.ts"));

/** Lists and inspects some files, and makes a table of them. */
export async function openListing(definition: ListingDefinition, services: ListingServices): Promise<BaseTable> {
  // Otherwise the format would not begin to load until the listing's own code had come.
  const [listing] = await Promise.all([loadListing(), definition.format && loadFormat(definition.format)]);
  return listing.openListing(definition, services);
}
