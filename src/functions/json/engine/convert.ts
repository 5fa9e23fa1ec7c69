// From JSON to SQL's types, and back.
import { QuernError } from "../../../common/errors.ts";
import { jsonParts } from "../../../formats/json/print.ts";
import { ARRAY, BOOLEAN, MISSING, NULL, NUMBER, OBJECT } from "../../../formats/json/tape.ts";
import { type Cells, joinParts, type Part } from "../../../formats/row_parts.ts";
import {
  Bool,
  type DataType,
  Float64,
  isJson,
  isNumeric,
  itemType,
  Json,
  memberTypes,
  Utf8,
} from "../../../types/data_type.ts";
import { typeName } from "../../../types/type_name.ts";
import type { Value } from "../../../types/value.ts";
import { castValue } from "../../../vector/cast/mod.ts";
import { nullsOf } from "../../../vector/take.ts";
import { encodeUtf8 } from "../../../vector/utf8.ts";
import { valueAt, vectorOf } from "../../../vector/values.ts";
import { type BytesVector, bytesVector, type Nulls, type Vector } from "../../../vector/vector.ts";
import type { CallSite } from "../../function.ts";
import { type JsonDocument, ROOT, withDocument } from "./document.ts";
import { lookupKernel, mapDocuments, textValueOf } from "./lookup.ts";
import { find, parsePath } from "./path.ts";
import { sqlType, TEXT_READINGS } from "./readings.ts";

const jsonOf = textValueOf(TEXT_READINGS.json);
const textOf = textValueOf(TEXT_READINGS.text);

/** JSON as values of a type. What does not fit is an error if it `isStrict`, and otherwise NULL. */
export function fromJson(texts: Vector, type: DataType, isStrict: boolean): Vector {
  return withDocument((document) =>
    vectorOf(type, mapDocuments(document, [texts], () => valueOf(document, ROOT, type, isStrict)))
  );
}

function valueOf(document: JsonDocument, node: number, type: DataType, isStrict: boolean): Value {
  const kind = document.kind(node);
  const convert = (item: number, to: DataType): Value => valueOf(document, item, to, isStrict);
  const cast = (value: Value, from: DataType, to: DataType): Value =>
    castValue(value, from, to, { lenient: !isStrict });
  if (kind === NULL) return null;
  if (type.kind === "string") return (isJson(type) ? jsonOf : textOf)(document, node);
  if (
    kind === ARRAY && type.kind === "list" && (type.size === null || type.size === document.itemCount(node))
  ) {
    return document.items(node).map((item) => convert(item, type.item.type));
  }
  if (kind === OBJECT && type.kind === "struct") {
    const members = new Map(document.items(node).reverse().map((member) => [document.key(member), member]));
    return type.fields.map(({ name, type }) => convert(members.get(name) ?? MISSING, type));
  }
  if (kind === OBJECT && type.kind === "map") {
    const [key, value] = memberTypes(itemType(type));
    return document.items(node).map((member) => [castValue(document.key(member), Utf8, key), convert(member, value)]);
  }
  if (document.isContainer(node) || ["list", "struct", "map"].includes(type.kind)) {
    if (isStrict) {
      throw new QuernError("execution", `Cannot cast a JSON ${sqlType(document, node)} to ${typeName(type)}`);
    }
    return null;
  }
  const text = textOf(document, node)!;
  if (kind === BOOLEAN && isNumeric(type)) return cast(text === "true", Bool, type);
  const isFraction = kind === NUMBER && type.kind === "int" && !/^-?\d+$/.test(text);
  return isFraction ? cast(Number(text), Float64, type) : cast(text, Utf8, type);
}

/** For each member or item of the value at a path: its key or position, its JSON and its type. */
export function entriesOf(args: readonly Vector[], type: DataType): Vector {
  return withDocument((document) => {
    function entriesAt(row: number): Value {
      const node = args.length > 1 ? find(document, parsePath(valueAt(args[1], row))) : ROOT;
      const entry = (key: string | null, item: number): Value => [key, jsonOf(document, item), sqlType(document, item)];
      if (!document.isContainer(node)) return node === MISSING ? [] : [entry(null, node)];
      return document.items(node).map((item, i) =>
        entry(document.kind(node) === ARRAY ? `${i}` : document.key(item), item)
      );
    }
    return vectorOf(type, mapDocuments(document, args, entriesAt));
  });
}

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

/** An array of the arguments, or an object of their keys and values in turn. */
export function jsonOfArguments(
  kind: "array" | "object",
  args: readonly Vector[],
  length: number,
  site: CallSite,
): Vector {
  const isKey = (position: number): boolean => kind === "object" && position % 2 === 0;
  if (args.some((arg, i) => isKey(i) && nullsOf(arg)?.includes(1))) {
    throw new QuernError("execution", "The key of a JSON object cannot be NULL");
  }
  const parts = args.flatMap((arg, i) => [
    encodeUtf8(i === 0 ? "" : isKey(i - 1) ? ":" : ","),
    ...partsOf(arg, isKey(i) ? Utf8 : site.args[i].type, site),
  ]);
  const [opening, closing] = [...kind === "object" ? "{}" : "[]"].map(encodeUtf8);
  return jsonVector(joinParts([opening, ...parts, closing], length));
}
