import type { Settings } from "../../common/settings.ts";
import type { Scan, ScanRequest, TableSource } from "../../plan/table_source.ts";
import type { Field } from "../../types/data_type.ts";
import type { TableStatistics } from "../../types/statistics.ts";
import { exactStatistics } from "./exact_statistics.ts";
import { FILE_FIELDS, type FileSource } from "./file_fields.ts";
import { currentFiles, type FileSet, type TableFile } from "./file_set.ts";
import { combineStatistics } from "./file_statistics.ts";
import { planScan } from "./plan_scan.ts";
import type { ConstantTest } from "./prune_partitions.ts";

/** Any number of files as one table. Each query lists them anew, so it sees those that have changed or appeared. */
export class ListingTable implements FileSource {
  readonly fields: readonly Field[];
  readonly uniqueKeys: TableSource["uniqueKeys"];
  readonly #set: FileSet;
  readonly #mayBeTrue: ConstantTest;
  /** As last listed. */
  #files: readonly TableFile[];
  #statistics: TableStatistics | undefined;

  constructor(
    set: FileSet,
    files: readonly TableFile[],
    mayBeTrue: ConstantTest,
    uniqueKeys?: TableSource["uniqueKeys"],
  ) {
    this.fields = [...set.storedFields, ...set.partitionFields];
    this.uniqueKeys = uniqueKeys;
    this.#set = set;
    this.#mayBeTrue = mayBeTrue;
    this.#files = files;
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

  /** All the scans of one query share a listing, so that a self-join sees the same files on both sides. */
  #listedOnce(fields: readonly Field[]): TableSource {
    let listing: Promise<TableFile[]> | undefined;
    const files = (settings: Settings, signal: AbortSignal): Promise<TableFile[]> =>
      listing ??= currentFiles(this.#set, settings, signal);
    return {
      fields,
      uniqueKeys: this.uniqueKeys,
      statistics: () => this.statistics(),
      exactStatistics: async (projection, settings, signal) =>
        exactStatistics(this.#set, await files(settings, signal), projection, signal),
      scan: async (request) => this.#scan(await files(request.settings, request.signal), request),
    };
  }

  async #scan(files: readonly TableFile[], request: ScanRequest): Promise<Scan> {
    const { inspectionCount } = this.#set.summaries;
    const scan = await planScan(this.#set, files, request, this.#mayBeTrue);
    if (inspectionCount !== this.#set.summaries.inspectionCount || files.length !== this.#files.length) {
      this.#files = files;
      this.#statistics = undefined;
    }
    return scan;
  }
}
