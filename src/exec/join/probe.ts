// Tests the candidates of a probe batch, and gives the rows that the type of join asks for.
import { QuernError } from "../../common/errors.ts";
import { scratch } from "../../vector/allocator.ts";
import { sameRows } from "../../vector/equal.ts";
import { gatherInt32, rowRange, rowsWhere, take, takeOrNull } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import { type Batch, booleanVector, constantVector, dictionaryVector, type Vector } from "../../vector/vector.ts";
import { ExprCompiler } from "../expr/compile.ts";
import { layoutOf, type Selector } from "../expr/evaluator.ts";
import { NO_ROW } from "../keys/row_index.ts";
import { NO_ROWS } from "../pipeline/operator.ts";
import { Pacer } from "../pipeline/pacer.ts";
import type { Metrics } from "../profile.ts";
import type { Label, QueryThread } from "../query_thread.ts";
import type { Candidates, Pairs } from "./candidates.ts";
import { type JoinSpec, rolesOf } from "./join_spec.ts";
import type { JoinTable } from "./join_table.ts";

const NO_QUOTA = 2 ** 29;

export class Prober {
  readonly #spec: JoinSpec;
  readonly #table: JoinTable;
  readonly #roles: ReturnType<typeof rolesOf>;
  /** Positions among the probe's columns followed by the build's; undefined for the mark. */
  readonly #output: readonly (number | undefined)[];
  readonly #filter: { readonly select: Selector; readonly reads: readonly number[] } | null;
  readonly #pacer: Pacer;
  readonly #metrics: Metrics;
  /** Whether a candidate's keys may differ from its probe row's, as where they are found by a hash. */
  readonly #comparesKeys: boolean;

  constructor(thread: QueryThread, label: Label, spec: JoinSpec, table: JoinTable) {
    const columns = [...spec.probe.columns, ...spec.build.columns];
    const layout = layoutOf(columns);
    const compiler = new ExprCompiler(columns, thread);
    this.#spec = spec;
    this.#table = table;
    this.#roles = rolesOf(spec);
    this.#metrics = thread.profile.of(label.id);
    this.#comparesKeys = spec.probe.keys.length > 0 &&
      (table.index.range === null || table.searches.some(({ probeKeys }) => probeKeys.length > 0));
    this.#output = spec.output.map(({ id }) => layout.get(id));
    this.#pacer = new Pacer(spec.filter ? [spec.filter] : [], thread.functions);
    this.#filter = spec.filter && { select: compiler.selector(spec.filter), reads: compiler.reads(spec.filter) };
  }

