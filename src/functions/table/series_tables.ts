// Series as tables, made a batch at a time.
import { QuernError } from "../../common/errors.ts";
import { type DataType, type Field, field, timestampType } from "../../types/data_type.ts";
import { heap, withScratch } from "../../vector/allocator.ts";
import { castValue } from "../../vector/cast/mod.ts";
import type { Batch } from "../../vector/vector.ts";
import type { Argument, Documented, Environment, TableFunction } from "../function.ts";
import { resolveCall } from "../signature.ts";
import { type Series, SERIES_SIGNATURE, seriesOf } from "./series.ts";

export const generateSeriesTable: TableFunction = seriesTable(true, {
  name: "generate_series",
  doc: "A table with one column, `value`, from `start` (by default 0) to `stop`, inclusive. Dates give timestamps.",
  examples: [{ sql: "SELECT sum(value) FROM generate_series(1, 4)", result: "10" }],
});

export const rangeTable: TableFunction = seriesTable(false, {
  name: "range",
  doc: "As `generate_series`, but without `stop` itself.",
  examples: [{ sql: "SELECT count(*) FROM range(0, 10, 5)", result: "2" }],
});

function seriesTable(includesStop: boolean, documented: Documented): TableFunction {
  const { name } = documented;
  const typesOf = (args: readonly Argument[], { settings }: Environment): DataType[] =>
    resolveCall({ name, signature: SERIES_SIGNATURE }, args, settings).args
      .map((type) => type.kind === "date" ? timestampType("ns") : type);
  return {
    kind: "table",
    ...documented,
    forms: SERIES_SIGNATURE.forms,
    fieldsFor: (args, environment) => fieldsOf(typesOf(args, environment)),
    call(args, environment) {
      const types = typesOf(args, environment);
      const values = args.map(({ constant, type }, i) => {
        if (constant === undefined) throw new QuernError("plan", `The arguments of ${name} in FROM must be constants`);
        return castValue(constant, type, types[i], { lenient: false });
      });
      const fields = fieldsOf(types);
      if (values.includes(null)) return { fields, rowCount: 0, batches: () => [] };
      const start = (): Series => seriesOf(types[0], values, includesStop);
      return { fields, rowCount: start().estimatedCount, batches: (batchSize) => batchesOf(start(), batchSize) };
    },
  };
}

function fieldsOf([start]: readonly DataType[]): Field[] {
  return [field("value", start, false)];
}

function* batchesOf(series: Series, batchSize: number): Generator<Batch> {
  for (let length = batchSize; length === batchSize;) {
    const values = withScratch(heap, () => series.next(batchSize));
    length = values.length;
    if (length > 0) yield { length, columns: [values] };
  }
}
