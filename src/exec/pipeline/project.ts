// Steps that give each row other columns.
import type { CallExpr, Column, Expr } from "../../plan/expr.ts";
import { Int32 } from "../../types/data_type.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { copyVector } from "../../vector/concat.ts";
import { takeBatch, takeOrNull } from "../../vector/take.ts";
import { type Batch, constantVector } from "../../vector/vector.ts";
import { callSite, ExprCompiler } from "../expr/compile.ts";
import type { QueryThread } from "../query_thread.ts";
import type { Step } from "./operator.ts";
import { Pacer } from "./pacer.ts";

export function projectStep(thread: QueryThread, input: readonly Column[], exprs: readonly Expr[]): Step {
  const compiler = new ExprCompiler(input, thread);
  const evaluators = exprs.map((expr) => compiler.evaluator(expr));
  const project = (batch: Batch): Batch => ({
    length: batch.length,
    columns: evaluators.map((evaluate) => evaluate(batch)),
  });
  const pacer = new Pacer(exprs, thread.functions);
  return (batch) => {
    const whole = pacer.attempt(batch.length, () => project(batch));
    return whole ? [whole] : pacer.inPieces(batch, project);
  };
}

/** Adds the result of an asynchronous function for the rows that pass `when`, and NULL for the others. */
export function awaitStep(thread: QueryThread, input: readonly Column[], call: CallExpr, when: Expr): Step {
  const compiler = new ExprCompiler(input, thread);
  const select = compiler.selector(when);
  const evaluators = call.args.map((arg) => compiler.evaluator(arg));
  const kernel = thread.functions.get("scalar", call.name).asyncKernel!(callSite(call, thread));
  return async (batch) => {
    const rows = select(batch);
    const reached = takeBatch(batch, rows);
    // The function may outlive a cancelled query, so it gets copies.
    const args = evaluators.map((evaluate) => copyVector(evaluate(reached)));
    const results = await withScratch(heap, () => kernel(args, rows.length, thread.signal));
    const resultRows = new Int32Array(batch.length).fill(-1);
    rows.forEach((row, i) => resultRows[row] = i);
    return [{ length: batch.length, columns: [...batch.columns, takeOrNull(results, resultRows)] }];
  };
}

/** Gives each batch once for each grouping set. */
export function expandStep(keyCount: number, sets: readonly (readonly number[])[]): Step {
  return function* ({ length, columns }) {
    for (const [position, set] of sets.entries()) {
      const keys = columns.slice(0, keyCount).map((key, i) =>
        set.includes(i) ? key : constantVector(key.type, null, length)
      );
      yield { length, columns: [...keys, constantVector(Int32, position, length), ...columns] };
    }
  };
}
