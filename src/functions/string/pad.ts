// Strings made longer by repetition. The whole batch is measured before any of it is built.
import type { DataType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { copyBytes } from "../../vector/bytes_builder.ts";
import { type BytesVector, constantVector, type Nulls, packedBytesVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Kernel, ScalarFunction } from "../function.ts";
import { LIST } from "../list/list_signature.ts";
import { bytesOf, doublesOf, isNullAt, nullsOfAny } from "../operands.ts";
import { checkResultBytes } from "../result_size.ts";
import type { Overload } from "../signature.ts";
import { BIGINT, firstType, STRING, TEXT } from "../type_classes.ts";
import { countCodePoints, skipForward } from "../../vector/code_points.ts";

export const repeat: ScalarFunction = defineScalar({
  name: "repeat",
  signature: [{ args: { str: STRING, n: BIGINT }, returns: firstType }, {
    args: { array: LIST, n: BIGINT },
    returns: firstType,
  }],
  doc: "The string, or a list's items, `n` times over.",
  examples: [{ sql: "repeat('ab', 3)", result: "ababab" }],
  expand: ([value, n], { call, choose, literal }) => {
    if (value.type.kind !== "list") return undefined;
    const items = call("flatten", call("array_repeat", value, n));
    return choose(call("is not null", value), items, literal(null, items.type));
  },
  kernel: ({ returns }) => (args, length) => {
    const text = bytesOf(args[0]);
    const counts = doublesOf(args[1]);
    const sizeAt = (row: number): number => Math.max(0, counts[row]) * (text.ends[row] - text.starts[row]);
    const result = allocate("repeat", returns, length, nullsOfAny(args), sizeAt);
    for (let row = 0; row < length; row++) fillCyclically(result.data, result.starts[row], result.ends[row], text, row);
    return result;
  },
});

const PAD_SIGNATURE: Overload = { args: { str: TEXT, n: BIGINT, padding_str: TEXT }, optional: 1, returns: firstType };

export const lpad: ScalarFunction = defineScalar({
  name: "lpad",
  signature: PAD_SIGNATURE,
  doc: "Brings a string to `n` characters, by cutting its end or by putting spaces or `padding_str` before it.",
  examples: [{ sql: "lpad('42', 5, '0')", result: "00042" }],
  kernel: () => padKernel("lpad"),
});

export const rpad: ScalarFunction = defineScalar({
  name: "rpad",
  signature: PAD_SIGNATURE,
  doc: "Brings a string to `n` characters, by cutting its end or by putting spaces or `padding_str` after it.",
  examples: [{ sql: "rpad('ab', 5, '.-')", result: "ab.-." }],
  kernel: () => padKernel("rpad"),
});

function padKernel(name: "lpad" | "rpad"): Kernel {
  return (args, length) => {
    const { type, data, starts, ends } = bytesOf(args[0]);
    const widths = doublesOf(args[1]);
    const padding = bytesOf(args[2] ?? constantVector(type, " ", length));
    const nulls = nullsOfAny(args);
    const keptSizes = scratch.int32(length).fill(0);
    const result = allocate(name, type, length, nulls, (row) => {
      const cut = skipForward(data, starts[row], ends[row], widths[row]);
      keptSizes[row] = cut - starts[row];
      return keptSizes[row] + paddingSize(padding, row, widths[row] - countCodePoints(data, starts[row], cut));
    });
    for (let row = 0; row < length; row++) {
      const kept = keptSizes[row];
      const textAt = name === "lpad" ? result.ends[row] - kept : result.starts[row];
      copyBytes(data, starts[row], starts[row] + kept, result.data, textAt);
      if (name === "lpad") fillCyclically(result.data, result.starts[row], textAt, padding, row);
      else fillCyclically(result.data, textAt + kept, result.ends[row], padding, row);
    }
    return result;
  };
}

/** The bytes in `count` characters of a row's padding, repeated as needed. */
function paddingSize({ data, starts, ends }: BytesVector, row: number, count: number): number {
  const [start, end] = [starts[row], ends[row]];
  const cycle = countCodePoints(data, start, end);
  if (count <= 0 || cycle === 0) return 0;
  return Math.floor(count / cycle) * (end - start) + skipForward(data, start, end, count % cycle) - start;
}

/** A vector with room for `sizeAt(row)` bytes in each row that is not NULL, for the caller to fill. */
function allocate(
  name: string,
  type: DataType,
  length: number,
  nulls: Nulls,
  sizeAt: (row: number) => number,
): BytesVector {
  const offsets = scratch.int32(length + 1);
  let size = offsets[0] = 0;
  for (let row = 0; row < length; row++) offsets[row + 1] = size += isNullAt(nulls, row) ? 0 : sizeAt(row);
  checkResultBytes(name, size);
  return packedBytesVector(type, scratch.uint8(size), offsets, nulls);
}

/** Fills a range with one row of `source` over and over, doubling what is there. */
function fillCyclically(target: Uint8Array, start: number, end: number, source: BytesVector, row: number): void {
  const from = source.starts[row];
  let at = copyBytes(source.data, from, Math.min(source.ends[row], from + end - start), target, start);
  while (at < end) at = copyBytes(target, start, start + Math.min(at - start, end - at), target, at);
}
