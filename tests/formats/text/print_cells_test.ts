import assert from "node:assert/strict";
import { test } from "node:test";
import { scalarCells } from "../../../src/formats/text/print_cells.ts";
import * as t from "../../../src/types/data_type.ts";
import { displayValue } from "../../../src/types/display.ts";
import { isTicked, NANOS_PER_DAY, tickNanos } from "../../../src/types/moment.ts";
import { typeName } from "../../../src/types/type_name.ts";
import { exact, type Value } from "../../../src/types/value.ts";
import { decodeUtf8 } from "../../../src/vector/utf8.ts";
import { vectorOf } from "../../../src/vector/values.ts";
import { seededRandom } from "../../support/random.ts";
import { below, SAMPLE_TYPES, sampleValues } from "../../support/sample_values.ts";

const random = seededRandom(15);

function assertPrintsAsDisplayed(type: t.DataType, values: readonly Value[]): void {
  const { data, starts, ends } = scalarCells(vectorOf(type, values), type);
  values.forEach((value, row) => {
    if (value === null) return;
    assert.equal(decodeUtf8(data, starts[row], ends[row]), displayValue(value, type), typeName(type));
  });
}

test("numbers of every type and size are printed as they are displayed", () => {
  for (const type of SAMPLE_TYPES.filter(t.isNumeric)) assertPrintsAsDisplayed(type, sampleValues(random, type, 300));
  const powers = Array.from({ length: 76 }, (_, exponent) => 10n ** BigInt(exponent));
  const edges = [...powers, 2n ** 31n, 2n ** 52n, 2n ** 53n, 2n ** 64n].flatMap((n) =>
    [n, n - 1n, -n, 1n - n].map(exact)
  );
  for (const scale of [0, 1, 4, 5, 20, 76]) {
    const type = t.decimalType(76, scale);
    assertPrintsAsDisplayed(type, edges);
    assertPrintsAsDisplayed(type, edges.filter((value) => typeof value === "number"));
  }
  const short = Array.from(
    { length: 5000 },
    () => Math.round((random() - 0.5) * 1e18 ** random()) / 10 ** below(random, 7),
  );
  assertPrintsAsDisplayed(t.Float64, short);
});

test("dates, times and timestamps are printed as they are displayed", () => {
  for (const type of [...SAMPLE_TYPES, t.timestampType("us", "UTC")].filter(isTicked)) {
    const ticksPerDay = BigInt(NANOS_PER_DAY / tickNanos(type));
    const usual = Array.from({ length: 300 }, () => {
      const day = type.kind === "time" ? 0 : below(random, 100_000) - 50_000;
      const ticks = BigInt(below(random, Number(ticksPerDay)));
      return exact(BigInt(day) * ticksPerDay + ticks - ticks % 1000n ** BigInt(below(random, 4)));
    });
    assertPrintsAsDisplayed(type, usual);
    assertPrintsAsDisplayed(type, sampleValues(random, type, 50));
  }
});
