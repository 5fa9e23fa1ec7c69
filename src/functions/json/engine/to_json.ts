// From SQL's types to JSON.
import { QuernError } from "../../../common/errors.ts";
import { jsonParts } from "../../../formats/json/print.ts";
import { type Cells, joinParts, type Part } from "../../../formats/row_parts.ts";
import { type DataType, Json, Utf8 } from "../../../types/data_type.ts";
import { nullsOf } from "../../../vector/take.ts";
import { encodeUtf8 } from "../../../vector/utf8.ts";
import { type BytesVector, bytesVector, type Nulls, type Vector } from "../../../vector/vector.ts";
import type { CallSite } from "../../function.ts";
import { lookupKernel } from "./lookup.ts";

/** A value that is JSON already goes in as it is, and not as a string. */
function partsOf(vector: Vector, type: DataType, site: CallSite): Part[] {
  const minify = lookupKernel("json", { ...site, args: [], returns: Json });
  return jsonParts(vector, type, { embed: (texts) => minify([texts], texts.length) as BytesVector });
}

function jsonVector({ data, starts, ends }: Cells, nulls: Nulls = null): Vector {
  return bytesVector(Json, data, starts, ends, nulls);
}

export function toJson(vector: Vector, type: DataType, site: CallSite): Vector {
  return jsonVector(joinParts(partsOf(vector, type, site), vector.length), nullsOf(vector));
}

export function checkKeys(keys: Vector): void {
  if (nullsOf(keys)?.includes(1)) throw new QuernError("execution", "The key of a JSON object cannot be NULL");
}

/** An array of the arguments, or an object of their keys and values in turn. */
export function jsonOfArguments(
  kind: "array" | "object",
  args: readonly Vector[],
  length: number,
  site: CallSite,
): Vector {
  const isKey = (position: number): boolean => kind === "object" && position % 2 === 0;
  args.filter((_, i) => isKey(i)).forEach(checkKeys);
  const parts = args.flatMap((arg, i) => [
    encodeUtf8(i === 0 ? "" : isKey(i - 1) ? ":" : ","),
    ...partsOf(arg, isKey(i) ? Utf8 : site.args[i].type, site),
  ]);
  const [opening, closing] = [...kind === "object" ? "{}" : "[]"].map(encodeUtf8);
  return jsonVector(joinParts([opening, ...parts, closing], length));
}
