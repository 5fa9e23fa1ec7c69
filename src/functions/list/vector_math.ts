// Lists of numbers as mathematical vectors, computed in doubles.
import { QuernError } from "../../common/errors.ts";
import { type DataType, Float64, isNumeric } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { nullsOf } from "../../vector/take.ts";
import { numberVector, type Vector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Kernel, ScalarFunction } from "../function.ts";
import { doublesOf, isNullAt, listsOf } from "../operands.ts";
import type { TypeClass } from "../signature.ts";
import { DOUBLE } from "../type_classes.ts";
import { leafType, LIST, type List, listDepth, listLike } from "./list_signature.ts";

type Numbers = readonly (number | null)[];

/** A list of numbers of any depth, cast to doubles. */
const NESTED_NUMBERS: TypeClass = {
  label: "List(Numeric)",
  coerce(type) {
    const list = LIST.coerce(type);
    return list && (isNumeric(leafType(list)) || leafType(list).kind === "null") ? withDoubles(list) : undefined;
  },
};

const NUMBERS: TypeClass = {
  label: "List(Numeric)",
  coerce: (type) => listDepth(type) > 1 ? undefined : NESTED_NUMBERS.coerce(type),
};

function withDoubles(type: DataType): DataType {
  return type.kind === "list" ? listLike([type], withDoubles(type.item.type)) : Float64;
}

function numbersLike(types: readonly DataType[]): DataType {
  return listLike(types, Float64);
}

export const arrayAdd: ScalarFunction = defineScalar({
  name: "array_add",
  aliases: ["list_add"],
  signature: { args: { array1: NUMBERS, array2: NUMBERS }, returns: numbersLike },
  doc: "Adds two lists of the same length, item by item.",
  examples: [{ sql: "array_add([1, 2], [10, 20])", result: "[11.0, 22.0]" }],
  call: (a: Numbers, b: Numbers) => pairwise("array_add", a, b, (x, y) => x + y),
});

export const arraySubtract: ScalarFunction = defineScalar({
  name: "array_subtract",
  aliases: ["list_subtract"],
  signature: { args: { array1: NUMBERS, array2: NUMBERS }, returns: numbersLike },
  doc: "Subtracts the second list from the first, item by item.",
  examples: [{ sql: "array_subtract([10, 20], [1, 2])", result: "[9.0, 18.0]" }],
  call: (a: Numbers, b: Numbers) => pairwise("array_subtract", a, b, (x, y) => x - y),
});

export const arrayScale: ScalarFunction = defineScalar({
  name: "array_scale",
  aliases: ["list_scale"],
  signature: { args: { array: NUMBERS, scalar: DOUBLE }, returns: numbersLike },
  doc: "Multiplies each item by `scalar`.",
  examples: [{ sql: "array_scale([1, 2], 1.5)", result: "[1.5, 3.0]" }],
  call: (list: Numbers, factor: number) => list.map((x) => x === null ? null : x * factor),
});

export const arrayNormalize: ScalarFunction = defineScalar({
  name: "array_normalize",
  aliases: ["list_normalize"],
  signature: { args: { array: NUMBERS }, returns: numbersLike },
  doc: "Scales a vector to length 1; NULL if it holds a NULL or only zeros.",
  examples: [{ sql: "array_normalize([3, 4])", result: "[0.6, 0.8]" }],
  call(list: Numbers) {
    if (!list.every((x) => x !== null)) return null;
    const norm = Math.sqrt(list.reduce((sum, x) => sum + x * x, 0));
    return norm === 0 && list.length > 0 ? null : list.map((x) => x / norm);
  },
});

export const arraySum: ScalarFunction = defineScalar({
  name: "array_sum",
  aliases: ["list_sum"],
  signature: { args: { array: NUMBERS }, returns: Float64 },
  doc: "The sum of the items that are not NULL; NULL if there are none.",
  examples: [{ sql: "array_sum([1, NULL, 2.5])", result: "3.5" }],
  call: (list: Numbers) => fold(list, (x, y) => x + y),
});

export const arrayProduct: ScalarFunction = defineScalar({
  name: "array_product",
  aliases: ["list_product"],
  signature: { args: { array: NUMBERS }, returns: Float64 },
  doc: "The product of the items that are not NULL; NULL if there are none.",
  examples: [{ sql: "array_product([2, NULL, 2.5])", result: "5.0" }],
  call: (list: Numbers) => fold(list, (x, y) => x * y),
});

export const arrayDistance: ScalarFunction = defineScalar({
  name: "array_distance",
  aliases: ["list_distance"],
  signature: { args: { array1: NESTED_NUMBERS, array2: NESTED_NUMBERS }, returns: Float64 },
  doc: "The Euclidean distance between two vectors; NULL if either holds a NULL.",
  examples: [{ sql: "array_distance([0, 0], [3, 4])", result: "5.0" }],
  kernel: ({ args }) =>
    args.every((arg) => listDepth(arg.type) === 1) ? measureKernel("array_distance", euclidean) : undefined,
  call(first: List, second: List) {
    const squares = pairwise("array_distance", onlyVector(first), onlyVector(second), (x, y) => (x - y) ** 2);
    return squares.every((x) => x !== null) ? Math.sqrt(squares.reduce((sum, x) => sum + x, 0)) : null;
  },
});

