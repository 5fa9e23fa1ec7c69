// The build side of a join, held in shared memory, and what each join type does with matches.
import type { Column, Expr } from "../../plan/expr.ts";
import type { JoinType } from "../../plan/plan.ts";
import type { Arena } from "../../vector/arena.ts";
import { concatFlat, totalLength } from "../../vector/concat.ts";
import { nullsOf, slice, unionNulls } from "../../vector/take.ts";
import { pausingWithTemporaries, withTemporaries } from "../../vector/temporaries.ts";
import type { Batch, Nulls, Vector } from "../../vector/vector.ts";
import { ExprCompiler } from "../expr/compile.ts";
import { addRows, emptyIndex, type RowIndex, smallIntegerRange } from "../keys/row_index.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { gatherBlocks } from "../store/blocks_source.ts";
import type { RowBlock } from "../store/row_block.ts";
import { inequalitiesOf, type RangeLimit, sortForRanges } from "./range_index.ts";

/** The columns of one side's batches, and the positions of its keys. */
export interface SideSpec {
  readonly columns: readonly Column[];
  readonly keys: readonly number[];
}

/** A join as plain data. */
export interface JoinSpec {
  readonly type: JoinType;
  readonly buildIsLeft: boolean;
  readonly build: SideSpec;
  readonly probe: SideSpec;
  readonly nullsEqual: readonly boolean[];
  readonly filter: Expr | null;
  /** Columns of either side, and the mark of a mark join, which is of neither. */
  readonly output: readonly Column[];
}

/** What a join gives for the rows of one side, beside any matching pairs. */
export type SideOutput = "nothing" | "unmatched" | "matched" | "marked";

const LEFT_OUTPUT: Readonly<Record<JoinType, SideOutput>> = {
  inner: "nothing",
  right: "nothing",
  left: "unmatched",
  full: "unmatched",
  single: "unmatched",
  anti: "unmatched",
  semi: "matched",
  mark: "marked",
};

/** What a join type asks of the two sides. */
export function rolesOf({ type, buildIsLeft }: Pick<JoinSpec, "type" | "buildIsLeft">): {
  readonly givesPairs: boolean;
  readonly build: SideOutput;
  readonly probe: SideOutput;
} {
  const left = LEFT_OUTPUT[type];
  const right = type === "right" || type === "full" ? "unmatched" : "nothing";
  const givesPairs = type !== "semi" && type !== "anti" && type !== "mark";
  return buildIsLeft ? { givesPairs, build: left, probe: right } : { givesPairs, build: right, probe: left };
}

/** The rows of a build side and their index. Plain data, which all threads read. */
export interface JoinTable {
  readonly rows: Batch;
  readonly index: RowIndex;
  /** For a join on inequalities alone, what they rule out. The rows are then sorted for them. */
  readonly limits: readonly RangeLimit[];
  /** 1 for each row that has found a match, where the join needs to know. Any thread may set a flag. */
  readonly matched: Uint8Array | null;
}

/** With fewer build rows, trying every pair costs no more than searching. */
const MIN_SORTED_ROWS = 16;

/** How many rows are indexed at once. Their slots must fit the cache together. */
const INDEX_STEP_ROWS = 4096;

/** Gathers blocks into a table in `arena`, which must be shared memory. */
export async function buildJoinTable(
  thread: QueryThread,
  label: Label,
  spec: JoinSpec,
  blocks: readonly RowBlock[],
  arena: Arena,
): Promise<JoinTable> {
  const length = totalLength(blocks);
  const gathered = length > 0
    ? await thread.timedWithPauses(label, gatherBlocks(thread, label, blocks, arena))
    : { length, columns: spec.build.columns.map(({ type }) => concatFlat(type, [])) };
  const isWorthSorting = spec.build.keys.length === 0 && length >= MIN_SORTED_ROWS;
  const inequalities = isWorthSorting ? inequalitiesOf(spec.filter, spec.build.columns, thread) : [];
  const compiler = new ExprCompiler(spec.build.columns, thread);
  const { rows, limits } = inequalities.length > 0
    ? await thread.timedWithPauses(
      label,
      pausingWithTemporaries(sortForRanges(gathered, inequalities, compiler, arena)),
    )
    : { rows: gathered, limits: [] };
  const keys = spec.build.keys.map((position) => rows.columns[position]);
  const index = thread.timed(label, () => {
    const range = keys.length === 1 && !matchesNull(spec, rows, 0)
      ? withTemporaries(() => smallIntegerRange(keys[0]))
      : null;
    return emptyIndex(length, range, arena);
  });
  for (let end = length; end > 0; end -= INDEX_STEP_ROWS) {
    await thread.checkpoint();
    const start = Math.max(0, end - INDEX_STEP_ROWS);
    const piece = keys.map((key) => slice(key, start, end));
    thread.timed(
      label,
      () => withTemporaries(() => addRows(index, piece, end - start, start, unmatchable(piece, spec), arena)),
    );
  }
  return { rows, index, limits, matched: rolesOf(spec).build === "nothing" ? null : arena.uint8(length).fill(0) };
}

/** Whether a NULL in one of the probe's keys may find a match among the build rows. */
export function matchesNull({ nullsEqual, build }: JoinSpec, rows: Batch, key: number): boolean {
  return nullsEqual[key] && withTemporaries(() => nullsOf(rows.columns[build.keys[key]]) !== null);
}

/** The rows with a NULL in a key that NULL cannot match. Leaving them out of the index is all that NULLs need. */
function unmatchable(keys: readonly Vector[], { nullsEqual }: JoinSpec): Nulls {
  return keys.reduce<Nulls>((nulls, key, i) => nullsEqual[i] ? nulls : unionNulls(nulls, nullsOf(key)), null);
}