  /** The matching pairs, and for an outer join the probe rows without any, each in its place. */
  *pairs(batch: Batch, candidates: Candidates, matched: Uint8Array): Generator<Batch> {
    const keepsUnmatched = this.#roles.probe === "unmatched";
    const isSingle = this.#spec.type === "single";
    while (!candidates.passIsOver) {
      const from = candidates.row;
      let pairs = yield* this.#matches(batch, candidates.nextBlock(NO_QUOTA));
      if (this.#table.matched) flag(this.#table.matched, pairs.buildRows, isSingle);
      if (keepsUnmatched) {
        flag(matched, pairs.probeRows, isSingle);
        pairs = withUnmatched(pairs, matched, from, candidates.row);
      }
      yield this.#joined(batch, pairs);
    }
  }

  /** Pairs each probe row with its first match among the build rows. Each search gives its candidates in that order. */
  *firstPairs(batch: Batch, searches: readonly Candidates[], firstMatches: Int32Array): Generator<Batch> {
    for (const candidates of searches) {
      yield* this.#untilMatched(batch, candidates, (pairs) => keepLeast(firstMatches, pairs));
    }
    const all = { probeRows: rowRange(0, batch.length), buildRows: firstMatches };
    const isAll = this.#roles.probe === "unmatched" || !firstMatches.includes(NO_ROW);
    yield this.#joined(batch, isAll ? all : pick(all, all.probeRows.filter((row) => firstMatches[row] !== NO_ROW)));
  }

  /** The probe rows with or without a match. */
  *probeRows(batch: Batch, candidates: Candidates, matched: Uint8Array): Generator<Batch> {
    yield* this.#untilMatched(batch, candidates, ({ probeRows }) => flag(matched, probeRows, false));
    const rows = this.#roles.probe === "marked" ? null : rowsWhere(matched, this.#roles.probe === "matched" ? 1 : 0);
    const length = rows?.length ?? batch.length;
    const column = (position: number | undefined): Vector => {
      if (position === undefined) return booleanVector(matched);
      return length === batch.length ? batch.columns[position] : take(batch.columns[position], rows!);
    };
    yield { length, columns: this.#output.map(column) };
  }

  /** Flags the build rows that have a match. */
  *markBuildRows(batch: Batch, candidates: Candidates): Generator<Batch> {
    const flags = this.#table.matched!;
    if (this.#filter === null) {
      // Whoever first matches the head of a chain flags the rest of it, so that no chain is walked twice.
      while (!candidates.passIsOver) {
        const { probeRows, buildRows } = yield* this.#matches(batch, candidates.nextBlock(1));
        for (let i = 0; i < probeRows.length; i++) {
          if (flags[buildRows[i]] !== 0) candidates.cursors[probeRows[i]] = NO_ROW;
          flags[buildRows[i]] = 1;
        }
        yield NO_ROWS;
      }
      if (!candidates.restart()) return;
    }
    while (!candidates.passIsOver) {
      const { buildRows } = yield* this.#matches(batch, candidates.nextBlock(NO_QUOTA));
      flag(flags, buildRows, false);
      yield NO_ROWS;
    }
  }

  /** Finds at least one match for each probe row that has any. Candidates are tried a few at a time. */
  *#untilMatched(batch: Batch, candidates: Candidates, onMatches: (pairs: Pairs) => void): Generator<Batch> {
    for (let quota = 1;; quota = Math.min(4 * quota, NO_QUOTA)) {
      while (!candidates.passIsOver) {
        const pairs = yield* this.#matches(batch, candidates.nextBlock(quota));
        onMatches(pairs);
        for (let i = 0; i < pairs.probeRows.length; i++) candidates.cursors[pairs.probeRows[i]] = NO_ROW;
        yield NO_ROWS;
      }
      if (!candidates.restart()) return;
    }
  }

  /** The candidates whose keys are equal and that pass the filter. */
  *#matches(batch: Batch, pairs: Pairs): Generator<Batch, Pairs> {
    const { build, probe } = this.#spec;
    this.#metrics.pairs += pairs.probeRows.length;
    if (this.#comparesKeys && pairs.probeRows.length > 0) {
      const probeKeys = probe.keys.map((position) => take(batch.columns[position], pairs.probeRows));
      const buildKeys = build.keys.map((position) => take(this.#table.rows.columns[position], pairs.buildRows));
      const same = sameRows(probeKeys, buildKeys, pairs.probeRows.length);
      if (same.includes(0)) pairs = pick(pairs, rowsWhere(same, 1));
    }
    if (this.#filter === null || pairs.probeRows.length === 0) return pairs;
    const passing = this.#pacer.attempt(pairs.probeRows.length, () => this.#passing(batch, pairs));
    return passing ?? (yield* this.#passingInPieces(batch, pairs));
  }

  #passing(batch: Batch, pairs: Pairs): Pairs {
    const { reads, select } = this.#filter!;
    const columns: Vector[] = [];
    for (const position of reads) columns[position] = this.#column(batch, pairs, position, false);
    return pick(pairs, select({ length: pairs.probeRows.length, columns }));
  }

  /** For a costly filter. The pairs are copied, since each pause frees the scratch memory. */
  *#passingInPieces(batch: Batch, pairs: Pairs): Generator<Batch, Pairs> {
    const probeRows = pairs.probeRows.slice();
    const buildRows = pairs.buildRows.slice();
    let count = 0;
    for (let start = 0; start < probeRows.length;) {
      const end = Math.min(probeRows.length, start + this.#pacer.rows);
      const piece = { probeRows: probeRows.subarray(start, end), buildRows: buildRows.subarray(start, end) };
      const passing = this.#pacer.attempt(end - start, () => this.#passing(batch, piece));
      if (passing) {
        probeRows.set(passing.probeRows, count);
        buildRows.set(passing.buildRows, count);
        count += passing.probeRows.length;
        start = end;
      }
      yield NO_ROWS;
    }
    return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
  }

  #joined(batch: Batch, pairs: Pairs): Batch {
    const { length } = pairs.probeRows;
    if (length === 0) return NO_ROWS;
    const isPadded = this.#roles.probe === "unmatched";
    return { length, columns: this.#output.map((position) => this.#column(batch, pairs, position!, isPadded)) };
  }

  #column(batch: Batch, { probeRows, buildRows }: Pairs, position: number, mayLackBuildRow: boolean): Vector {
    const { rows, index } = this.#table;
    const width = this.#spec.probe.columns.length;
    if (position < width) {
      const isWholeBatch = probeRows.length === batch.length && (index.next === null || isEveryRow(probeRows));
      const column = batch.columns[position];
      if (isWholeBatch) return column;
      const isRepeated = column.kind === "bytes" && index.next !== null && repeatsOften(probeRows);
      return isRepeated ? dictionaryVector(probeRows, column) : take(column, probeRows);
    }
    const column = rows.columns[position - width];
    if (mayLackBuildRow && buildRows.includes(NO_ROW)) return takeOrNull(column, buildRows);
    if (rows.length === 1) return constantVector(column.type, valueAt(column, 0), buildRows.length);
    // As a dictionary, a string is hashed or tested once however many rows it is joined to.
    return column.kind === "bytes" ? dictionaryVector(buildRows, column) : take(column, buildRows);
  }
}

function pick({ probeRows, buildRows }: Pairs, kept: Int32Array): Pairs {
  return { probeRows: gatherInt32(probeRows, kept), buildRows: gatherInt32(buildRows, kept) };
}

/** Whether ascending rows come twice each, or more, on average. */
function repeatsOften(rows: Int32Array): boolean {
  let repeats = 0;
  for (let i = 1; i < rows.length; i++) repeats += +(rows[i] === rows[i - 1]);
  return 2 * repeats >= rows.length;
}

function isEveryRow(rows: Int32Array): boolean {
  for (let i = 0; i < rows.length; i++) if (rows[i] !== i) return false;
  return true;
}

function flag(flags: Uint8Array, rows: Int32Array, onlyOnce: boolean): void {
  if (!onlyOnce) {
    for (let i = 0; i < rows.length; i++) flags[rows[i]] = 1;
  } else if (rows.some((row) => Atomics.exchange(flags, row, 1) !== 0)) {
    throw new QuernError("execution", "A scalar subquery returned more than one row");
  }
}

function keepLeast(least: Int32Array, { probeRows, buildRows }: Pairs): void {
  for (let i = 0; i < probeRows.length; i++) {
    const known = least[probeRows[i]];
    if (known === NO_ROW || buildRows[i] < known) least[probeRows[i]] = buildRows[i];
  }
}

/** Adds a pair with no build row for each probe row from `from` up to `to` that has no match. */
function withUnmatched(pairs: Pairs, matched: Uint8Array, from: number, to: number): Pairs {
  if (!matched.subarray(from, to).includes(0)) return pairs;
  const probeRows = scratch.int32(pairs.probeRows.length + to - from);
  const buildRows = scratch.int32(probeRows.length);
  let count = 0;
  let row = from;
  for (let i = 0; i <= pairs.probeRows.length; i++) {
    const isPair = i < pairs.probeRows.length;
    for (const end = isPair ? pairs.probeRows[i] : to; row < end; row++) {
      if (matched[row] !== 0) continue;
      probeRows[count] = row;
      buildRows[count++] = NO_ROW;
    }
    if (!isPair) break;
    probeRows[count] = pairs.probeRows[i];
    buildRows[count++] = pairs.buildRows[i];
  }
  return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
}
