// Trimming, which narrows each range and copies nothing.
import { scratch } from "../../vector/allocator.ts";
import { bytesVector, constantVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Kernel, ScalarFunction } from "../function.ts";
import { bytesOf, nullsOfAny } from "../operands.ts";
import type { Overload } from "../signature.ts";
import { firstType, STRING } from "../type_classes.ts";
import { findBytes } from "./byte_search.ts";
import { skipBackward, skipForward } from "./code_points.ts";
import { bytesReader } from "./substring.ts";

const TRIM_SIGNATURE: Overload = { args: { str: STRING, trim_str: STRING }, optional: 1, returns: firstType };

export const btrim: ScalarFunction = defineScalar({
  name: "btrim",
  aliases: ["trim"],
  signature: TRIM_SIGNATURE,
  doc: "Removes spaces, or any of the characters of `trim_str`, from both ends. " +
    "`trim([BOTH | LEADING | TRAILING] trim_str FROM str)` chooses the ends.",
  examples: [{ sql: "btrim('--a-b--', '-')", result: "a-b" }],
  kernel: () => trimKernel({ leading: true, trailing: true }),
});

export const ltrim: ScalarFunction = defineScalar({
  name: "ltrim",
  signature: TRIM_SIGNATURE,
  doc: "Removes spaces, or any of the characters of `trim_str`, from the start.",
  examples: [{ sql: "ltrim('00420', '0')", result: "420" }],
  kernel: () => trimKernel({ leading: true, trailing: false }),
});

export const rtrim: ScalarFunction = defineScalar({
  name: "rtrim",
  signature: TRIM_SIGNATURE,
  doc: "Removes spaces, or any of the characters of `trim_str`, from the end.",
  examples: [{ sql: "rtrim('4.200', '0')", result: "4.2" }],
  kernel: () => trimKernel({ leading: false, trailing: true }),
});

function trimKernel({ leading, trailing }: { readonly leading: boolean; readonly trailing: boolean }): Kernel {
  return (args, length) => {
    const { type, data, starts, ends } = bytesOf(args[0]);
    const unwantedAt = bytesReader(args[1] ?? constantVector(type, " ", length));
    const newStarts = scratch.int32(length);
    const newEnds = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      const unwanted = unwantedAt(row);
      newStarts[row] = leading ? trimStart(data, starts[row], ends[row], unwanted) : starts[row];
      newEnds[row] = trailing ? trimEnd(data, newStarts[row], ends[row], unwanted) : ends[row];
    }
    return bytesVector(type, data, newStarts, newEnds, nullsOfAny(args));
  };
}

function trimStart(data: Uint8Array, start: number, end: number, unwanted: Uint8Array): number {
  if (unwanted.length === 1) {
    while (start < end && data[start] === unwanted[0]) start++;
    return start;
  }
  while (start < end) {
    const next = skipForward(data, start, end, 1);
    if (findBytes(unwanted, 0, unwanted.length, data, start, next) < 0) break;
    start = next;
  }
  return start;
}

function trimEnd(data: Uint8Array, start: number, end: number, unwanted: Uint8Array): number {
  if (unwanted.length === 1) {
    while (start < end && data[end - 1] === unwanted[0]) end--;
    return end;
  }
  while (start < end) {
    const last = skipBackward(data, start, end, 1);
    if (findBytes(unwanted, 0, unwanted.length, data, last, end) < 0) break;
    end = last;
  }
  return end;
}
