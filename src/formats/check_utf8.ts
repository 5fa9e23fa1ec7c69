import { QuernError } from "../common/errors.ts";
import type { BytesVector } from "../vector/vector.ts";
import { isUtf8 } from "./text/encoding.ts";

/** Refuses strings from a file that are not well-formed. Binary values pass. */
export function checkUtf8(vector: BytesVector): BytesVector {
  if (vector.type.kind !== "string") return vector;
  const { data, starts, ends, nulls } = vector;
  for (let row = 0; row < starts.length; row++) {
    if (!isUtf8(data, starts[row], ends[row]) && !nulls?.[row]) {
      throw new QuernError("data", "A string is not valid UTF-8");
    }
  }
  return vector;
}
