// Writes a container file, a block for each batch.
import { ROWS_BETWEEN_PAUSES } from "../../common/pausing.ts";
import { joinBytes } from "../../compression/codec.ts";
import type { Compression } from "../../compression/codecs.ts";
import { yieldToEventLoop } from "../../runtime/event_loop.ts";
import type { Field } from "../../types/data_type.ts";
import { splitBatch } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import type { Batch } from "../../vector/vector.ts";
import type { BatchWriter, ByteSink } from "../format.ts";
import { encoded } from "./binary.ts";
import { type Codec, compressBlock } from "./codecs.ts";
import { encodeBlock, encodeHeader, SYNC_BYTES } from "./container.ts";
import { rowEncoder } from "./encoders.ts";

/** A reader holds a whole block at once. */
const MAX_BLOCK_ROWS = 8192;

export async function avroWriter(
  sink: ByteSink,
  fields: readonly Field[],
  compression: Compression<Codec>,
  signal: AbortSignal | undefined,
): Promise<BatchWriter> {
  const encoder = rowEncoder(fields);
  const sync = crypto.getRandomValues(new Uint8Array(SYNC_BYTES));
  await sink(encodeHeader({ schema: JSON.stringify(encoder.schema), codec: compression.codec, sync }));
  let bytesPerRow = 16 * fields.length;

  function encodeRows({ length, columns }: Batch): Uint8Array {
    const bytes = encoded((tap) => {
      for (let row = 0; row < length; row++) encoder.write(tap, columns.map((column) => valueAt(column, row)) as never);
    }, Math.ceil(1.25 * bytesPerRow * length));
    bytesPerRow = bytes.length / length;
    return bytes;
  }

  return {
    async write(batch) {
      for (const block of splitBatch(batch, MAX_BLOCK_ROWS)) {
        const pieces: Uint8Array[] = [];
        for (const rows of splitBatch(block, ROWS_BETWEEN_PAUSES)) {
          await yieldToEventLoop(signal);
          pieces.push(encodeRows(rows));
        }
        const bytes = await compressBlock(compression, joinBytes(pieces), signal);
        await sink(encodeBlock({ rowCount: block.length, bytes }, sync));
      }
    },
    // The last block's sync marker ends the file.
    finish: () => Promise.resolve(),
  };
}
