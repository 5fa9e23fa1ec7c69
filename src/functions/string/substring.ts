// Parts of strings. Each result is a narrower range of the same bytes, so nothing is copied.
import { QuernError } from "../../common/errors.ts";
import { Utf8View } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { bytesVector, type Nulls, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Kernel, ScalarFunction } from "../function.ts";
import { bytesOf, doublesOf, isNullAt, nullsOfAny } from "../operands.ts";
import { BIGINT, firstType, STRING, TEXT } from "../type_classes.ts";
import { findNth } from "./byte_search.ts";
import { skipBackward, skipForward } from "../../vector/code_points.ts";

export const substr: ScalarFunction = defineScalar({
  name: "substr",
  aliases: ["substring"],
  signature: { args: { str: STRING, start_pos: BIGINT, length: BIGINT }, optional: 1, returns: firstType },
  doc:
    "The characters from position `start_pos` on, or `length` of them. Positions before 1 count, but hold nothing. " +
    "`substring(str FROM start_pos FOR length)` is the same.",
  examples: [{ sql: "substr('millstone', 5, 3)", result: "sto" }],
  kernel: () => (args, length) => {
    const { type, data, starts, ends } = bytesOf(args[0]);
    const positions = doublesOf(args[1]);
    const nulls = nullsOfAny(args);
    const newStarts = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      newStarts[row] = skipForward(data, starts[row], ends[row], positions[row] - 1);
    }
    if (args.length === 2) return bytesVector(type, data, newStarts, ends, nulls);
    const counts = doublesOf(args[2]);
    const newEnds = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      if (counts[row] < 0 && !isNullAt(nulls, row)) {
        throw new QuernError("execution", `substr needs a length of 0 or more, not ${counts[row]}`);
      }
      const count = positions[row] < 1 ? counts[row] + positions[row] - 1 : counts[row];
      newEnds[row] = skipForward(data, newStarts[row], ends[row], count);
    }
    return bytesVector(type, data, newStarts, newEnds, nulls);
  },
});

export const left: ScalarFunction = defineScalar({
  name: "left",
  signature: { args: { str: STRING, n: BIGINT }, returns: Utf8View },
  doc: "The first `n` characters, or for a negative `n` all but the last so many.",
  examples: [{ sql: "left('millstone', 4)", result: "mill" }],
  kernel: () => endKernel("left"),
});

export const right: ScalarFunction = defineScalar({
  name: "right",
  signature: { args: { str: STRING, n: BIGINT }, returns: Utf8View },
  doc: "The last `n` characters, or for a negative `n` all but the first so many.",
  examples: [{ sql: "right('millstone', -4)", result: "stone" }],
  kernel: () => endKernel("right"),
});

/** Keeps one end of each string. A count is taken from that end, and a negative one from the other. */
function endKernel(kept: "left" | "right"): Kernel {
  const isLeft = kept === "left";
  return (args, length) => {
    const { type, data, starts, ends } = bytesOf(args[0]);
    const counts = doublesOf(args[1]);
    const cuts = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      const count = Math.abs(counts[row]);
      cuts[row] = (counts[row] >= 0) === isLeft
        ? skipForward(data, starts[row], ends[row], count)
        : skipBackward(data, starts[row], ends[row], count);
    }
    return bytesVector(type, data, isLeft ? starts : cuts, isLeft ? cuts : ends, nullsOfAny(args));
  };
}

export const splitPart: ScalarFunction = defineScalar({
  name: "split_part",
  signature: { args: { str: STRING, delimiter: STRING, pos: BIGINT }, returns: firstType },
  doc:
    "The part at `pos` of a string split at `delimiter`, from 1, or from the end if negative; empty if there is none.",
  examples: [{ sql: "split_part('a.b.c', '.', -1)", result: "c" }],
  kernel: () => (args, length) => {
    const [, delimiter, position] = args;
    const isConstant = (arg: Vector): boolean => arg.kind === "constant" && arg.value !== null;
    const positions = doublesOf(position);
    const nulls = nullsOfAny(args);
    // A constant 0 is a mistake whatever the strings are.
    checkPartPositions(positions, isConstant(delimiter) && isConstant(position) ? null : nulls);
    const { type, data, starts, ends } = bytesOf(args[0]);
    const delimiterAt = bytesReader(delimiter);
    const newStarts = scratch.int32(length);
    const newEnds = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      const needle = delimiterAt(row);
      const position = positions[row];
      let start = starts[row];
      let end = ends[row];
      if (Math.abs(position) > 1) {
        const at = needle.length === 0 ? -1 : findNth(data, start, end, needle, position - Math.sign(position));
        if (at < 0) end = start;
        else if (position > 0) start = at + needle.length;
        else end = at;
      }
      const next = needle.length === 0 ? -1 : findNth(data, start, end, needle, position > 0 ? 1 : -1);
      newStarts[row] = next >= 0 && position < 0 ? next + needle.length : start;
      newEnds[row] = next >= 0 && position > 0 ? next : end;
    }
    return bytesVector(type, data, newStarts, newEnds, nulls);
  },
});

function checkPartPositions(positions: Float64Array, nulls: Nulls): void {
  if (positions.includes(0) && positions.some((position, row) => position === 0 && !isNullAt(nulls, row))) {
    throw new QuernError("execution", "The position of split_part cannot be 0");
  }
}

export const substrIndex: ScalarFunction = defineScalar({
  name: "substr_index",
  aliases: ["substring_index"],
  signature: { args: { str: TEXT, delim: TEXT, count: BIGINT }, returns: firstType },
  doc: "All before the `count`th `delim`, or for a negative `count` all after the one so far from the end.",
  examples: [{ sql: "substr_index('a.b.c', '.', 2)", result: "a.b" }],
  kernel: () => (args, length) => {
    const { type, data, starts, ends } = bytesOf(args[0]);
    const delimiterAt = bytesReader(args[1]);
    const counts = doublesOf(args[2]);
    const newStarts = scratch.int32(length);
    const newEnds = scratch.int32(length);
    for (let row = 0; row < length; row++) {
      const needle = delimiterAt(row);
      const count = needle.length === 0 ? 0 : counts[row];
      const at = count === 0 ? starts[row] : findNth(data, starts[row], ends[row], needle, count);
      newStarts[row] = at >= 0 && count < 0 ? at + needle.length : starts[row];
      newEnds[row] = at >= 0 && count >= 0 ? at : ends[row];
    }
    return bytesVector(type, data, newStarts, newEnds, nullsOfAny(args));
  },
});

/** Each row's bytes, for an argument that is nearly always constant. */
export function bytesReader(vector: Vector): (row: number) => Uint8Array {
  if (vector.kind === "constant") {
    const bytes = encodeUtf8((vector.value ?? "") as string);
    return () => bytes;
  }
  const { data, starts, ends } = bytesOf(vector);
  return (row) => data.subarray(starts[row], ends[row]);
}
