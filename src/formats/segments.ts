// Writing in two halves: any thread encodes rows as segments, and the calling thread places those in the file.
import { yieldToEventLoop } from "../runtime/event_loop.ts";
import type { BatchWriter, Segment, SegmentEncoder } from "./format.ts";
import { recycle } from "./segment_memory.ts";

/** What a format does with a file's segments. */
export interface SegmentPlacer<Detail> {
  /** The segment's bytes last only until this resolves. */
  append(segment: Segment<Detail>): Promise<void>;
  finish(): Promise<void>;
}

/** A writer that has `encoder` for the rows that reach it as they are. */
export function segmentWriter<Detail>(
  encoder: SegmentEncoder<Detail>,
  signal: AbortSignal | undefined,
  placer: SegmentPlacer<Detail>,
): BatchWriter {
  async function place(segments: AsyncIterable<Segment<Detail>> | Iterable<Segment<Detail>>): Promise<void> {
    for await (const segment of segments) {
      await placer.append(segment);
      recycle(segment.bytes.map(({ buffer }) => buffer));
      await yieldToEventLoop(signal);
    }
  }
  const flush = (): Promise<void> => place(encoder.flush?.() ?? []);
  return {
    write: (batch) => place(encoder.add(batch)),
    async append(segment) {
      await flush();
      await placer.append(segment as Segment<Detail>);
    },
    async finish() {
      await flush();
      await placer.finish();
    },
  };
}
