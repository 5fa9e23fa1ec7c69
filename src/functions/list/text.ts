// Lists to and from delimited text.
import { noteValueBytes } from "../../common/meter.ts";
import { type DataType, listType, Utf8, valueType } from "../../types/data_type.ts";
import { displayValue } from "../../types/display.ts";
import { formatIsoDuration } from "../../types/interval_text.ts";
import type { Exact, Value } from "../../types/value.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import type { BytesVector, ListVector } from "../../vector/vector.ts";
import { defineScalar, rowKernel } from "../define_scalar.ts";
import type { ScalarFunction } from "../function.ts";
import { bytesOf, isNullAt } from "../operands.ts";
import { checkResultBytes, noteTakingApart } from "../result_size.ts";
import { findBytes } from "../string/byte_search.ts";
import { STRING } from "../type_classes.ts";
import { leafType, LIST, type List, listDepth } from "./list_signature.ts";
import { TextParts } from "./text_parts.ts";

export const stringToArray: ScalarFunction = defineScalar({
  name: "string_to_array",
  aliases: ["string_to_list"],
  signature: {
    args: { str: STRING, delimiter: STRING, null_str: STRING },
    optional: 1,
    returns: ([text]) => listType(text),
  },
  strict: false,
  doc: "Splits a string at `delimiter`, or into characters if that is NULL. Parts equal to `null_str` become NULL.",
  examples: [{ sql: "string_to_array('a,?,c', ',', '?')", result: "[a, NULL, c]" }],
  kernel({ args }) {
    const { constant: delimiter } = args[1];
    if (args.length > 2 || typeof delimiter !== "string" || delimiter === "") return undefined;
    const needle = encodeUtf8(delimiter);
    return ([text]) => splitRanges("string_to_array", bytesOf(text), needle, { splitsEmpty: false });
  },
  call(text: string | null, delimiter: string | null, nullText?: string | null) {
    return text === null ? null : split(text, delimiter).map((part) => part === nullText ? null : part);
  },
});

export const stringSplit: ScalarFunction = defineScalar({
  name: "string_split",
  aliases: ["str_split", "split"],
  signature: { args: { str: STRING, delimiter: STRING }, returns: ([text]) => listType(text) },
  strict: false,
  doc: "Splits a string at `delimiter`, or into characters if that is empty. An empty string is one empty part.",
  examples: [{ sql: "string_split('a,b,,c', ',')", result: "[a, b, , c]" }],
  kernel({ args: [, { constant: delimiter }] }) {
    if (typeof delimiter !== "string" || delimiter === "") return undefined;
    const needle = encodeUtf8(delimiter);
    return ([text]) => splitRanges("string_split", bytesOf(text), needle, { splitsEmpty: true });
  },
  call(text: string | null, delimiter: string | null) {
    if (text === null) return null;
    return text === "" || delimiter === null ? [text] : split(text, delimiter || null);
  },
});

function splitRanges(
  name: string,
  text: BytesVector,
  delimiter: Uint8Array,
  { splitsEmpty }: { readonly splitsEmpty: boolean },
): ListVector {
  const { data, starts, ends, nulls, length } = text;
  const parts = new TextParts(name, text);
  for (let row = 0; row < length; row++) {
    const hasParts = splitsEmpty ? !isNullAt(nulls, row) : starts[row] < ends[row];
    for (let from = starts[row], end = ends[row]; hasParts && from <= end;) {
      const at = findBytes(data, from, end, delimiter, 0, delimiter.length);
      const to = at < 0 ? end : at;
      parts.add(from, to);
      from = to + delimiter.length;
    }
    parts.endRow(row);
  }
  return parts.finish(nulls);
}

function split(text: string, delimiter: string | null): string[] {
  noteTakingApart(text);
  if (delimiter === null || text === "") return [...text];
  return delimiter === "" ? [text] : text.split(delimiter);
}

export const arrayToString: ScalarFunction = defineScalar({
  name: "array_to_string",
  aliases: ["list_to_string", "array_join", "list_join"],
  signature: { args: { array: LIST, delimiter: STRING, null_string: STRING }, optional: 1, returns: Utf8 },
  strict: false,
  doc:
    "Joins the text of a list's values with `delimiter`. NULLs are skipped, unless there is a `null_string` for them.",
  examples: [{ sql: "array_to_string([1, NULL, 3], '-', '?')", result: "1-?-3" }],
  kernel: (site) => (args, length) => {
    const depth = listDepth(site.args[0].type);
    const leaf = valueType(leafType(site.args[0].type));
    let batchSize = 0;
    function join(list: List | null, delimiter: string | null, nullText: string | null = null): string | null {
      if (list === null || delimiter === null) return null;
      const texts = leavesOf(list, depth).map((value) => value === null ? nullText : textOf(value, leaf));
      const parts = texts.filter((text) => text !== null);
      for (const part of parts) batchSize += part.length + delimiter.length;
      checkResultBytes("array_to_string", batchSize);
      noteValueBytes(parts.length * delimiter.length);
      return parts.join(delimiter);
    }
    return rowKernel(join, site, false)(args, length);
  },
});

function leavesOf(list: List, depth: number): List {
  return depth === 1 ? list : list.flatMap((item) => item === null ? [] : leavesOf(item as List, depth - 1));
}

/** As a cell is shown, but durations are in ISO 8601, and floats have neither an exponent nor a trailing `.0`. */
function textOf(value: Value, type: DataType): string {
  if (type.kind === "duration") return formatIsoDuration(value as Exact, type.unit);
  const text = displayValue(value, type);
  if (type.kind !== "float") return text;
  const [, sign, digit, fraction = "", exponent] = /^(-?)(\d)(?:\.(\d+))?e([-+]?\d+)$/.exec(text) ?? [];
  if (exponent === undefined) return text.replace(/\.0$/, "");
  const power = Number(exponent);
  const digits = digit + fraction;
  return sign + (power < 0 ? `0.${"0".repeat(-power - 1)}${digits}` : digits.padEnd(power + 1, "0"));
}
