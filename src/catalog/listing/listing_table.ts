import type { Scan, ScanRequest, TableSource } from "../../plan/table_source.ts";
import type { Field } from "../../types/data_type.ts";
import type { TableStatistics } from "../../types/statistics.ts";
import { exactStatistics } from "./exact_statistics.ts";
import { FILE_FIELDS, type FileSource } from "./file_fields.ts";
import type { FileSet, TableFile } from "./file_set.ts";
import { combineStatistics } from "./file_statistics.ts";
import { EVERY_FOLDER } from "./list_files.ts";
import { planScan } from "./plan_scan.ts";
import { type ConstantTest, folderTest } from "./prune_partitions.ts";
import { QueryListing } from "./query_listing.ts";

/** Any number of files as one table. Each query lists them anew, so it sees those that have changed or appeared. */
export class ListingTable implements FileSource {
  readonly fields: readonly Field[];
  readonly uniqueKeys: TableSource["uniqueKeys"];
  readonly extent: TableSource["extent"];
  readonly #order: TableSource["order"];
  readonly #set: FileSet;
  readonly #mayBeTrue: ConstantTest;
  /** Those of each folder as it was last listed. */
  #files: readonly TableFile[];
  #statistics: TableStatistics | undefined;

  constructor(
    set: FileSet,
    files: readonly TableFile[],
    mayBeTrue: ConstantTest,
    { uniqueKeys, order, extent }: Pick<TableSource, "uniqueKeys" | "order" | "extent"> = {},
  ) {
    this.fields = [...set.storedFields, ...set.partitionFields];
    this.uniqueKeys = uniqueKeys;
    this.extent = extent;
    this.#order = order;
    this.#set = set;
    this.#mayBeTrue = mayBeTrue;
    this.#files = files;
  }

  /** The declared order holds within each file, and so is the table's only while it has one. */
  get order(): TableSource["order"] {
    return this.#files.length <= 1 ? this.#order : undefined;
  }

  statistics(): TableStatistics {
    return this.#statistics ??= combineStatistics(this.#set, this.#files);
  }

  snapshot(): TableSource {
    return this.#listedOnce(this.fields);
  }

  scan(request: ScanRequest): Promise<Scan> {
    return this.snapshot().scan(request);
  }

  withFileFields(): TableSource {
    const fields = [...this.fields, ...FILE_FIELDS];
    const snapshot = (): TableSource => this.#listedOnce(fields);
    return { ...snapshot(), snapshot, scan: (request) => snapshot().scan(request) };
  }

  #listedOnce(fields: readonly Field[]): TableSource {
    const listing = new QueryListing(this.#set);
    return {
      fields,
      uniqueKeys: this.uniqueKeys,
      order: this.order,
      extent: this.extent,
      statistics: () => this.statistics(),
      exactStatistics: async (projection, settings, signal) =>
        exactStatistics(this.#set, await listing.files(EVERY_FOLDER, settings, signal), projection, signal),
      scan: (request) => this.#scan(listing, request),
    };
  }

  async #scan(listing: QueryListing, request: ScanRequest): Promise<Scan> {
    const { partitionFields, summaries } = this.#set;
    const { inspectionCount } = summaries;
    const isWanted = folderTest(partitionFields, request.filters, this.#mayBeTrue);
    const listed = await listing.files(isWanted, request.settings, request.signal);
    const unlisted = this.#files.filter(({ folders }) => !isWanted(folders));
    for (const { info } of unlisted) request.counters.bytesPruned += info.size;
    const files = [...listed, ...unlisted];
    summaries.keepOnly(files.map(({ info }) => info));
    const scan = await planScan(this.#set, listed, request);
    if (inspectionCount !== summaries.inspectionCount || files.length !== this.#files.length) {
      this.#files = files;
      this.#statistics = undefined;
    }
    return scan;
  }
}
