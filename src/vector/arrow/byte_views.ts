// Arrow's view layout for strings and binary values: 16 bytes a row, holding a short value or pointing at a long one.
import { QuernError } from "../../common/errors.ts";
import type { DataType } from "../../types/data_type.ts";
import { BytesBuilder, copyBytes } from "../bytes_builder.ts";
import type { BytesVector, Nulls } from "../vector.ts";

export const VIEW_BYTES = 16;
const INLINE_BYTES = 12;
const PREFIX_BYTES = 4;

/** The views of a vector's values. The long ones point into its data, as buffer 0. */
export function writeViews({ data, starts, ends, length }: BytesVector): Uint8Array {
  const words = new Int32Array(4 * length);
  const views = new Uint8Array(words.buffer);
  for (let row = 0; row < length; row++) {
    const start = starts[row];
    const size = words[4 * row] = ends[row] - start;
    copyBytes(data, start, start + (size > INLINE_BYTES ? PREFIX_BYTES : size), views, VIEW_BYTES * row + 4);
    if (size > INLINE_BYTES) words[4 * row + 3] = start;
  }
  return views;
}

/** Gathers the values that `length` views hold or point at. */
export function readViews(
  type: DataType,
  views: Uint8Array,
  buffers: readonly Uint8Array[],
  length: number,
  nulls: Nulls,
): BytesVector {
  const fields = new DataView(views.buffer, views.byteOffset, views.length);
  const builder = new BytesBuilder(length);
  for (let row = 0, at = 0; row < length; row++, at += VIEW_BYTES) {
    const size = nulls !== null && nulls[row] !== 0 ? 0 : fields.getUint32(at, true);
    if (size <= INLINE_BYTES) {
      builder.appendBytes(views, at + 4, at + 4 + size);
    } else {
      const buffer = buffers[fields.getUint32(at + 8, true)];
      const start = fields.getUint32(at + 12, true);
      if (!(start + size <= buffer?.length)) throw new QuernError("data", "An Arrow view points outside its buffers");
      builder.appendBytes(buffer, start, start + size);
    }
    builder.endRow();
  }
  return builder.finish(type, nulls);
}
