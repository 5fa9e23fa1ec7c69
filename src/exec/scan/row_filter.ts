// Filters a batch one test at a time, decoding each column only for the rows that are left when it is first needed.
import type { Column, ColumnId, Expr } from "../../plan/expr.ts";
import { conjunction, isVolatile, mayFail } from "../../plan/expr_properties.ts";
import { valueType } from "../../types/data_type.ts";
import { gatherInt32, lazyBatchOf, rowRange, take } from "../../vector/take.ts";
import type { Batch, LazyBatch, Vector } from "../../vector/vector.ts";
import { ExprCompiler } from "../expr/compile.ts";
import { layoutOf, type Selector } from "../expr/evaluator.ts";
import { NO_ROWS, type Step } from "../pipeline/operator.ts";
import { Pacer } from "../pipeline/pacer.ts";
import type { QueryThread } from "../query_thread.ts";
import { type KeyFilter, rowsInKeySet } from "./key_filter.ts";

/** Which rows and columns of its input a scan or a filter gives. Plain data. */
export interface ScanFilters {
  readonly input: readonly Column[];
  readonly output: readonly Column[];
  readonly conditions: readonly Expr[];
  readonly keyFilters: readonly KeyFilter[];
  /** A column that is the first key of a top-k further on, and that operator's id. */
  readonly cutoff?: { readonly column: ColumnId; readonly operator: number };
}

interface Test {
  readonly select: Selector;
  readonly reads: readonly number[];
  /** A rough price for each row, beside that of a test on numbers. */
  readonly cost: number;
  /** Whether a later operator drops the same rows, so that the test may be skipped. */
  readonly isOptional: boolean;
  tried: number;
  passed: number;
}

const STRING_COST = 3;

/** The tests are put in order again after this many batches, and optional ones that were dropped get another try. */
const REORDER_EVERY = 8;
const RETRY_EVERY = 64;

/** An optional test that passes more than this share of rows costs more than it saves. */
const USEFUL_PASS_RATE = 0.75;

export function filterStep(thread: QueryThread, filters: ScanFilters): Step {
  const filter = new RowFilter(thread, filters);
  return (batch) => filter.apply(lazyBatchOf(batch));
}

export class RowFilter {
  readonly #output: readonly number[];
  /** Tests that cannot fail, and so may run in any order. */
  readonly #free: Test[];
  /** The rest, in the order written, since one may guard the next. */
  readonly #guarded: readonly Test[];
  readonly #pacer: Pacer;
  #order: readonly Test[] = [];
  #batchCount: number = 0;

