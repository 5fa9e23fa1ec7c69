// Writes one object a line, alone or as the items of an array.
import { QuernError } from "../../common/errors.ts";
import { type Field, structType } from "../../types/data_type.ts";
import { encodeUtf8 } from "../../vector/utf8.ts";
import type { BatchWriter, ByteSink, SegmentEncoder } from "../format.ts";
import { textEncoder, textWriter } from "../text/text_writer.ts";
import type { JsonConfig } from "./options.ts";
import { objectParts } from "./print.ts";

const LINE_END = encodeUtf8("\n");
const ITEM_START = encodeUtf8(",\n");

export function jsonEncoder(fields: readonly Field[], options: JsonConfig): SegmentEncoder {
  const { newlineDelimited = true } = options;
  return textEncoder(({ columns }) => {
    const parts = objectParts(columns, structType(fields), options);
    return newlineDelimited ? [...parts, LINE_END] : [ITEM_START, ...parts];
  });
}

export async function jsonWriter(
  sink: ByteSink,
  fields: readonly Field[],
  options: JsonConfig,
  signal?: AbortSignal,
): Promise<BatchWriter> {
  const names = new Set<string>();
  for (const { name } of fields) {
    if (names.has(name)) {
      throw new QuernError("plan", `Cannot write two columns named "${name}" as JSON`, { hint: "Rename one with AS." });
    }
    names.add(name);
  }
  const frame = options.newlineDelimited === false
    ? { start: encodeUtf8("["), separatorBytes: ",".length, end: (isEmpty: boolean) => isEmpty ? "]\n" : "\n]\n" }
    : {};
  return await textWriter(sink, options, signal, jsonEncoder(fields, options), frame);
}
