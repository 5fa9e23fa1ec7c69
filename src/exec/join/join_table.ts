// The build side of a join, held in shared memory.
import type { Pausing } from "../../common/pausing.ts";
import { scratch } from "../../vector/allocator.ts";
import type { Arena } from "../../vector/arena.ts";
import { concatFlat, copyVector, totalLength } from "../../vector/concat.ts";
import { take } from "../../vector/take.ts";
import { pausingWithTemporaries, withTemporaries } from "../../vector/temporaries.ts";
import type { Batch, Vector } from "../../vector/vector.ts";
import { indexBytes, NO_ROW, type RowIndex } from "../keys/row_index.ts";
import { type Search, WHOLE_GROUP } from "../plan/join_searches.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { sortRows } from "../sort/sort_rows.ts";
import { gatherBlocks } from "../store/blocks_source.ts";
import { type RowBlock, totalBytes } from "../store/row_block.ts";
import { type JoinSpec, marksBuildRows, rolesOf } from "./join_spec.ts";
import { indexKeys } from "./key_index.ts";
import { indexSearch, searchBytesPerRow, type SearchIndex } from "./search_index.ts";

/** The rows of a build side and their indexes. Plain data, which all threads read. */
export interface JoinTable {
  readonly rows: Batch;
  /** By the join's keys. */
  readonly index: RowIndex;
  /** If there are any, candidates come from these, and not from the chains of `index`. */
  readonly searches: readonly SearchIndex[];
  /** 1 for each row that has found a match, where the join needs to know. Any thread may set a flag. */
  readonly matched: Uint8Array | null;
}

/** Where a row shares its keys with fewer rows than this, trying every pair costs no more than searching. */
const MIN_SEARCHED_ROWS = 24;

/** The memory that a table of these blocks may need. */
export function tableBytes({ searches }: JoinSpec, blocks: readonly RowBlock[]): number {
  const length = totalLength(blocks);
  const searchBytes = searches.reduce((sum, search) => sum + length * searchBytesPerRow(search), 0);
  return totalBytes(blocks) + indexBytes(length) + searchBytes;
}

/** Gathers blocks into a table in `arena`, which must be shared memory. */
export function* buildJoinTable(
  thread: QueryThread,
  label: Label,
  spec: JoinSpec,
  blocks: readonly RowBlock[],
  arena: Arena,
): Pausing<JoinTable> {
  const rows = yield* gatherRows(thread, label, spec, blocks, arena);
  const keys = spec.build.keys.map((position) => rows.columns[position]);
  const index = yield* indexKeys(keys, spec.nullsEqual, rows.length, arena);
  const searches: SearchIndex[] = [];
  for (const search of searchesWorthIndexing(spec, index)) {
    searches.push(yield* pausingWithTemporaries(indexSearch(thread, spec, { rows, index }, search, arena)));
  }
  const table = { rows, index, searches, matched: rolesOf(spec).build === "nothing" ? null : arena.uint8(rows.length) };
  forgetMatches(table);
  return table;
}

/** Readies a table for a probe side. */
export function forgetMatches({ matched, searches }: JoinTable): void {
  matched?.fill(0);
  for (const { skips } of searches) {
    for (let place = 0; skips !== null && place < skips.length; place++) skips[place] = place + 1;
  }
}

/** The rows of the blocks, in the join's order if it has one. */
function* gatherRows(
  thread: QueryThread,
  label: Label,
  { build, order }: JoinSpec,
  blocks: readonly RowBlock[],
  arena: Arena,
): Pausing<Batch> {
  if (totalLength(blocks) === 0) return { length: 0, columns: build.columns.map(({ type }) => concatFlat(type, [])) };
  if (order.length === 0) return yield* gatherBlocks(thread, label, blocks, arena);
  const unsorted = thread.arena(label);
  try {
    const rows = yield* gatherBlocks(thread, label, blocks, unsorted);
    return yield* pausingWithTemporaries(copyInOrder(rows, order, arena));
  } finally {
    unsorted.clear();
  }
}

function* copyInOrder(rows: Batch, order: JoinSpec["order"], arena: Arena): Pausing<Batch> {
  const sorted = yield* sortRows(rows, order);
  const columns: Vector[] = [];
  for (const column of rows.columns) {
    yield;
    columns.push(withTemporaries(() => copyVector(take(column, sorted), arena)));
  }
  return { length: rows.length, columns };
}

function searchesWorthIndexing(spec: JoinSpec, index: RowIndex): readonly Search[] {
  // Even a search that rules nothing out can skip the build rows that have their match.
  const skipsMatched = spec.searches.length === 0 && spec.filter !== null && marksBuildRows(spec);
  const searches = skipsMatched ? [WHOLE_GROUP] : spec.searches;
  return searches.length > 0 && withTemporaries(() => meanChainLength(index)) >= MIN_SEARCHED_ROWS ? searches : [];
}

/** The length of a row's chain, on average over the rows, so that one long chain among short ones shows. */
function meanChainLength({ next, length }: RowIndex): number {
  if (next === null) return 1;
  const followers = scratch.int32(length);
  let pairs = 0;
  for (let row = length - 1; row >= 0; row--) {
    pairs += followers[row] = next[row] === NO_ROW ? 0 : followers[next[row]] + 1;
  }
  return 1 + 2 * pairs / length;
}
