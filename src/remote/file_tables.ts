// Tables over remote files, in the form in which an engine reads them by itself.
import type { TableFile } from "../catalog/listing/file_set.ts";
import { ListingTable } from "../catalog/listing/listing_table.ts";
import { QueryListing } from "../catalog/listing/query_listing.ts";
import { formatBytes } from "../exec/memory/pool.ts";
import { nodesOf } from "../plan/copy_plan.ts";
import type { Plan, ScanPlan } from "../plan/plan.ts";
import type { ScanRequest, TableSource } from "../plan/table_source.ts";
import { mapInputs } from "../plan/walk_plan.ts";
import type { TableStatistics } from "../types/statistics.ts";
import type { Engine } from "./engine.ts";
import { objectionTo, type PlacementContext, remoteTablesOf } from "./placement.ts";
import { RemoteTable } from "./sources.ts";

/** The files that one scan needs. */
export class FileTable extends RemoteTable {
  readonly listing: ListingTable;
  readonly files: readonly TableFile[];
  /** The scan as it would run here. */
  readonly local: ScanPlan;

  constructor(engine: Engine, local: ScanPlan, files: readonly TableFile[]) {
    const listing = local.source as ListingTable;
    const columns = listing.fields.map((field) => ({ ...field, remoteType: "", isRefused: false }));
    const { rowCount } = listing.statistics();
    super(engine, engine.name, { schema: "", name: local.table.table, columns, rowCount });
    this.listing = listing;
    this.files = files;
    this.local = local;
  }

  override statistics(): TableStatistics {
    return this.listing.statistics();
  }
}

export function fileTablesOf(plan: Plan): FileTable[] {
  return remoteTablesOf(plan).filter((table) => table instanceof FileTable);
}

export function mapScans(plan: Plan, change: (scan: ScanPlan) => ScanPlan): Plan {
  return plan.kind === "scan" ? change(plan) : mapInputs(plan, (input) => mapScans(input, change));
}

/** Offers the engine each table over remote files that it can read. It goes by the files that were last listed. */
export function withFileTables(plan: Plan, engine: Engine, context: PlacementContext): Plan {
  return mapScans(plan, (scan) => {
    const { source, filters } = scan;
    if (!(source instanceof ListingTable && source.set.fileSystem.isRemote) || source.extent) return scan;
    const offered = {
      ...scan,
      table: { table: "files" },
      source: new FileTable(engine, scan, source.lastFiles(filters)),
    };
    const objection = objectionTo({ ...offered, filters: [] }, engine, context);
    return objection === undefined ? offered : { ...scan, whyReadHere: objection };
  });
}

/** Takes the offer back. */
export function withFilesHere(plan: Plan, whyReadHere?: string): Plan {
  return mapScans(plan, (scan) => {
    if (!(scan.source instanceof FileTable)) return scan;
    const { table, source } = scan.source.local;
    return { ...scan, table, source, whyReadHere };
  });
}

/** Why a plan has too little to read for the engine to be worth asking, if it reads only files there. */
export function objectionToSize(plan: Plan): string | undefined {
  const tables = fileTablesOf(plan);
  if (tables.length < remoteTablesOf(plan).length) return undefined;
  const { minFileBytes = 0 } = tables[0].engine;
  const bytes = tables.flatMap(({ files }) => files).reduce((sum, { info }) => sum + info.size, 0);
  return bytes < minFileBytes ? `its files are smaller than ${formatBytes(minFileBytes)}` : undefined;
}

/** Whether the engine would only pass on the rows of some files. They are smaller as files, and keep their order. */
export function onlyCopiesFiles(plan: Plan): boolean {
  return nodesOf(plan).every((node) =>
    node.kind === "scan"
      ? node.source instanceof FileTable && node.filters.length === 0
      : node.kind === "project" || node.kind === "limit" || node.kind === "union"
  );
}

/** The plan over the files that are there now. */
export async function withCurrentFiles(plan: Plan, request: ScanRequest): Promise<Plan> {
  const current = new Map<TableSource, FileTable>();
  const snapshots = new Map<ListingTable, QueryListing>();
  for (const table of fileTablesOf(plan)) {
    const { engine, listing, local } = table;
    if (!snapshots.has(listing)) snapshots.set(listing, new QueryListing(listing.set));
    const files = await listing.inspectFiles(snapshots.get(listing)!, { ...request, filters: local.filters });
    current.set(table, new FileTable(engine, local, files));
  }
  return current.size === 0
    ? plan
    : mapScans(plan, (scan) => ({ ...scan, source: current.get(scan.source) ?? scan.source }));
}
