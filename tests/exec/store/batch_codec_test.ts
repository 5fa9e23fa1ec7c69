import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeBatches, encodeBatches } from "../../../src/exec/store/batch_codec.ts";
import { valuesOf } from "../../../src/vector/values.ts";
import { forEveryType } from "../../support/every_type.ts";

test("batches of every type come back from their bytes, one after another", () => {
  forEveryType(({ type, name, column }) => {
    const batches = [13, 1, 50].map((length) => ({ length, columns: [column(length).vector, column(length).vector] }));
    const { bytes } = encodeBatches(batches);
    const contents = (list: typeof batches) => list.map(({ columns }) => columns.map((vector) => valuesOf(vector)));
    assert.deepEqual(contents([...decodeBatches(bytes, [type, type])] as typeof batches), contents(batches), name);
  });
});
