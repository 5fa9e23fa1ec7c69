import { scratch } from "../../vector/allocator.ts";
import { skipBackward, skipForward } from "../../vector/code_points.ts";
import { bytesVector, type Vector } from "../../vector/vector.ts";
import { bytesOf, doublesOf, nullsOfAny } from "../operands.ts";

/** `text[begin:end]`: the characters between two positions, which count from the end if they are negative. */
export function sliceText(args: readonly Vector[], length: number): Vector {
  const { type, data, starts, ends } = bytesOf(args[0]);
  const [begins, finals] = [doublesOf(args[1]), doublesOf(args[2])];
  const [from, to] = [scratch.int32(length), scratch.int32(length)];

  function skip(row: number, characters: number, isFromEnd: boolean): number {
    const count = Math.max(0, Math.min(characters, ends[row] - starts[row]));
    return (isFromEnd ? skipBackward : skipForward)(data, starts[row], ends[row], count);
  }

  for (let row = 0; row < length; row++) {
    from[row] = begins[row] < 0 ? skip(row, -begins[row], true) : skip(row, begins[row] - 1, false);
    to[row] = Math.max(from[row], finals[row] < 0 ? skip(row, -finals[row] - 1, true) : skip(row, finals[row], false));
  }
  return bytesVector(type, data, from, to, nullsOfAny(args));
}
