// Looking for one string in another.
import { Bool, type DataType, Int32, Int64, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import { booleanVector, type BytesVector, numberVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { CallSite, Kernel, ScalarFunction } from "../function.ts";
import { bytesOf, nullsOfAny } from "../operands.ts";
import { noteTakingApart } from "../result_size.ts";
import { LIST } from "../list/list_signature.ts";
import { MAP } from "../map/access.ts";
import { ANY, STRING, TEXT } from "../type_classes.ts";
import { findBytes, MAX_SHORT_NEEDLE } from "./byte_search.ts";
import { countCodePoints } from "../../vector/code_points.ts";
import { Needle } from "./needle.ts";
import { columnMatcher, PiecesMatcher } from "./text_matcher.ts";

/** The type of a length or position in the first argument: 64 bits only where its offsets have as many. */
export function positionType([text]: readonly DataType[]): DataType {
  return "variant" in text && text.variant === "large" ? Int64 : Int32;
}

export const startsWith: ScalarFunction = defineScalar({
  name: "starts_with",
  aliases: ["prefix"],
  signature: { args: { str: STRING, substr: STRING }, returns: Bool },
  doc: "Whether `str` begins with `substr`.",
  examples: [{ sql: "starts_with('quern', 'qu')", result: "true" }],
  kernel: literalKernel((prefix) => [prefix, ""]),
  call: (text: string, prefix: string) => text.startsWith(prefix),
});

export const endsWith: ScalarFunction = defineScalar({
  name: "ends_with",
  aliases: ["suffix"],
  signature: { args: { str: STRING, substr: STRING }, returns: Bool },
  doc: "Whether `str` ends with `substr`.",
  examples: [{ sql: "ends_with('sales.csv', '.csv')", result: "true" }],
  kernel: literalKernel((suffix) => ["", suffix]),
  call: (text: string, suffix: string) => text.endsWith(suffix),
});

export const contains: ScalarFunction = defineScalar({
  name: "contains",
  signature: [
    { args: { str: STRING, search_str: STRING }, returns: Bool },
    { args: { array: LIST, element: ANY }, returns: Bool },
    { args: { map: MAP, key: ANY }, returns: Bool },
  ],
  doc: "Whether `search_str` is anywhere in `str`, a list has an item, or a map has a key. Also `sought IN value`.",
  examples: [{ sql: "contains('millstone', 'lst')", result: "true" }],
  expand(args, { call }) {
    const { kind } = valueType(args[0].type);
    return kind === "string" ? undefined : call(kind === "map" ? "map_contains" : "array_has", ...args);
  },
  kernel: (site) =>
    literalKernel((middle) => ["", middle, ""])(site) ?? ((args, length) => {
      const positions = findPositions(args, length);
      const values = scratch.uint8(length);
      for (let row = 0; row < length; row++) values[row] = Math.sign(positions[row]);
      return booleanVector(values, nullsOfAny(args));
    }),
});

export const strpos: ScalarFunction = defineScalar({
  name: "strpos",
  aliases: ["instr", "position"],
  signature: { args: { str: STRING, substr: STRING }, returns: positionType },
  doc: "The position of the first `substr` in `str`, from 1, or else 0. `position(substr IN str)` is the same.",
  examples: [{ sql: "strpos('crème', 'me')", result: "4" }],
  kernel({ args: [, { constant }], returns }) {
    const bytes = encodeUtf8(typeof constant === "string" ? constant : "");
    const needle = bytes.length > 0 && bytes.length <= MAX_SHORT_NEEDLE && new Needle({ bytes, ignoredBits: 0 });
    return (args, length) => {
      const positions = needle ? positionsOf(needle, bytesOf(args[0])) : findPositions(args, length);
      return numberVector(returns, positions, nullsOfAny(args));
    };
  },
});

export const findInSet: ScalarFunction = defineScalar({
  name: "find_in_set",
  signature: { args: { str: TEXT, strlist: TEXT }, returns: positionType },
  doc: "The position of `str` among the comma-separated parts of `strlist`, from 1, or else 0.",
  examples: [{ sql: "find_in_set('b', 'a,b,c')", result: "2" }],
  call(text: string, list: string) {
    noteTakingApart(list);
    return list.split(",").indexOf(text) + 1;
  },
});

/** A kernel for a constant second argument, which `piecesAround` places in a pattern. */
function literalKernel(piecesAround: (literal: string) => string[]): (site: CallSite) => Kernel | undefined {
  return ({ args: [, { constant }] }) => {
    if (typeof constant !== "string") return undefined;
    const match = columnMatcher(new PiecesMatcher(piecesAround(constant).map(encodeUtf8)));
    return ([text]) => match(bytesOf(text));
  };
}

function positionsOf(needle: Needle, text: BytesVector): Int32Array {
  const found = needle.findIn(text);
  const positions = scratch.int32(text.length).fill(0);
  for (let i = 0; i < found.rows.length; i++) {
    const row = found.rows[i];
    positions[row] = countCodePoints(text.data, text.starts[row], found.positions[i]) + 1;
  }
  return positions;
}

function findPositions(args: Parameters<Kernel>[0], length: number): Int32Array {
  const { data, starts, ends } = bytesOf(args[0]);
  const needles = bytesOf(args[1]);
  const positions = scratch.int32(length);
  for (let row = 0; row < length; row++) {
    const at = findBytes(data, starts[row], ends[row], needles.data, needles.starts[row], needles.ends[row]);
    positions[row] = at < 0 ? 0 : countCodePoints(data, starts[row], at) + 1;
  }
  return positions;
}
