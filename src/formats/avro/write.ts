// Writes a container file, a block at a time.
import { joinBytes } from "../../compression/codec.ts";
import type { Compression } from "../../compression/codecs.ts";
import { type Field, structType } from "../../types/data_type.ts";
import { type Batch, structVector } from "../../vector/vector.ts";
import type { BatchWriter, ByteSink, Segment, SegmentEncoder } from "../format.ts";
import { encodeRows, type Part } from "../row_parts.ts";
import { segmentWriter } from "../segments.ts";
import { type Codec, compressBlock } from "./codecs.ts";
import { BLOCK_ROWS, encodeBlock, encodeHeader, SYNC_BYTES } from "./container.ts";
import { rowEncoder } from "./encoders.ts";

/** A reader holds a whole block at once. */
const BLOCK_BYTES = 2 ** 20;

/** Each segment is the compressed contents of one block. */
export function blockEncoder(
  fields: readonly Field[],
  compression: Compression<Codec>,
  signal: AbortSignal | undefined,
): SegmentEncoder {
  const encoder = rowEncoder(fields);
  const partsOf = ({ length, columns }: Batch): Part[] =>
    encoder.parts(structVector(structType(fields), length, columns), null);
  const pieces: Uint8Array[] = [];
  let [rowCount, byteCount] = [0, 0];

  async function* flush(): AsyncGenerator<Segment> {
    const length = rowCount;
    if (length === 0) return;
    rowCount = byteCount = 0;
    yield { length, bytes: [await compressBlock(compression, joinBytes(pieces.splice(0)), signal)], detail: null };
  }

  async function* add(batch: Batch): AsyncGenerator<Segment> {
    for (const { length, data } of encodeRows(batch, partsOf)) {
      pieces.push(data);
      rowCount += length;
      byteCount += data.length;
      if (rowCount >= BLOCK_ROWS || byteCount >= BLOCK_BYTES) yield* flush();
    }
  }

  return { add, flush };
}

export async function avroWriter(
  sink: ByteSink,
  fields: readonly Field[],
  compression: Compression<Codec>,
  signal: AbortSignal | undefined,
): Promise<BatchWriter> {
  const sync = crypto.getRandomValues(new Uint8Array(SYNC_BYTES));
  await sink(encodeHeader({ schema: JSON.stringify(rowEncoder(fields).schema), codec: compression.codec, sync }));
  return segmentWriter(blockEncoder(fields, compression, signal), signal, {
    append: ({ length, bytes: [bytes] }) => sink(encodeBlock({ rowCount: length, bytes }, sync)),
    // The last block's sync marker ends the file.
    finish: () => Promise.resolve(),
  });
}
