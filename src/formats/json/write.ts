// Writes one object a line, alone or as the items of an array.
import { QuernError } from "../../common/errors.ts";
import { type Field, structType } from "../../types/data_type.ts";
import type { BatchWriter, ByteSink } from "../format.ts";
import { appendByte } from "../text/print_cells.ts";
import { LINE_FEED } from "../text/text_window.ts";
import { textWriter } from "../text/text_writer.ts";
import type { JsonConfig } from "./options.ts";
import { objectPrinter } from "./print.ts";

export async function jsonWriter(
  sink: ByteSink,
  fields: readonly Field[],
  options: JsonConfig,
  signal?: AbortSignal,
): Promise<BatchWriter> {
  const { newlineDelimited = true } = options;
  const names = new Set<string>();
  for (const { name } of fields) {
    if (names.has(name)) {
      throw new QuernError("plan", `Cannot write two columns named "${name}" as JSON`, { hint: "Rename one with AS." });
    }
    names.add(name);
  }
  let isFirst = true;
  return await textWriter(sink, options, signal, {
    rows(batch) {
      const print = objectPrinter(batch.columns, structType(fields), options);
      return (out, row) => {
        if (!newlineDelimited) out.appendText(isFirst ? "[\n" : ",\n");
        isFirst = false;
        print(out, row);
        if (newlineDelimited) appendByte(out, LINE_FEED);
      };
    },
    end(out) {
      if (!newlineDelimited) out.appendText(isFirst ? "[]\n" : "\n]\n");
    },
  });
}
