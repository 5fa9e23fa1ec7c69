// Aggregates that keep all of a group's values, in order.
import { LargeUtf8, listType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { BytesBuilder } from "../../vector/bytes_builder.ts";
import { flatten, nullsOf, rowsWhere, slice, take, takeBatch } from "../../vector/take.ts";
import { type BytesVector, bytesVector, listVector, type Vector } from "../../vector/vector.ts";
import { defineAggregate } from "../define_aggregate.ts";
import { emptyFrames, type Frames, framesAmong } from "../frames.ts";
import type { Accumulator, AggregateFunction, AggregateSite } from "../function.ts";
import { ANY, STRING } from "../type_classes.ts";
import { GatheredRows, groupFrames } from "./gathered_rows.ts";

/** Makes one value of each range of rows. Ranges of a result may overlap, so a window copies no row twice. */
type Collector = (args: readonly Vector[], frames: Frames, site: AggregateSite) => Vector;

/** Gathers each group's rows into a range for a collector. */
class Collections implements Accumulator {
  readonly #site: AggregateSite;
  readonly #collect: Collector;
  readonly #columns: readonly GatheredRows[];

  constructor(site: AggregateSite, collect: Collector) {
    this.#site = site;
    this.#collect = collect;
    this.#columns = site.args.map((arg) => new GatheredRows(arg.type));
  }

  resize(groupCount: number): void {
    for (const column of this.#columns) column.resize(groupCount);
  }

  update(args: readonly Vector[], groups: Int32Array): void {
    this.#columns.forEach((column, i) => column.add(args[i], groups));
  }

  finish(start: number, end: number): Vector {
    const grouped = this.#columns.map((column) => column.grouped());
    const { [start]: first, [end]: last } = grouped[0].offsets;
    const { starts, ends } = groupFrames(grouped[0], start, end);
    const frames = { starts: starts.map((row) => row - first), ends: ends.map((row) => row - first) };
    return this.#collect(grouped.map(({ values }) => slice(values, first, last)), frames, this.#site);
  }

  byteSize(): number {
    return this.#columns.reduce((size, column) => size + column.byteSize(), 0);
  }
}

function collectLists([values]: readonly Vector[], allFrames: Frames, site: AggregateSite): Vector {
  const nulls = site.ignoreNulls ? nullsOf(values) : null;
  const items = nulls === null ? values : take(values, rowsWhere(nulls, 0));
  const frames = nulls === null ? allFrames : framesAmong(allFrames, nulls, 0);
  return listVector(site.returns, items, frames.starts, frames.ends, emptyFrames(frames));
}

/** Joins all the rows, each after its separator. A result is then a stretch of that text. */
function collectText(args: readonly Vector[], allFrames: Frames, site: AggregateSite): Vector {
  const nulls = nullsOf(args[0]);
  const all = { length: args[0].length, columns: args };
  const { length, columns } = nulls === null ? all : takeBatch(all, rowsWhere(nulls, 0));
  const frames = nulls === null ? allFrames : framesAmong(allFrames, nulls, 0);
  const [texts, separators] = columns.map((column) => flatten(column) as BytesVector);
  const joined = new BytesBuilder(0, 16 * length);
  const textStarts = scratch.int32(length);
  const textEnds = scratch.int32(length);
  for (let row = 0; row < length; row++) {
    if (!separators.nulls?.[row]) joined.appendBytes(separators.data, separators.starts[row], separators.ends[row]);
    textStarts[row] = joined.size;
    joined.appendBytes(texts.data, texts.starts[row], texts.ends[row]);
    textEnds[row] = joined.size;
  }
  const empty = emptyFrames(frames);
  const starts = frames.starts.map((row, i) => empty?.[i] ? 0 : textStarts[row]);
  const ends = frames.ends.map((row, i) => empty?.[i] ? 0 : textEnds[row - 1]);
  return bytesVector(site.returns, joined.data.subarray(0, joined.size), starts, ends, empty);
}

export const arrayAgg: AggregateFunction = defineAggregate({
  name: "array_agg",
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
