import { canCast } from "../../types/coercion.ts";
import { widerVariant } from "../../types/common_type.ts";
import { type BytesVariant, type DataType, valueType } from "../../types/data_type.ts";
import { scratch } from "../../vector/allocator.ts";
import { checkVectorSize, copyBytes } from "../../vector/bytes_builder.ts";
import { packedBytesVector } from "../../vector/vector.ts";
import { defineScalar } from "../define_scalar.ts";
import type { Argument, Kernel, Resolution, ScalarFunction } from "../function.ts";
import { arrayAppend, arrayConcat, arrayPrepend } from "../list/construct.ts";
import { listDepth } from "../list/list_signature.ts";
import { bytesOf, nullsOfAny, totalBytes } from "../operands.ts";
import { operatorSignature } from "./operator_signature.ts";

const FORMS = ["String, Any", "Any, String", "Binary, Binary", "List, List", "List, item", "item, List"];

export const concatenation: ScalarFunction = defineScalar({
  name: "||",
  doc: "Joins strings, binary values or lists, or adds an item to a list. A NULL string makes the result NULL.",
  examples: [{ sql: "'room ' || 101", result: "room 101" }, { sql: "[1, 2] || 3", result: "[1, 2, 3]" }],
  strict: false,
  signature: operatorSignature("||", 2, FORMS, (operands, settings) => {
    const onLists = listFunction(operands);
    if (onLists === undefined) return resolveBytes(operands[0].type, operands[1].type);
    const resolution = onLists.signature.resolve(operands, settings);
    return resolution && { nullable: true, ...resolution };
  }),
  kernel: (site) => listFunction(site.args)?.kernel(site) ?? bytesKernel(site.returns),
});

/** The function that the operator stands for, if an operand is a list. */
function listFunction(operands: readonly Argument[]): ScalarFunction | undefined {
  const [left, right] = operands.map(({ type }) => listDepth(valueType(type)));
  if (left === right) return left === 0 ? undefined : arrayConcat;
  return left > right ? arrayAppend : arrayPrepend;
}

function resolveBytes(left: DataType, right: DataType): Resolution | undefined {
  const types = [left, right].filter((type) => type.kind !== "null");
  const isBinary = types.length > 0 && types.every(({ kind }) => kind === "binary" || kind === "fixedBinary");
  if (!isBinary && types.length === 2 && !types.some(({ kind }) => kind === "string")) return undefined;
  const type: DataType = {
    kind: isBinary ? "binary" : "string",
    variant: widerVariant(variantOf(left), variantOf(right)),
  };
  return types.every((operand) => canCast(operand, type)) ? { args: [type, type], returns: type } : undefined;
}

function variantOf(type: DataType): BytesVariant {
  return type.kind === "string" || type.kind === "binary" ? type.variant : "standard";
}

function bytesKernel(type: DataType): Kernel {
  return (args, length) => {
    const [a, b] = args.map(bytesOf);
    const size = totalBytes(a) + totalBytes(b);
    checkVectorSize(size);
    const data = scratch.uint8(size);
    const offsets = scratch.int32(length + 1);
    offsets[0] = 0;
    for (let row = 0; row < length; row++) {
      const middle = copyBytes(a.data, a.starts[row], a.ends[row], data, offsets[row]);
      offsets[row + 1] = copyBytes(b.data, b.starts[row], b.ends[row], data, middle);
    }
    return packedBytesVector(type, data, offsets, nullsOfAny([a, b]));
  };
}
