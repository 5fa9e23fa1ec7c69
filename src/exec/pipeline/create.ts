// Makes one thread's operators from the plain data of a pipeline.
import { AggregateSink } from "../aggregate/aggregate_sink.ts";
import { groupsSource } from "../aggregate/groups_source.ts";
import { joins, windows } from "../deferred_operators.ts";
import type { QueryThread } from "../query_thread.ts";
import { filterStep } from "../scan/row_filter.ts";
import { tableSource } from "../scan/table_source.ts";
import { rangePartitioner } from "../sort/range_partitioner.ts";
import { sortedSource } from "../sort/sorted_source.ts";
import { TopKSink } from "../sort/top_k.ts";
import { BlockWriter } from "../store/block_writer.ts";
import { blocksSource } from "../store/blocks_source.ts";
import { hashPartitioner, type Partitioner } from "../store/partitioner.ts";
import type { Sink, Source, Step } from "./operator.ts";
import type { SinkSpec, SourceSpec, StepSpec } from "./pipeline.ts";
import { awaitStep, expandStep, projectStep } from "./project.ts";
import { unnestStep } from "./unnest.ts";

export function createSource(thread: QueryThread, spec: SourceSpec): Source {
  switch (spec.kind) {
    case "table":
      return tableSource(thread, spec.label, spec.input, spec.filters);
    case "stream":
      return { read: () => spec.batches };
    case "blocks":
      return blocksSource(thread, spec.label, spec.morsels, spec.projection);
    case "groups":
      return groupsSource(thread, spec.label, spec.set, spec.aggregate);
    case "sorted":
      return sortedSource(thread, spec.label, spec.set, spec.keys, spec.firstNumbers);
    case "windows":
      return windows.get().windowSource(thread, spec.label, spec.set, spec.window);
    case "buildRows":
      return joins.get().buildRowsSource(thread, spec.join, spec.table);
  }
}

export function createStep(thread: QueryThread, spec: StepSpec): Step {
  switch (spec.kind) {
    case "filter":
      return filterStep(thread, spec.filters);
    case "project":
      return projectStep(thread, spec.input, spec.exprs);
    case "await":
      return awaitStep(thread, spec.input, spec.call, spec.when);
    case "expand":
      return expandStep(spec.keyCount, spec.sets);
    case "unnest":
      return unnestStep(thread.batchSize, spec.lists, spec.preserveNulls);
    case "probe":
      return joins.get().probeStep(thread, spec.label, spec.join, spec.table);
  }
}

export function createSink(thread: QueryThread, spec: SinkSpec): Sink {
  const storeSink = (partitioner?: Partitioner, tag?: number): Sink => {
    const writer = new BlockWriter(thread, spec.target, partitioner, tag);
    return {
      add: (batch, morsel) => writer.add(batch, morsel),
      finish: () => [writer.finish()],
      close: () => writer.close(),
    };
  };
  switch (spec.kind) {
    case "store":
      return storeSink();
    case "hashPartition":
      return storeSink(hashPartitioner(spec.keys), spec.tag);
    case "topPerGroup":
      return new (windows.get().TopPerGroupSink)(thread, spec.target, spec.cutoffs);
    case "rangePartition":
      return storeSink(rangePartitioner(spec.keys, spec.splitters));
    case "aggregate":
      return new AggregateSink(thread, spec.target, spec.aggregate);
    case "topK":
      return new TopKSink(thread, spec);
  }
}