  constructor(thread: QueryThread, { input, output, conditions, keyFilters, cutoff }: ScanFilters) {
    const layout = layoutOf(input);
    const compiler = new ExprCompiler(input, thread);
    const test = (select: Selector, reads: readonly number[], isOptional: boolean): Test => {
      const cost = reads.reduce(
        (sum, position) => sum + (valueType(input[position].type).kind === "string" ? STRING_COST : 1),
        0,
      );
      return { select, reads, cost, isOptional, tried: 0, passed: 0 };
    };
    const conditionTest = (condition: Expr): Test =>
      test(compiler.selector(condition), compiler.reads(condition), false);
    const keyTest = ({ column, keys }: KeyFilter): Test => {
      const position = layout.get(column)!;
      return test((batch) => rowsInKeySet(keys, batch.columns[position]), [position], true);
    };
    const isFree = (condition: Expr): boolean => !mayFail(condition) && !isVolatile(condition, thread.functions);
    this.#pacer = new Pacer(conditions, thread.functions);
    this.#output = output.map(({ id }) => layout.get(id)!);
    this.#free = [
      ...mergeBySameColumns(conditions.filter(isFree), compiler).map(conditionTest),
      ...keyFilters.map(keyTest),
    ];
    if (cutoff) {
      const position = layout.get(cutoff.column)!;
      const select: Selector = ({ columns, length }) =>
        thread.cutoffs.get(cutoff.operator)?.(columns[position]) ?? rowRange(0, length);
      this.#free.push(test(select, [position], false));
    }
    this.#guarded = conditions.filter((condition) => !isFree(condition)).map(conditionTest);
  }

  apply(batch: LazyBatch): Iterable<Batch> {
    if (this.#batchCount < REORDER_EVERY || this.#batchCount % REORDER_EVERY === 0) this.#reorder();
    this.#batchCount++;
    const survivors = new Survivors(batch);
    for (const test of this.#order) {
      const input = survivors.batchOf(test.reads);
      const rows = this.#pacer.attempt(input.length, () => test.select(input));
      if (rows === undefined) return this.#inPieces(survivors, this.#order.slice(this.#order.indexOf(test)));
      test.tried += survivors.length;
      test.passed += rows.length;
      if (rows.length === 0) return [NO_ROWS];
      survivors.narrow(rows);
    }
    return [this.#outputOf(survivors)];
  }

  /** Applies the remaining tests to a few rows at a time, since one of them is costly. */
  #inPieces(left: Survivors, tests: readonly Test[]): Iterable<Batch> {
    const positions = [...new Set([...this.#output, ...tests.flatMap(({ reads }) => reads)])];
    const decoded = { length: left.length, columns: positions.map((position) => left.column(position)) };
    return this.#pacer.inPieces(decoded, ({ length, columns: packed }) => {
      const columns: Vector[] = [];
      positions.forEach((position, i) => columns[position] = packed[i]);
      const survivors = new Survivors(lazyBatchOf({ length, columns }));
      for (const { select, reads } of tests) {
        survivors.narrow(select(survivors.batchOf(reads)));
        if (survivors.length === 0) return NO_ROWS;
      }
      return this.#outputOf(survivors);
    });
  }

  #outputOf(survivors: Survivors): Batch {
    return { length: survivors.length, columns: this.#output.map((position) => survivors.column(position)) };
  }

  /** The tests that drop the most rows for their cost go first. */
  #reorder(): void {
    const passRate = ({ tried, passed }: Test): number => (passed + 1) / (tried + 2);
    const rank = (test: Test): number => test.cost / (1 - passRate(test));
    const retries = this.#batchCount % RETRY_EVERY === 0;
    this.#free.sort((a, b) => rank(a) - rank(b));
    this.#order = [
      ...this.#free.filter((test) => !test.isOptional || retries || passRate(test) <= USEFUL_PASS_RATE),
      ...this.#guarded,
    ];
    for (const test of this.#free) {
      // Halving the counts lets the order follow data that changes along the table.
      if (!this.#order.includes(test) || test.tried < 2 ** 14) continue;
      test.tried /= 2;
      test.passed /= 2;
    }
  }
}

/** Conditions on the same columns, such as the two ends of a range, become one loop. */
function mergeBySameColumns(conditions: readonly Expr[], compiler: ExprCompiler): readonly Expr[] {
  if (conditions.length < 2) return conditions;
  const groups = new Map<string, Expr[]>();
  for (const condition of conditions) {
    const key = compiler.reads(condition).sort().join();
    if (groups.has(key)) groups.get(key)!.push(condition);
    else groups.set(key, [condition]);
  }
  return [...groups.values()].map(conjunction);
}

/** The rows of a lazy batch that have passed the tests so far. */
class Survivors {
  length: number;
  readonly #batch: LazyBatch;
  /** The rows that each test kept, as positions among those that it was given. */
  readonly #kept: Int32Array[] = [];
  /** The survivors as positions among the rows left after so many tests, worked out on demand. */
  #since: (Int32Array | undefined)[] = [];
  readonly #decoded: ({ readonly vector: Vector; readonly afterTests: number } | undefined)[] = [];

  constructor(batch: LazyBatch) {
    this.#batch = batch;
    this.length = batch.length;
  }

  narrow(rows: Int32Array): void {
    if (rows.length === this.length) return;
    this.length = rows.length;
    this.#kept.push(rows);
    this.#since = [];
  }

  column(position: number): Vector {
    const tests = this.#kept.length;
    const decoded = this.#decoded[position];
    if (decoded?.afterTests === tests) return decoded.vector;
    const vector = decoded
      ? take(decoded.vector, this.#rowsSince(decoded.afterTests))
      : this.#batch.column(position, tests === 0 ? null : this.#rowsSince(0));
    this.#decoded[position] = { vector, afterTests: tests };
    return vector;
  }

  /** With only the columns at `positions` filled in. */
  batchOf(positions: readonly number[]): Batch {
    const columns: Vector[] = [];
    for (const position of positions) columns[position] = this.column(position);
    return { length: this.length, columns };
  }

  #rowsSince(tests: number): Int32Array {
    const kept = this.#kept;
    return this.#since[tests] ??= tests === kept.length - 1
      ? kept[tests]
      : gatherInt32(kept[tests], this.#rowsSince(tests + 1));
  }
}
