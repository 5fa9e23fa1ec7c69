// Chooses the operators of a plan, and runs them as a stream of batches.
import { asQuernError } from "../common/errors.ts";
import type { Plan } from "../plan/plan.ts";
import type { ScanRequest, TableSource } from "../plan/table_source.ts";
import { prepareBuiltinModules } from "../runtime/builtin_module.ts";
import { shareableBuffer } from "../vector/allocator.ts";
import { splitBatch } from "../vector/take.ts";
import type { Batch } from "../vector/vector.ts";
import { pipelinesOf } from "./coordinator.ts";
import type { ExprContext } from "./expr/evaluator.ts";
import { closeAccount, type MemoryPool } from "./memory/pool.ts";
import { COPIES, type Packed, type Packing } from "./pipeline/packer.ts";
import { inputsOfNode, type PhysicalPlan, type ScanNode } from "./plan/physical_plan.ts";
import { createPhysicalPlan } from "./plan/planner.ts";
import { Profile } from "./profile.ts";
import { Query } from "./query.ts";
import { type QueryHandle, QueryThread, spillFolderOf } from "./query_thread.ts";
import { SPILL_FILES, spillDirectory } from "./store/spill_place.ts";

/** How far a running query has come. */
export interface Progress {
  /** The rows read from tables so far. */
  readonly rows: number;
  /** The bytes read from files so far. */
  readonly bytes: number;
  /** An estimate of the share that is done, from 0 to 1. It never falls, and is 1 only at the end. */
  readonly fraction: number;
}

/** What running a plan needs. */
export interface ExecutionContext extends ExprContext {
  readonly memory: MemoryPool;
  /** Those of the plan's functions that have a `load`. */
  readonly functionsToLoad?: readonly string[];
  /** Where spill files go. By default, the system's folder for temporary files. */
  readonly tempDirectory?: string;
  /** What to read in place of each table that can change. */
  readonly snapshots: ReadonlyMap<TableSource, TableSource>;
  readonly executeInner: ScanRequest["execute"];
  readonly signal?: AbortSignal;
  /** Is told which operators were chosen. */
  readonly onPlanned?: (plan: PhysicalPlan) => void;
  readonly onProgress?: (progress: Progress) => void;
  /** If given, each operator's work is measured into it. */
  readonly profile?: Profile;
}

/** The least time between two reports of progress. */
const PROGRESS_INTERVAL_MS = 50;

/** Work that remains after the last scan is not measured, so the estimate stops short of the end. */
const MAX_ESTIMATE = 0.99;

const NEVER_ABORTED: AbortSignal = new AbortController().signal;

/**
 * The rows of an optimized plan, in batches that are the caller's to keep. It does the work as batches are asked for.
 * Ending the iteration early releases all that the query holds.
 */
export async function* execute(plan: Plan, context: ExecutionContext): AsyncGenerator<Batch> {
  const batchSize = context.environment.settings["execution.batch_size"];
  for await (const batch of executePacked(plan, context, COPIES)) {
    for (const piece of splitBatch(batch, batchSize)) yield piece;
  }
}

/** As `execute`, with the rows in the form that `packing` gives them. */
export async function* executePacked<Output extends Packed>(
  optimized: Plan,
  context: ExecutionContext,
  packing: Packing<Output>,
): AsyncGenerator<Output> {
  const { functions, signal = NEVER_ABORTED, profile = new Profile(), onProgress } = context;
  const plan = await createPhysicalPlan(optimized, context);
  context.onPlanned?.(plan);
  const handle = openHandle(context);
  const report = onProgress && progressReporter(handle, scansOf(plan), onProgress);
  const onCheckpoint = report && (() => report(query.prunedRows, false));
  const query: Query = new Query(
    new QueryThread(handle, { functions, signal, workerIndex: 0, profile, spillFiles: SPILL_FILES, onCheckpoint }),
    snapshotsFor(plan, context),
    context.executeInner,
  );
  try {
    await prepareBuiltinModules();
    await functions.load(handle.functionsToLoad);
    for await (const output of query.streamPacked(pipelinesOf(query, plan, []), packing)) {
      report?.(query.prunedRows, false);
      yield output;
    }
    report?.(query.prunedRows, true);
  } catch (error) {
    throw signal.aborted ? signal.reason : asQuernError(error);
  } finally {
    closeAccount(handle.memory);
    const spillFolder = spillFolderOf(handle);
    if (spillFolder !== undefined) {
      SPILL_FILES.remove(spillFolder);
      await SPILL_FILES.flush();
    }
  }
}

function scansOf(plan: PhysicalPlan): ScanNode[] {
  const nodes = [plan];
  for (const node of nodes) for (const input of inputsOfNode(node)) nodes.push(input);
  return nodes.filter((node) => node.kind === "scan");
}

/** Planning may bring in sources that have none yet, such as a table with its files' names. */
function snapshotsFor(plan: PhysicalPlan, { snapshots }: ExecutionContext): Map<TableSource, TableSource> {
  return new Map(scansOf(plan).map(({ source }) => [source, snapshots.get(source) ?? source.snapshot?.() ?? source]));
}

function openHandle(context: ExecutionContext): QueryHandle {
  const { environment, functionsToLoad = [], memory, tempDirectory, profile } = context;
  const threadCount = environment.settings["execution.target_partitions"];
  const counters = shareableBuffer(16 + 16 * threadCount);
  return {
    environment,
    functionsToLoad,
    memory: memory.open(new Int32Array(counters, 0, 1)),
    spillId: new BigUint64Array(counters, 8, 1),
    scanned: new Float64Array(counters, 16),
    tempDirectory: spillDirectory(tempDirectory),
    timed: profile !== undefined,
  };
}

function progressReporter(
  { scanned }: QueryHandle,
  scans: readonly ScanNode[],
  onProgress: (progress: Progress) => void,
): (prunedRows: number, isDone: boolean) => void {
  const expectedRows = scans.reduce((sum, { source }) => sum + (source.statistics().rowCount ?? 0), 0);
  const total = (offset: number): number => scanned.reduce((sum, count, i) => i % 2 === offset ? sum + count : sum, 0);
  let reportedAt = -Infinity;
  return (prunedRows, isDone) => {
    if (!isDone && performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    const rows = total(0);
    const estimate = expectedRows === 0 ? 0 : Math.min(MAX_ESTIMATE, (rows + prunedRows) / expectedRows);
    onProgress({ rows, bytes: total(1), fraction: isDone ? 1 : estimate });
  };
}
