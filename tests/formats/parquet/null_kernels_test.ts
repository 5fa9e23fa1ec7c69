import assert from "node:assert/strict";
import { test } from "node:test";
import { nullKernelsFor } from "../../../src/formats/parquet/read/null_kernels.ts";

for (const length of [256, 257, 271, 1000, 2 ** 18]) {
  test(`the kernels find and fill the NULLs of ${length} rows`, () => {
    const kernels = nullKernelsFor(length)!;
    const levels = Uint8Array.from({ length }, (_, row) => (Math.imul(row * row, 0x9e3779b1) >>> 28) % 3);
    const nulls = levels.map((level) => Number(level < 2));
    const present = Int32Array.from(levels.keys()).filter((row) => nulls[row] === 0);
    assert.equal(kernels.countBelow(levels, 2), length - present.length);
    assert.deepEqual(kernels.areBelow(levels, 2), nulls);
    assert.deepEqual(kernels.spread(present, nulls, -7), Int32Array.from(nulls, (isNull, row) => isNull ? -7 : row));
  });
}
