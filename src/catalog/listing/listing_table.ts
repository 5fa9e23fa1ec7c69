import { mapConcurrently } from "../../common/map_concurrently.ts";
import { displayLocation } from "../../fs/location.ts";
import type { Expr } from "../../plan/expr.ts";
import { latestOf, type Scan, type ScanRequest, type TableSource, type WithText } from "../../plan/table_source.ts";
import type { Field } from "../../types/data_type.ts";
import type { TableStatistics } from "../../types/statistics.ts";
import { exactStatistics } from "./exact_statistics.ts";
import { type FileSource, withFileFields } from "./file_fields.ts";
import type { FileSet, TableFile } from "./file_set.ts";
import { combineStatistics } from "./file_statistics.ts";
import { EVERY_FOLDER } from "./list_files.ts";
import { planScan } from "./plan_scan.ts";
import { type ConstantTest, folderTest } from "./prune_partitions.ts";
import { QueryListing } from "./query_listing.ts";
import { MAX_OPEN_FILES } from "./summaries.ts";

/** What a table is told of itself. */
export interface ListingTraits extends Pick<TableSource, "uniqueKeys" | "order" | "extent" | "notes"> {
  /** Opens the table anew, from the summaries that its files have now. */
  readonly reopen?: (signal: AbortSignal) => Promise<TableSource>;
}

/** Any number of files as one table. Each query lists them anew, so it sees those that have changed or appeared. */
export class ListingTable implements FileSource {
  readonly fields: readonly Field[];
  readonly uniqueKeys: TableSource["uniqueKeys"];
  readonly extent: TableSource["extent"];
  readonly notes: TableSource["notes"];
  readonly hasRowIds: boolean;
  readonly set: FileSet;
  revised: TableSource | undefined;
  readonly #reopen: ListingTraits["reopen"];
  readonly #order: TableSource["order"];
  readonly #mayBeTrue: ConstantTest;
  /** Those of each folder as it was last listed. */
  #files: readonly TableFile[];
  #statistics: TableStatistics | undefined;

  constructor(
    set: FileSet,
    files: readonly TableFile[],
    mayBeTrue: ConstantTest,
    { uniqueKeys, order, extent, notes, reopen }: ListingTraits = {},
  ) {
    this.fields = [...set.storedFields, ...set.partitionFields];
    this.uniqueKeys = uniqueKeys;
    this.extent = extent;
    this.notes = notes;
    this.hasRowIds = set.format.locatesRows ?? false;
    this.#reopen = reopen;
    this.#order = order;
    this.set = set;
    this.#mayBeTrue = mayBeTrue;
    this.#files = files;
  }

  /** The declared order holds within each file, and so is the table's only while it has one. */
  get order(): TableSource["order"] {
    return this.#files.length <= 1 ? this.#order : undefined;
  }

  statistics(): TableStatistics {
    return this.#statistics ??= combineStatistics(this.set, this.#files);
  }

  snapshot(): TableSource {
    return this.#listedOnce(this.fields);
  }

  scan(request: ScanRequest): Promise<Scan> {
    return this.snapshot().scan(request);
  }

  withFileFields(): FileSource {
    const fields = withFileFields(this.fields);
    const snapshot = (): TableSource => this.#listedOnce(fields);
    const source: FileSource = {
      ...snapshot(),
      snapshot,
      scan: (request) => snapshot().scan(request),
      withFileFields: () => source,
    };
    return source;
  }

  withText(): WithText {
    const source = this.withFileFields();
    return { source, positionOf: (position) => source.fields.length - this.fields.length + position };
  }

  async resample(file: string, signal: AbortSignal): Promise<boolean> {
    const { fileSystem, summaries } = this.set;
    const found = this.#files.find(({ info }) => info.path === file || displayLocation(info.path) === file);
    if (!found || !this.#reopen || !await summaries.resample(fileSystem, found.info, signal)) return false;
    const revised = await this.#reopen(signal);
    latestOf(this).revised = revised;
    return true;
  }

  detectedOptions(): Readonly<Record<string, string>> {
    const { format, summaries } = this.set;
    const byFile = this.#files.flatMap(({ info }) => summaries.peek(info) ?? [])
      .map((summary) => format.detectedOptions?.(summary) ?? {});
    const isShared = ([name, value]: [string, string]): boolean =>
      byFile.every((options) => (options[name] ?? value) === value);
    const all = Object.fromEntries(byFile.flatMap((options) => Object.entries(options)));
    return Object.fromEntries(Object.entries(all).filter(isShared));
  }

  /** Of the files that were last listed, those that may have rows which pass the filters. */
  lastFiles(filters: readonly Expr[]): TableFile[] {
    const isWanted = folderTest(this.set.partitionFields, filters, this.#mayBeTrue);
    return this.#files.filter(({ folders }) => isWanted(folders));
  }

  /** The files that a scan would read now, each with its summary known. */
  inspectFiles(listing: QueryListing, request: ScanRequest): Promise<TableFile[]> {
    const { fileSystem, summaries } = this.set;
    return this.#withFiles(listing, request, async (files) => {
      await mapConcurrently(files, MAX_OPEN_FILES, ({ info }) => summaries.get(fileSystem, info, request.signal));
      return files;
    });
  }

  #listedOnce(fields: readonly Field[]): TableSource {
    const listing = new QueryListing(this.set);
    return {
      fields,
      uniqueKeys: this.uniqueKeys,
      order: this.order,
      extent: this.extent,
      hasRowIds: this.hasRowIds,
      statistics: () => this.statistics(),
      exactStatistics: async (projection, settings, signal) =>
        exactStatistics(this.set, await listing.files(EVERY_FOLDER, settings, signal), projection, signal),
      scan: (request) => this.#withFiles(listing, request, (files) => planScan(this.set, files, request)),
    };
  }

  async #withFiles<Result>(
    listing: QueryListing,
    request: ScanRequest,
    use: (files: TableFile[]) => Promise<Result>,
  ): Promise<Result> {
    const { partitionFields, summaries } = this.set;
    if (request.chosenRows) {
      const wasWanted = folderTest(partitionFields, request.chosenRows.filters, this.#mayBeTrue);
      return use(await listing.filesListed(wasWanted));
    }
    const { inspectionCount } = summaries;
    const isWanted = folderTest(partitionFields, request.filters, this.#mayBeTrue);
    const listed = await listing.files(isWanted, request.settings, request.signal);
    const unlisted = this.#files.filter(({ folders }) => !isWanted(folders));
    for (const { info } of unlisted) request.counters.bytesPruned += info.size;
    const files = [...listed, ...unlisted];
    summaries.keepOnly(files.map(({ info }) => info));
    const result = await use(listed);
    if (inspectionCount !== summaries.inspectionCount || files.length !== this.#files.length) {
      this.#files = files;
      this.#statistics = undefined;
    }
    return result;
  }
}
