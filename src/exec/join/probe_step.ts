// Streams batches past a join table.
import { heap, scratch, withScratch } from "../../vector/allocator.ts";
import { sliceBatch } from "../../vector/take.ts";
import type { Batch } from "../../vector/vector.ts";
import { isAsof } from "../../plan/walk_plan.ts";
import { ExprCompiler } from "../expr/compile.ts";
import { firstRows, NO_ROW } from "../keys/row_index.ts";
import { NO_ROWS, type Step } from "../pipeline/operator.ts";
import { Pacer } from "../pipeline/pacer.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import { type Candidates, ChainCandidates } from "./candidates.ts";
import { type JoinSpec, marksBuildRows, rolesOf } from "./join_spec.ts";
import type { JoinTable } from "./join_table.ts";
import { Prober } from "./probe.ts";
import { SearchCandidates } from "./search_candidates.ts";
import { probeExprsOf, rangeFinder } from "./search_ranges.ts";

export function probeStep(thread: QueryThread, label: Label, spec: JoinSpec, table: JoinTable): Step {
  const prober = new Prober(thread, label, spec, table);
  const compiler = new ExprCompiler(spec.probe.columns, thread);
  const finders = table.searches.map((index) => rangeFinder(index, spec.probe, compiler));

  function candidatesOf(batch: Batch, by: typeof finders): Candidates {
    if (by.length > 0) return new SearchCandidates(by.map((find) => find(batch)), table.matched, thread.batchSize);
    const keys = spec.probe.keys.map((position) => batch.columns[position]);
    const blockSize = Math.max(thread.batchSize, batch.length);
    return new ChainCandidates(firstRows(table.index, keys, batch.length), table.index.next, blockSize);
  }

  function start(batch: Batch): Iterable<Batch> {
    if (isAsof(spec.type)) {
      const searches = finders.length > 0 ? finders.map((finder) => [finder]) : [[]];
      const firstMatches = scratch.int32(batch.length).fill(NO_ROW);
      return prober.firstPairs(batch, searches.map((by) => candidatesOf(batch, by)), firstMatches);
    }
    const candidates = candidatesOf(batch, finders);
    if (marksBuildRows(spec)) return prober.markBuildRows(batch, candidates);
    const matched = scratch.uint8(batch.length).fill(0);
    if (rolesOf(spec).givesPairs) return prober.pairs(batch, candidates, matched);
    return prober.probeRows(batch, candidates, matched);
  }

  return finders.length > 0 ? paced(new Pacer(table.searches.flatMap(probeExprsOf), thread.functions), start) : start;
}

/** Cuts a batch into pieces if `start`, which evaluates what the searches look up, is too slow on all of it. */
function paced(pacer: Pacer, start: (batch: Batch) => Iterable<Batch>): Step {
  function* inPieces(batch: Batch): Generator<Batch> {
    for (let row = 0; row < batch.length;) {
      const piece = sliceBatch(batch, row, Math.min(batch.length, row + pacer.rows));
      // Scratch memory taken now would last only until the first output.
      const outputs = pacer.attempt(piece.length, () => withScratch(heap, () => start(piece)));
      if (outputs) row += piece.length;
      yield* outputs ?? [NO_ROWS];
    }
  }
  return (batch) => pacer.attempt(batch.length, () => start(batch)) ?? inPieces(batch);
}
