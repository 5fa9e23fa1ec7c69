// Writes a container file, a block for each batch.
import type { Field } from "../../types/data_type.ts";
import { splitBatch } from "../../vector/take.ts";
import { valueAt } from "../../vector/values.ts";
import type { BatchWriter, ByteSink } from "../format.ts";
import { encoded } from "./binary.ts";
import { type Codec, compressBlock } from "./codecs.ts";
import { encodeBlock, encodeHeader, SYNC_BYTES } from "./container.ts";
import { rowEncoder } from "./encoders.ts";

/** A reader holds a whole block at once. */
const MAX_BLOCK_ROWS = 8192;

export async function avroWriter(sink: ByteSink, fields: readonly Field[], codec: Codec): Promise<BatchWriter> {
  const encoder = rowEncoder(fields);
  const sync = crypto.getRandomValues(new Uint8Array(SYNC_BYTES));
  await sink(encodeHeader({ schema: JSON.stringify(encoder.schema), codec, sync }));
  let bytesPerRow = 16 * fields.length;
  return {
    async write(batch) {
      for (const { length, columns } of splitBatch(batch, MAX_BLOCK_ROWS)) {
        const plain = encoded((tap) => {
          for (let row = 0; row < length; row++) {
            encoder.write(
              tap,
              columns.map((column) => valueAt(column, row)) as never,
            );
          }
        }, Math.ceil(1.25 * bytesPerRow * length));
        bytesPerRow = plain.length / length;
        await sink(encodeBlock({ rowCount: length, bytes: await compressBlock(codec, plain) }, sync));
      }
    },
    // The last block's sync marker ends the file.
    finish: () => Promise.resolve(),
  };
}