export const innerProduct: ScalarFunction = defineScalar({
  name: "inner_product",
  aliases: ["dot_product", "list_dot_product", "list_inner_product", "array_dot_product", "array_inner_product"],
  signature: { args: { array1: NUMBERS, array2: NUMBERS }, returns: Float64 },
  doc: "The sum of the products of two vectors' items; NULL if either holds a NULL.",
  examples: [{ sql: "inner_product([1, 2], [3, 4])", result: "11.0" }],
  kernel: () => measureKernel("inner_product", dot),
});

export const negativeInnerProduct: ScalarFunction = defineScalar({
  name: "list_negative_inner_product",
  aliases: ["list_negative_dot_product", "array_negative_inner_product", "array_negative_dot_product"],
  signature: innerProduct.signature,
  doc: "`inner_product` with its sign turned, so that nearer vectors come first.",
  examples: [{ sql: "list_negative_inner_product([1, 2], [3, 4])", result: "-11.0" }],
  expand: (vectors, { call }) => call("negate", call("inner_product", ...vectors)),
});

export const cosineDistance: ScalarFunction = defineScalar({
  name: "cosine_distance",
  aliases: ["list_cosine_distance", "array_cosine_distance"],
  signature: { args: { array1: NUMBERS, array2: NUMBERS }, returns: Float64 },
  doc: "1 less the cosine of the angle between two vectors; NULL if either holds a NULL or only zeros.",
  examples: [{ sql: "cosine_distance([1, 0], [0, 1])", result: "1.0" }],
  kernel: () => measureKernel("cosine_distance", cosine),
});

function checkSameLength(name: string, a: number, b: number): void {
  if (a !== b) throw new QuernError("execution", `${name} needs lists of the same length, not of ${a} and ${b}`);
}

function pairwise(name: string, a: Numbers, b: Numbers, combine: (x: number, y: number) => number): Numbers {
  checkSameLength(name, a.length, b.length);
  return a.map((x, i) => x === null || b[i] === null ? null : combine(x, b[i]));
}

function fold(list: Numbers, combine: (x: number, y: number) => number): number | null {
  const present = list.filter((x) => x !== null);
  return present.length === 0 ? null : present.reduce(combine);
}

/** Unwraps a vector from lists that hold nothing else. */
function onlyVector(list: List): Numbers {
  if (!list.some(Array.isArray)) return list as Numbers;
  if (list.length === 1) return onlyVector(list[0] as List);
  throw new QuernError("execution", `array_distance needs one vector on each side, not ${list.length}`);
}

/** Measures the two vectors of `size` items that begin at `a[i]` and `b[j]`. */
type Measure = (a: Float64Array, i: number, b: Float64Array, j: number, size: number) => number | null;

function dot(a: Float64Array, i: number, b: Float64Array, j: number, size: number): number {
  let sum = 0;
  for (let k = 0; k < size; k++) sum += a[i + k] * b[j + k];
  return sum;
}

function euclidean(a: Float64Array, i: number, b: Float64Array, j: number, size: number): number {
  let sum = 0;
  for (let k = 0; k < size; k++) {
    const gap = a[i + k] - b[j + k];
    sum += gap * gap;
  }
  return Math.sqrt(sum);
}

function cosine(a: Float64Array, i: number, b: Float64Array, j: number, size: number): number | null {
  const norms = Math.sqrt(dot(a, i, a, i, size)) * Math.sqrt(dot(b, j, b, j, size));
  return norms === 0 ? null : 1 - dot(a, i, b, j, size) / norms;
}

function measureKernel(name: string, measure: Measure): Kernel {
  return (args, length) => {
    const [a, b] = args.map(vectorsOf);
    const results = scratch.float64(length);
    const nulls = scratch.uint8(length);
    for (let row = 0; row < length; row++) {
      let result: number | null = null;
      if (a.isComplete(row) && b.isComplete(row)) {
        const size = a.ends[row] - a.starts[row];
        checkSameLength(name, size, b.ends[row] - b.starts[row]);
        result = measure(a.values, a.starts[row], b.values, b.starts[row], size);
      }
      results[row] = result ?? 0;
      nulls[row] = Number(result === null);
    }
    return numberVector(Float64, results, nulls.includes(1) ? nulls : null);
  };
}

interface Vectors {
  readonly values: Float64Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** Whether neither the row nor any of its items is NULL. */
  isComplete(row: number): boolean;
}

function vectorsOf(vector: Vector): Vectors {
  const { items, starts, ends, nulls } = listsOf(vector);
  const itemNulls = nullsOf(items);
  const isComplete = (row: number): boolean =>
    !isNullAt(nulls, row) && !itemNulls?.subarray(starts[row], ends[row]).includes(1);
  return { values: doublesOf(items), starts, ends, isComplete };
}

export const cosineSimilarity: ScalarFunction = defineScalar({
  name: "list_cosine_similarity",
  aliases: ["array_cosine_similarity"],
  signature: { args: { array1: NUMBERS, array2: NUMBERS }, returns: Float64 },
  doc: "The cosine of the angle between two lists of numbers: 1 less their `cosine_distance`.",
  examples: [{ sql: "list_cosine_similarity([1, 0], [0, 1])", result: "0.0" }],
  expand: ([a, b], { call, literal }) => call("-", literal(1, Float64), call("cosine_distance", a, b)),
});
