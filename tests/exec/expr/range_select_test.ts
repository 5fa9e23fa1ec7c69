import assert from "node:assert/strict";
import { test } from "node:test";
import type { Formula } from "../../../src/exec/expr/loops.ts";
import { selectRange } from "../../../src/exec/expr/range_select.ts";
import { CONNECTIVE_FORMS } from "../../../src/exec/expr/truth.ts";
import type { NumericForm } from "../../../src/vector/numeric_form.ts";
import { seededRandom } from "../../support/random.ts";
import { below, pick } from "../../support/sample_values.ts";

const COMPARISONS: readonly NumericForm[] = [
  { primitive: "a === b", apply: (a, b) => +(a === b) },
  { primitive: "a < b", apply: (a, b) => +(a < b) },
  { primitive: "a <= b", apply: (a, b) => +(a <= b) },
  { primitive: "a > b", apply: (a, b) => +(a > b) },
  { primitive: "a >= b", apply: (a, b) => +(a >= b) },
];

const EDGES = [-(2 ** 31), 1 - 2 ** 31, -7, -1, 0, 1, 7, 2 ** 31 - 2, 2 ** 31 - 1];

test("a range selects the rows that its comparisons accept, up to the limits of 32 bits", () => {
  const random = seededRandom(3);
  for (let round = 0; round < 200; round++) {
    const values = Int32Array.from({ length: 4096 + below(random, 9) }, () => pick(random, EDGES));
    const [first, second] = [pick(random, COMPARISONS), pick(random, COMPARISONS)];
    const [a, b] = [pick(random, EDGES), pick(random, EDGES)];
    const formula: Formula = {
      form: CONNECTIVE_FORMS.and,
      operands: [{ form: first, operands: [0, 1] }, { form: second, operands: [0, 2] }],
    };
    const expected = [...values.keys()].filter((row) => first.apply(values[row], a) && second.apply(values[row], b));
    // An empty range is left to the ordinary loop.
    assert.deepEqual([...selectRange(formula, [values, a, b]) ?? []], expected);
  }
});

test("a comparison with a column or a large constant is no range", () => {
  const values = new Int32Array(5000);
  const formula: Formula = { form: COMPARISONS[1], operands: [0, 1] };
  for (const operands of [[values, values], [values, 2 ** 31], [3, values]]) {
    assert.equal(selectRange(formula, operands), undefined);
  }
});
