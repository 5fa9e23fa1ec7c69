// The rows that correlated conditions pick, as a sum and difference of parts that have only equalities and one bound.
import type { FunctionRegistry } from "../../functions/registry.ts";
import { type ColumnId, type Expr, idsOf } from "../../plan/expr.ts";
import { conjunctsOf, exprKey } from "../../plan/expr_properties.ts";
import type { Plan } from "../../plan/plan.ts";
import { sameType } from "../../types/data_type.ts";
import { asComparison, compare, type Comparison, isNotNull, mirrored, operandOf, readsAny } from "../expressions.ts";
import { negate } from "../simplify/logical.ts";
import { asInequality, isPlainlyOrdered } from "./asof.ts";
import { asGroups } from "./lift.ts";

/** Each part reads the rows once more. */
const MAX_PARTS = 6;

/** The rows that meet some conditions, which are added or taken away. The first part of a list is added. */
export interface Part {
  readonly conditions: readonly Expr[];
  readonly sign: number;
}

export class ConditionSplitter {
  readonly #rows: Plan;
  readonly #local: ReadonlySet<ColumnId>;
  readonly #outer: ReadonlySet<ColumnId>;
  readonly #functions: FunctionRegistry;
  readonly #maySubtract: boolean;

  constructor(rows: Plan, outer: ReadonlySet<ColumnId>, functions: FunctionRegistry, maySubtract: boolean) {
    this.#rows = rows;
    this.#local = idsOf(rows.schema);
    this.#outer = outer;
    this.#functions = functions;
    this.#maySubtract = maySubtract;
  }

  /** Undefined if the conditions do not split, or are one part as they stand. */
  split(conditions: readonly Expr[]): Part[] | undefined {
    const plain = conditions.flatMap((condition) => {
      const negated = operandOf("not", condition);
      return conjunctsOf(negated && negate(negated, this.#functions) || condition);
    });
    const parts = this.#partsOf(plain, MAX_PARTS);
    return parts?.length === 1 && plain.every((condition) => conditions.includes(condition)) ? undefined : parts;
  }

  #partsOf(conditions: readonly Expr[], most: number): Part[] | undefined {
    const tests = conditions.filter((test) => readsAny(test, this.#outer) && !this.#picksGroups(test));
    const bounds = tests.map((test) => asInequality(test, this.#local, this.#outer));
    if (tests.length === 0 || (tests.length === 1 && bounds[0])) return [{ conditions, sign: 1 }];
    const steps = this.#firstSplit(conditions, tests, bounds);
    if (steps === undefined || steps.length > most) return undefined;
    const parts: Part[] = [];
    for (const [i, step] of steps.entries()) {
      const own = this.#partsOf(step.conditions, most - parts.length - (steps.length - 1 - i));
      if (own === undefined) return undefined;
      parts.push(...own.map(({ conditions, sign }) => ({ conditions, sign: sign * step.sign })));
    }
    return parts;
  }

  #picksGroups(test: Expr): boolean {
    return asGroups({ plan: this.#rows, conditions: [test] }, this.#outer) !== undefined;
  }

  /** Parts that are simpler by one of the `tests`. `bounds` has each of those that is an inequality. */
  #firstSplit(
    conditions: readonly Expr[],
    tests: readonly Expr[],
    bounds: readonly (Comparison | undefined)[],
  ): Part[] | undefined {
    const replacing = (replaced: readonly Expr[], added: readonly Expr[], sign = 1): Part => ({
      conditions: [...conditions.filter((condition) => !replaced.includes(condition)), ...added],
      sign,
    });
    for (const test of tests) {
      if (test.kind === "or" && areDisjoint(test.operands)) {
        return test.operands.map((alternative) => replacing([test], conjunctsOf(alternative)));
      }
      const comparison = asComparison(test);
      if (comparison?.op !== "<>" || !isPlainlyOrdered(comparison.left)) continue;
      const { left, right } = comparison;
      if (!this.#maySubtract) return (["<", ">"] as const).map((op) => replacing([test], [compare(left, op, right)]));
      const equal = compare(left, "=", right);
      if (!this.#picksGroups(equal)) continue;
      return [replacing([test], [isNotNull(left), isNotNull(right)]), replacing([test], [equal], -1)];
    }

    const [lower, upper] = [">", "<"].map((op) => bounds.find((bound) => bound?.op.startsWith(op)));
    if (!this.#maySubtract || tests.length > 2 || !lower || !upper || !isPlainlyOrdered(lower.left)) return undefined;
    if (exprKey(lower.left) !== exprKey(upper.left) || !sameType(lower.right.type, upper.right.type)) return undefined;
    const hasRoom = compare(lower.right, lower.op === ">=" && upper.op === "<=" ? "<=" : "<", upper.right);
    return [
      replacing(tests, [hasRoom, compare(upper.left, upper.op, upper.right)]),
      replacing(tests, [hasRoom, compare(lower.left, lower.op === ">=" ? "<" : "<=", lower.right)], -1),
    ];
  }
}

/** Whether no two of the alternatives can hold, since they say different things of how two values compare. */
function areDisjoint(alternatives: readonly Expr[]): boolean {
  const claims = alternatives.map((alternative) =>
    conjunctsOf(alternative).flatMap((test) => asComparison(test) ?? [])
  );
  const contradict = (a: Comparison, b: Comparison): boolean =>
    [b, mirrored(b)].some(({ op, left, right }) =>
      exprKey(left) === exprKey(a.left) && exprKey(right) === exprKey(a.right) &&
      [...op].every((outcome) => !a.op.includes(outcome))
    );
  return claims.every((own, i) =>
    claims.slice(0, i).every((others) => own.some((a) => others.some((b) => contradict(a, b))))
  );
}
