// Joining strings, or binary values.
import { type BytesVariant, type DataType, Utf8, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { viewOf } from "../../vector/utf8.ts";
import { type BytesVector, packedBytesVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, Resolution, ScalarFunction } from "../function.ts";
import { bytesOf, isNullAt } from "../operands.ts";
import { checkResultBytes } from "../result_size.ts";
import { BINARY } from "../type_classes.ts";

export const concat: ScalarFunction = defineScalar({
  name: "concat",
  signature: { forms: ["str: Any, ..."], resolve: (args) => args.length >= 1 ? resolveJoin(args) : undefined },
  strict: false,
  doc: "Joins the text of the arguments, skipping NULLs. Binary values alone give a binary value.",
  examples: [{ sql: "concat('row', NULL, 7)", result: "row7" }],
  kernel: ({ returns }) => (args) => join("concat", returns, args.map(bytesOf), null),
});

export const concatWs: ScalarFunction = defineScalar({
  name: "concat_ws",
  signature: {
    forms: ["separator: String, str: Any, ..."],
    resolve: (args) => args.length >= 2 ? resolveJoin(args) : undefined,
  },
  strict: false,
  doc: "Joins the text of the arguments with `separator` between them, skipping NULLs.",
  examples: [{ sql: "concat_ws('-', 'a', NULL, 'b')", result: "a-b" }],
  kernel: ({ returns }) => ([separator, ...parts]) =>
    join("concat_ws", returns, parts.map(bytesOf), bytesOf(separator)),
});

const VARIANTS_BY_PRECEDENCE: readonly BytesVariant[] = ["view", "large"];

function resolveJoin(args: readonly Argument[]): Resolution {
  const types = args.map((arg) => valueType(arg.type)).filter((type) => type.kind !== "null");
  const kind = types.length > 0 && types.every((type) => BINARY.coerce(type)) ? "binary" : "string";
  const variants = types.map((type) => type.kind === "string" || type.kind === "binary" ? type.variant : "standard");
  const variant = VARIANTS_BY_PRECEDENCE.find((wanted) => variants.includes(wanted)) ?? "standard";
  const returns: DataType = { kind, variant };
  const partType = kind === "string" ? Utf8 : returns;
  return { args: args.map(({ type }) => type.kind === kind ? type : partType), returns };
}

/** Goes a column at a time, so that each loop reads one buffer: first to measure the rows, then to fill them. */
function join(name: string, type: DataType, parts: readonly BytesVector[], separator: BytesVector | null): Vector {
  const pieces = separator === null ? parts : withSeparators(parts, separator);
  const { length } = pieces[0];
  const sizes = scratch.float64(length).fill(0);
  for (const piece of pieces) addSizes(piece, sizes);
  const offsets = scratch.int32(length + 1);
  let size = offsets[0] = 0;
  for (let row = 0; row < length; row++) offsets[row + 1] = size += sizes[row];
  checkResultBytes(name, size);
  const joined = scratch.uint8(size);
  const cursors = scratch.int32(length + 1);
  cursors.set(offsets);
  for (const piece of pieces) copyToCursors(piece, joined, cursors);
  return packedBytesVector(type, joined, offsets, separator && separator.nulls);
}

/** The parts with separators between them, each NULL in the rows where it has nothing to separate. */
function withSeparators([first, ...rest]: readonly BytesVector[], separator: BytesVector): BytesVector[] {
  let nothingYet = first.nulls;
  const separated = rest.flatMap((part) => {
    const { nulls } = part;
    const skipped = nulls && nothingYet ? nothingYet.map((bit, row) => bit | nulls[row]) : nulls ?? nothingYet;
    nothingYet = nulls && nothingYet && nothingYet.map((bit, row) => bit & nulls[row]);
    return [{ ...separator, nulls: skipped }, part];
  });
  return [first, ...separated];
}

function addSizes({ starts, ends, nulls, length }: BytesVector, sizes: Float64Array): void {
  for (let row = 0; row < length; row++) if (!isNullAt(nulls, row)) sizes[row] += ends[row] - starts[row];
}

function copyToCursors(
  { data, starts, ends, nulls, length }: BytesVector,
  target: Uint8Array,
  cursors: Int32Array,
): void {
  const [from, to] = [viewOf(data), viewOf(target)];
  for (let row = 0; row < length; row++) {
    if (isNullAt(nulls, row)) continue;
    const end = ends[row];
    let i = starts[row];
    let at = cursors[row];
    for (; i + 4 <= end; i += 4, at += 4) to.setInt32(at, from.getInt32(i, true), true);
    while (i < end) target[at++] = data[i++];
    cursors[row] = at;
  }
}
