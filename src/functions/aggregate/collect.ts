// Aggregates that keep all of a group's values, in order.
import { inSlices, type Pausing } from "../../common/pausing.ts";
import { LargeUtf8, listType, Utf8 } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { flatten, nullsOf, rowsWhere, take, takeBatch } from "../../vector/take.ts";
import { type BytesVector, bytesVector, constantVector, listVector, type Vector } from "../../vector/vector.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { emptyFrames, type Frames, framesAmong } from "../frames.ts";
import type { AggregateFunction, AggregateSite, AppendingAccumulator } from "../function.ts";
import { ANY, STRING, TEXT } from "../type_classes.ts";
import { Gathering, type Grouped, groupFrames, itemsOfLists } from "./gathered_rows.ts";

/** Makes one value of each range of rows. Ranges of a result may overlap, so a window copies no row twice. */
type Collector = (args: readonly Vector[], frames: Frames, site: AggregateSite) => Pausing<Vector>;

/** Gathers each group's rows into a range for a collector. */
export class Collections extends Gathering implements AppendingAccumulator {
  readonly #site: AggregateSite;
  readonly #collect: Collector;

  constructor(site: AggregateSite, collect: Collector) {
    super(site.args.map(({ type }) => type));
    this.#site = site;
    this.#collect = collect;
  }

  append(state: readonly Vector[], listGroups: Int32Array): void {
    const { columns, groups } = itemsOfLists(state, listGroups);
    this.update(columns, groups);
  }

  protected results(columns: readonly Grouped[]): Pausing<Vector> {
    return this.#collect(columns.map(({ values }) => values), groupFrames(columns[0]), this.#site);
  }
}

function* collectLists([values]: readonly Vector[], allFrames: Frames, site: AggregateSite): Pausing<Vector> {
  const nulls = site.ignoreNulls ? nullsOf(values) : null;
  const items = nulls === null ? values : take(values, rowsWhere(nulls, 0));
  yield;
  const frames = nulls === null ? allFrames : framesAmong(allFrames, nulls, 0);
  return listVector(site.returns, items, frames.starts, frames.ends, emptyFrames(frames));
}

/** Joins all the rows, each after its separator. A result is then a range of that text. */
function* collectText(args: readonly Vector[], allFrames: Frames, site: AggregateSite): Pausing<Vector> {
  const nulls = nullsOf(args[0]);
  const all = { length: args[0].length, columns: args };
  const { length, columns } = nulls === null ? all : takeBatch(all, rowsWhere(nulls, 0));
  const frames = nulls === null ? allFrames : framesAmong(allFrames, nulls, 0);
  const [texts, separators] = columns.map((column) => flatten(column) as BytesVector);
  yield;
  const joined = new BytesBuilder(0, totalBytes(texts) + totalBytes(separators));
  const textStarts = scratch.int32(length);
  const textEnds = scratch.int32(length);
  yield* inSlices(length, (start, end) => {
    for (let row = start; row < end; row++) {
      if (!separators.nulls?.[row]) joined.appendBytes(separators.data, separators.starts[row], separators.ends[row]);
      textStarts[row] = joined.size;
      joined.appendBytes(texts.data, texts.starts[row], texts.ends[row]);
      textEnds[row] = joined.size;
    }
  });
  const empty = emptyFrames(frames);
  const starts = frames.starts.map((row, i) => empty?.[i] ? 0 : textStarts[row]);
  const ends = frames.ends.map((row, i) => empty?.[i] ? 0 : textEnds[row - 1]);
  return bytesVector(site.returns, joined.data.subarray(0, joined.size), starts, ends, empty);
}

function totalBytes({ starts, ends }: BytesVector): number {
  let total = 0;
  for (let row = 0; row < starts.length; row++) total += ends[row] - starts[row];
  return total;
}

export const arrayAgg: AggregateFunction = defineAggregate({
  name: "array_agg",
  aliases: ["list"],
  doc: "A list of the values, NULLs among them unless `IGNORE NULLS` is given. It is NULL if there are none.",
  examples: [{ sql: "SELECT array_agg(x ORDER BY x) FROM (VALUES (2), (NULL), (1)) t(x)", result: "[1, 2, NULL]" }],
  signature: { args: { value: ANY }, returns: ([type]) => listType(type) },
  orderSensitive: true,
  nullTreatment: true,
  accumulator: (site) => new Collections(site, collectLists),
  overFrames: collectLists,
});

export const stringAgg: AggregateFunction = defineAggregate({
  name: "string_agg",
  doc: "Joins the strings that are not NULL, with `separator` between them.",
  examples: [{ sql: "SELECT string_agg(x, '-' ORDER BY x) FROM (VALUES ('b'), (NULL), ('a')) t(x)", result: "a-b" }],
  signature: { args: { text: STRING, separator: STRING }, returns: LargeUtf8 },
  orderSensitive: true,
  accumulator: (site) => new Collections(site, collectText),
  overFrames: collectText,
});

function collectWithCommas(args: readonly Vector[], frames: Frames, site: AggregateSite): Pausing<Vector> {
  return collectText([args[0], args[1] ?? constantVector(Utf8, ",", args[0].length)], frames, site);
}

export const groupConcat: AggregateFunction = defineAggregate({
  name: "group_concat",
  aliases: ["listagg"],
  doc: "As `string_agg`, but it takes values of other types as their text, and `separator` is by default a comma. " +
    "`string_agg(text)` is short for it.",
  examples: [
    { sql: "SELECT group_concat(x ORDER BY x) FROM (VALUES (2), (NULL), (1)) t(x)", result: "1,2" },
    { sql: "SELECT listagg(x, '-') WITHIN GROUP (ORDER BY x) FROM (VALUES ('b'), ('a')) t(x)", result: "a-b" },
  ],
  signature: { args: { value: TEXT, separator: STRING }, optional: 1, returns: LargeUtf8 },
  orderSensitive: true,
  sortsWithinGroup: true,
  accumulator: (site) => new Collections(site, collectWithCommas),
  overFrames: collectWithCommas,
});
