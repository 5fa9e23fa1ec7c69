// `SELECT * FROM 'path'`: a table that lasts for one statement.
import { type ListingServices, openListing } from "../catalog/listing/mod.ts";
import type { SummaryCache } from "../catalog/listing/summaries.ts";
import type { Settings } from "../common/settings.ts";
import { endingOf, isArchive } from "../formats/registry.ts";
import { isInline } from "../fs/location.ts";
import type { BaseTable } from "../plan/catalog.ts";

/** For how many paths the files' summaries are kept from statement to statement. */
const REMEMBERED_PATHS = 32;

/** Whether a quoted name that is no table's is worth trying as a path. */
export function looksLikePath(name: string): boolean {
  return /[/\\]/.test(name) || isInline(name) || isArchive(name) || endingOf(name).format !== undefined;
}

export class PathTables {
  /** The least recently used comes first. */
  readonly #summaries: Map<string, SummaryCache> = new Map();
  /** Those under which the summaries were made. */
  #settings: Settings | undefined;

  open(location: string, services: ListingServices): Promise<BaseTable> {
    if (this.#settings !== services.settings) this.#summaries.clear();
    this.#settings = services.settings;
    const summaries = this.#summaries.get(location) ?? new Map();
    this.#summaries.delete(location);
    this.#summaries.set(location, summaries);
    const [oldest] = this.#summaries.keys();
    if (this.#summaries.size > REMEMBERED_PATHS) this.#summaries.delete(oldest);
    return openListing({ locations: [location], options: {} }, { ...services, summaries });
  }
}
